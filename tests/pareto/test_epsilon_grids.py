import numpy as np
import pytest

from pymoo_ext.pareto._curvature import fit_curvature, unwarp, warp
from pymoo_ext.pareto._grid import Grid, best_of_each_objective, fill_gaps, finest_grid
from pymoo_ext.pareto._scaling import scale_to_unit
from tests.archives.fronts import curve, surface


@pytest.mark.parametrize("p", [0.3, 0.5, 1, 2, 7])
def test_box_widths_are_geometric_and_half_of_them_reach_the_middle_of_the_curve(p):
    steps = np.arange(11) / 10
    edges = unwarp(steps, p)
    widths = np.diff(edges)
    assert edges[[0, 5, 10]] == pytest.approx([0, 2 ** (-1 / p), 1])
    assert widths[1:] / widths[:-1] == pytest.approx(np.full(9, widths[1] / widths[0]))
    assert warp(edges, p) == pytest.approx(steps)


def test_boxes_are_equal_outside_the_range():
    assert warp(np.array([-3.0, 4.0]), 0.5) == pytest.approx([-3, 4])


@pytest.mark.parametrize("p", [0.5, 0.6, 1, 2, 4])
@pytest.mark.parametrize(("n", "m"), [(2000, 2), (20, 3), (20, 6)])
def test_curvature_of_a_known_surface_in_any_units(p, n, m):
    F = surface(p, n, m) * 10.0 ** np.arange(m) - 5
    assert fit_curvature(F) == pytest.approx(p, rel=1e-3)
    assert fit_curvature(np.column_stack([F, np.full(n, 7)])) == fit_curvature(F)


def test_an_earlier_curvature_stands_while_it_is_near():
    F = surface(2, 50)
    assert fit_curvature(F, 1.9) == 1.9
    assert fit_curvature(F, 1.5) == pytest.approx(2)


@pytest.mark.parametrize(
    ("F", "p"),
    [
        ([[1, 2]], 1),
        (np.eye(3), 1),
        ([[0, 1], [1e-9, 1e-9], [1, 0]], 0.1),
        ([[0, 1], [1 - 1e-9, 1 - 1e-9], [1, 0]], 10),
    ],
)
def test_curvature_at_its_limits(F, p):
    assert fit_curvature(np.array(F, dtype=float)) == p


def test_tied_best_points_are_different_corners():
    F = np.array([[0, 0.5, 0.5], [0.5, 0, 0.5], [0.5, 0.5, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]])
    assert best_of_each_objective(F).tolist() == [5, 3, 4]


@pytest.mark.parametrize("start", [1, 5000])
@pytest.mark.parametrize("implicit", [False, True])
@pytest.mark.parametrize(
    ("F", "least"),
    [(curve("zdt1", 2000), 45), (curve("zdt3", 2000), 45), (surface(2, 2000), 40)],
)
def test_the_grid_alone_nearly_fills_the_capacity(F, least, implicit, start):
    grid, ends = Grid(F.min(axis=0), F.max(axis=0), 1.0, start), best_of_each_objective(F)
    grid, kept = finest_grid(F, grid, grid.select(F, implicit, ends), implicit, ends, 50)
    assert least <= len(kept) <= 50
    boxes = np.floor(scale_to_unit(F)[kept] * grid.divisions)
    assert len(np.unique(boxes, axis=0)) == len(kept)


def test_spare_places_go_to_the_widest_gaps():
    U = np.array([[0.0], [1], [2], [5], [7.5], [9], [10]])
    assert fill_gaps(U, np.array([0, 6]), 4).tolist() == [0, 3, 4, 6]
