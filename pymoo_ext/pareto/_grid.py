"""Grids over the range of a front, and the finest one that keeps a given number of points."""

from typing import NamedTuple

import moocore
import numpy as np
from scipy.spatial.distance import cdist

from pymoo_ext._checks import Floats, Indices
from pymoo_ext.pareto._curvature import unwarp, warp
from pymoo_ext.pareto._epsilon import LAST_BOX, check_overflow, extra_objective, select_boxes

# A grid still covers a front whose ends have moved by this share of its range.
_DRIFT = 0.05
# The search for a grid takes this factor as its first step, and ends within _PRECISION.
_STEP, _PRECISION = 1.02, 1.005
_FEWEST_DIVISIONS = 0.5
_MOST_DOUBTS = 100


class Grid(NamedTuple):
    """``divisions`` boxes from ``ideal`` to ``nadir`` on each axis, and more of them beyond."""

    ideal: Floats
    nadir: Floats
    curvature: float
    divisions: float

    def half_span(self) -> Floats:
        """Half of each range, which unlike the whole cannot overflow."""
        return 0.5 * self.nadir - 0.5 * self.ideal

    def covers(self, ideal: Floats, nadir: Floats) -> bool:
        """Whether a front of this range is near enough to the grid's own."""
        moved = np.maximum(abs(0.5 * ideal - 0.5 * self.ideal), abs(0.5 * nadir - 0.5 * self.nadir))
        return bool((moved <= _DRIFT * self.half_span()).all())

    def scale(self, F: Floats) -> Floats:
        """Map ``ideal`` to 0 and ``nadir`` to 1."""
        span = self.half_span()
        span[span == 0] = 1.0
        with np.errstate(over="ignore"):
            return (0.5 * F - 0.5 * self.ideal) / span

    def select(self, F: Floats, implicit: bool, ends: Indices | None = None) -> Indices:
        """Filter mutually non-dominated rows. Those in ``ends`` stay, in place of their box's."""
        U = self.scale(F)
        with np.errstate(over="ignore"):
            position = warp(U, self.curvature) * self.divisions
        check_overflow(F, position, f"{self.divisions:g} divisions", "widen ideal and nadir")
        boxes = np.floor(position + 1e-9)  # a point on an edge is above it, however it was rounded
        if implicit:
            score = extra_objective(U * self.divisions)
        else:
            corners = unwarp(boxes / self.divisions, self.curvature)
            score = np.square(np.maximum(U - corners, 0)).sum(axis=1)
        kept = select_boxes(F, boxes, score, implicit)
        if ends is None:
            return kept
        displaced = (boxes[kept, None] == boxes[ends]).all(axis=2).any(axis=1)
        return np.sort(np.concatenate([kept[~displaced], ends]))


class Outline(NamedTuple):
    """The points that give a front its range, whether an archive has kept them or not.

    The ε rules drop the ends of a front. A grid that followed only the points it kept would shrink,
    drop the new ends, and shrink again. But a stray point from early in a run may never be
    dominated, so an outline lapses once the front has long filled less than half of it.
    """

    points: Floats
    n_doubts: int = 0  # newcomers since the front last filled half of it in every objective

    @classmethod
    def of(cls, F: Floats) -> "Outline":
        """The outline of mutually non-dominated rows."""
        return cls(F[np.concatenate([F.argmin(axis=0), F.argmax(axis=0)])])

    def updated(self, F: Floats, n_new: int) -> "Outline":
        """The outline once the front is ``F``, of which ``n_new`` rows are newcomers."""
        own = Outline.of(F)
        pool = np.concatenate([F, self.points])
        both = Outline.of(pool[moocore.is_nondominated(pool)])
        if (np.ptp(0.5 * own.points, axis=0) >= np.ptp(0.25 * both.points, axis=0)).all():
            return both
        n_doubts = self.n_doubts + n_new
        return Outline(both.points, n_doubts) if n_doubts < _MOST_DOUBTS else own


def best_of_each_objective(F: Floats) -> Indices:
    """The distinct rows that are least in an objective that varies, the first objective's first."""
    rows = []
    for j, column in enumerate(F.T):
        tied = np.flatnonzero(column == column.min())
        if len(tied) == 1:
            rows.append(tied[0])
        elif len(tied) < len(F):
            # Ties go by the objectives that follow, so that each takes another corner of the front.
            rows.append(tied[np.lexsort(np.roll(F[tied], -j, axis=1).T[::-1])[0]])
    return np.array(list(dict.fromkeys(rows)), dtype=np.intp)


def finest_grid(
    F: Floats, grid: Grid, kept: Indices, implicit: bool, ends: Indices, capacity: int
) -> tuple[Grid, Indices]:
    """Change the divisions of ``grid``, which keeps ``kept``, until it just fits ``capacity``.

    The count rises with the divisions, though not strictly. Steps grow until they pass the
    capacity, and bisection then finds a grid that fits next to one that does not.
    """
    most = LAST_BOX / 2 / max(1.0, np.abs(grid.scale(F)).max())
    fitting: tuple[Grid, Indices] | None = None
    coarse, fine, step = 0.0, np.inf, _STEP
    while True:
        if len(kept) <= capacity:
            coarse, fitting = grid.divisions, (grid, kept)
        else:
            fine = grid.divisions
        settled = fine <= max(coarse * _PRECISION, _FEWEST_DIVISIONS) or coarse >= most
        if settled or len(kept) == capacity:
            return fitting or (grid, ends)
        if fitting is None:
            divisions = max(fine / step, _FEWEST_DIVISIONS)
        elif fine == np.inf:
            divisions = min(coarse * step, most)
        else:
            divisions = (coarse * fine) ** 0.5
        step = min(step * step, 16.0)
        grid = grid._replace(divisions=float(divisions))
        kept = grid.select(F, implicit, ends)


def fill_gaps(U: Floats, kept: Indices, size: int) -> Indices:
    """Add to ``kept`` the row farthest from those kept, until there are ``size`` of them."""
    if len(kept) >= size:
        return kept
    chosen = np.zeros(len(U), dtype=bool)
    chosen[kept] = True
    spare = np.flatnonzero(~chosen)
    points, members, block = U[spare], U[kept], 1 + 2**20 // len(kept)
    gap = np.concatenate(
        [cdist(points[i : i + block], members).min(axis=1) for i in range(0, len(spare), block)]
    )
    for _ in range(size - len(kept)):
        widest = gap.argmax()
        chosen[spare[widest]] = True
        gap = np.minimum(gap, cdist(points[widest, None], points)[0])
        gap[widest] = -1.0
    return np.flatnonzero(chosen)
