"""The constructor that the differential evolution algorithms share."""

from typing import Any

from pymoo.core.mutation import Mutation
from pymoo.core.survival import Survival

from pymoo_ext.algorithms._generational import Generational
from pymoo_ext.operators._differential import DEMating
from pymoo_ext.operators._donors import DonorPool


class Differential(Generational):
    """A ``Generational`` algorithm that takes the settings of ``DEMating`` as its own."""

    def __init__(
        self,
        pop_size: int | None,
        default_survival: Survival,
        /,
        *,
        F: float,
        CR: float,
        strategy: str = "rand/1",
        donors: DonorPool | None = None,
        bound_repair: str = "clip",
        mutation: Mutation | None = None,
        **options: Any,
    ) -> None:
        mating = DEMating(
            strategy, F=F, CR=CR, donors=donors, bound_repair=bound_repair, mutation=mutation
        )
        super().__init__(pop_size, mating, default_survival, **options)
