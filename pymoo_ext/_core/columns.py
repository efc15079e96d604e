"""Reading and writing whole columns of a ``Population``.

``Population.get``, ``set`` and ``new`` look every key up anew for every member, which is most of
the time of a stock generation. The populations made here are ordinary pymoo ones.
"""

from collections.abc import Iterable, Sequence
from itertools import repeat
from operator import attrgetter
from typing import Any

import numpy as np
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from pymoo_ext._checks import Floats

# The fields behind Individual's properties X and F. Only this module knows their names.
_VARIABLES = attrgetter("_X")
_OBJECTIVES = attrgetter("_F")
_DATA = attrgetter("data")

_EMPTY = np.empty(0)
_NO_VIOLATION = np.zeros(1)
_NO_VIOLATION.flags.writeable = False


def as_population(members: Sequence[Individual]) -> Population:
    """A population of these very individuals."""
    return np.fromiter(members, dtype=object, count=len(members)).view(Population)


def join(first: Population, second: Population) -> Population:
    """One plain population of the members of two."""
    return np.concatenate([first, second]).view(Population)


def new_population(X: Iterable[Any]) -> Population:
    """Unevaluated individuals, one for each row of ``X``. They share one ``config``."""
    config, members = Individual.default_config(), []
    for x in X:
        # What Individual.__init__ sets, in its order. It spends most of its time on other things.
        new = object.__new__(Individual)
        new._X = x.copy()  # a view of the row would keep its whole generation in memory
        new._F = new._G = new._H = new._dF = new._dG = new._dH = _EMPTY
        new._ddF = new._ddG = new._ddH = _EMPTY
        new._CV, new.evaluated, new.data, new.config = None, set(), {}, config
        members.append(new)
    return as_population(members)


def write_outcome(pop: Population, F: Floats, violation: Floats | None, keys: set[str]) -> None:
    """Store objectives and violations, and mark ``keys`` as evaluated.

    With no ``violation``, pymoo computes it on demand.
    """
    members = pop.tolist()
    if violation is None or not violation.any():
        CV: Iterable[Any] = repeat(None if violation is None else _NO_VIOLATION)
    else:
        CV = violation[:, None]
    for member, f, cv in zip(members, F, CV, strict=False):
        member._F, member._CV = f, cv
        member.evaluated |= keys


def raw_variables(pop: Population) -> Any:
    """The decision variables in the type that they have, one member a row."""
    return np.array(list(map(_VARIABLES, pop.tolist())))


def read_variables(pop: Population) -> Floats:
    """The decision variables as floats, one member a row."""
    return raw_variables(pop).astype(float, copy=False)


def variable_keys(pop: Population) -> list[bytes]:
    """Hashable values that are equal where the members' variables are."""
    return list(map(np.ndarray.tobytes, map(_VARIABLES, pop.tolist())))


def read_outcome(pop: Population, problem: Problem | None = None) -> tuple[Floats, Floats]:
    """The objectives, one member a row, and each member's constraint violation.

    The violation is 0 for a feasible member, and NaN for a failed evaluation: one with a NaN or
    infinite objective, or a NaN constraint. Sorting by it thus puts feasible members first and
    failed ones last. Giving the ``problem`` saves reading violations where it has no constraints.
    """
    members = pop.tolist()
    if not members:
        return np.empty((0, 0)), np.empty(0)
    try:
        F = np.array(list(map(_OBJECTIVES, members)), dtype=float).reshape(len(members), -1)
    except ValueError:
        F = np.empty((0, 0))
    if F.size == 0:
        raise ValueError(
            "every member must be evaluated, with the same number of objectives, but their F "
            f"have the lengths {sorted({np.size(member.F) for member in members})}"
        )
    violation = np.zeros(len(members))
    if problem is None or problem.has_constraints():
        violation[:] = [member.CV[0] for member in members]
        if violation.any():
            violation[violation <= [m.config.get("cv_eps", 0.0) for m in members]] = 0.0
    if not np.isfinite(F).all():
        violation[~np.isfinite(F).all(axis=1)] = np.nan
    return F, violation


def write_data(pop: Population, **columns: Any) -> None:
    """Set attributes such as ``rank``, from one array or one shared value each."""
    stores = list(map(_DATA, pop.tolist()))
    shared = {key: value for key, value in columns.items() if not isinstance(value, np.ndarray)}
    for store in stores if shared else ():
        store |= shared
    for key, column in columns.items():
        if key not in shared:
            for store, value in zip(stores, column.tolist(), strict=True):
                store[key] = value
