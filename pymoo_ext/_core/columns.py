"""Reading and writing whole columns of a ``Population``.

``Population.get``, ``set`` and ``new`` look every key up anew for every member, which is most of
the time of a stock generation. The populations made here are ordinary pymoo ones.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from pymoo.core.individual import Individual
from pymoo.core.population import Population

from pymoo_ext._checks import Floats


def as_population(members: Sequence[Individual]) -> Population:
    """A population of these very individuals."""
    return np.fromiter(members, dtype=object, count=len(members)).view(Population)


def join(first: Population, second: Population) -> Population:
    """One plain population of the members of two."""
    return np.concatenate([first, second]).view(Population)


def new_population(X: Iterable[Any]) -> Population:
    """Unevaluated individuals, one for each row of ``X``. They share one ``config``."""
    blank = Individual().__dict__
    members = []
    for x in X:
        member = object.__new__(Individual)
        member.__dict__ = blank.copy()
        # A view of the row would keep its whole generation in memory.
        member.X, member.data, member.evaluated = x.copy(), {}, set()
        members.append(member)
    return as_population(members)


def read_variables(pop: Population) -> Floats:
    """The decision variables as floats, one member a row."""
    return np.array([member.X for member in pop.tolist()], dtype=float)


def read_outcome(pop: Population) -> tuple[Floats, Floats]:
    """The objectives, one member a row, and each member's constraint violation.

    The violation is 0 for a feasible member, and NaN for a failed evaluation: one with a NaN or
    infinite objective, or a NaN constraint. Sorting by it thus puts feasible members first and
    failed ones last.
    """
    members = pop.tolist()
    if not members:
        return np.empty((0, 0)), np.empty(0)
    try:
        F = np.array([member.F for member in members], dtype=float).reshape(len(members), -1)
    except ValueError:
        F = np.empty((0, 0))
    if F.size == 0:
        raise ValueError(
            "every member must be evaluated, with the same number of objectives, but their F "
            f"have the lengths {sorted({np.size(member.F) for member in members})}"
        )
    violation = np.array([member.CV[0] for member in members], dtype=float)
    if violation.any():
        violation[violation <= [member.config.get("cv_eps", 0.0) for member in members]] = 0.0
    if not np.isfinite(F).all():
        violation[~np.isfinite(F).all(axis=1)] = np.nan
    return F, violation


def write_data(pop: Population, **columns: Any) -> None:
    """Set attributes such as ``rank``, from one array or one shared value each."""
    stores = [member.data for member in pop.tolist()]
    for key, column in columns.items():
        values = column.tolist() if isinstance(column, np.ndarray) else [column] * len(stores)
        for store, value in zip(stores, values, strict=True):
            store[key] = value
