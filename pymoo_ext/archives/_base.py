"""What every archive does before its own rule chooses among the non-dominated points."""

import copy
from collections.abc import Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.util.archive import Archive

from pymoo_ext._checks import Floats, Indices, check_instance
from pymoo_ext._core.columns import as_population, join, read_outcome
from pymoo_ext._core.dynamics import Evaluate, clock, evaluate_anew, has_changed, is_dynamic
from pymoo_ext._core.evaluator import ColumnEvaluator
from pymoo_ext.pareto._ranking import best_rows

A = TypeVar("A", bound="FrontArchive")


class FrontArchive(Archive):
    """An archive of mutually non-dominated points, whose ``add`` returns a new archive.

    Failed evaluations never enter. Until a feasible point comes, it holds the one of least
    violation. Members are shared with the population, so they are only ever read.

    A subclass checks and stores its settings in ``__init__`` and supplies ``_keep``. Every
    attribute passes, by reference, to each later archive, slice, copy and pickle; so ``_keep``
    may rebind attributes, and must never change one in place.
    """

    def __new__(cls: type[A], *args: Any, **kwargs: Any) -> A:
        return as_population([]).view(cls)

    def __init__(self, *, problem: Problem | None = None) -> None:
        self._problem = check_instance("problem", problem, Problem)
        if problem is not None and not is_dynamic(problem):
            raise ValueError(
                f"problem is only for a pymoo DynamicProblem, got a {type(problem).__name__}"
            )
        self._time: Any = None

    def _keep(self, F: Floats, n_old: int) -> Indices:
        """Choose the next members among feasible, distinct, mutually non-dominated points.

        The first ``n_old`` rows are members already, and at least one row is new. ``self`` is a
        private copy, whose attributes go to the archive that ``add`` returns.
        """
        raise NotImplementedError

    def _forget(self) -> None:
        """Reset what ``_keep`` has learnt of the front, because the problem has changed."""

    def _check(self, n_obj: int) -> None:
        """Raise if the settings do not suit this many objectives."""

    def add(self: A, sols: Population | Individual | Sequence[Individual]) -> A:
        """Return the archive that results from offering ``sols``. This one stays as it is."""
        offered = _as_offer(sols)
        if len(offered) == 0:
            return self
        if self._problem is not None:
            return self._add_at_present(offered)
        # Our dynamic problems stamp each evaluation. With no problem, stale members can only go.
        stamp = offered[-1].data.get("problem_time")
        if stamp is None or stamp == self._time:
            return self._add(offered)
        return self._emptied(stamp)._add(
            offered[[member.data.get("problem_time") == stamp for member in offered]]
        )

    def _add_at_present(self: A, offered: Population) -> A:
        """Add under a dynamic problem, whose clock may have moved since ``offered`` was made."""
        evaluate: Evaluate = partial(ColumnEvaluator().eval, self._problem)
        held = join(self, offered)
        if not has_changed(self._problem, self._time, held, evaluate):
            return self._add(offered)
        return self._emptied(clock(self._problem))._add(evaluate_anew(held, evaluate))

    def _add(self: A, offered: Population, problem: Problem | None = None) -> A:
        pool = join(self, offered)
        F, violation = read_outcome(pool, problem)
        self._check(F.shape[1])
        best = best_rows(F, violation)
        n_old = int(np.searchsorted(best, len(self)))
        if n_old == len(best):
            return self
        successor = self[:]
        if violation[best[0]] == 0:
            best = best[successor._keep(F[best], n_old)]
        return _rebuild(type(self), pool[best], successor.__dict__)

    def _emptied(self: A, time: Any = None) -> A:
        """An archive with these settings and no past."""
        empty = self[:0]
        empty._time = time
        empty._forget()
        return empty

    def __array_finalize__(self, source: Any) -> None:
        if isinstance(source, FrontArchive):
            self.__dict__.update(source.__dict__)

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return self.__reduce__()

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (type(self), self.tolist(), self.__dict__)

    def __deepcopy__(self: A, memo: dict[int, Any]) -> A:
        # The problem is not copied: it must stay the one whose clock the run advances.
        return _rebuild(type(self), copy.deepcopy(self.tolist(), memo), self.__dict__)

    def __repr__(self) -> str:
        settings = ", ".join(
            f"{key}={value!r}"
            for key, value in self.__dict__.items()
            if value is not None and not key.startswith("_")
        )
        return f"<{type(self).__name__}({settings}) with {len(self)} members>"

    __str__ = __repr__


def _rebuild(cls: type[A], members: Sequence[Individual], attributes: dict[str, Any]) -> A:
    archive = as_population(members).view(cls)
    archive.__dict__.update(attributes)
    return archive


def _as_offer(sols: Any) -> Population:
    if isinstance(sols, Population):
        return sols
    members = [sols] if isinstance(sols, Individual) else sols
    if not isinstance(members, Sequence | np.ndarray) or not all(
        isinstance(member, Individual) for member in members
    ):
        raise TypeError(
            f"add takes a Population or Individuals, got {type(sols).__name__}; "
            "wrap objective values as Population.new(F=F)"
        )
    return as_population(list(members))
