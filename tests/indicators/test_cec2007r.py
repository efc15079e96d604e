import numpy as np
import pytest
from pytest import approx

from pymoo_ext.indicators import CEC2007R
from pymoo_ext.problems import CEC2007, get_problem

# The scores of the exact fronts (two objectives) or their end points against the competition's
# reference sets, from a separate implementation that agrees with the organisers' program.
EXACT_FRONT = [
    *(-1.0650e-03, -4.0212e-09, 0, 0, -1.4009e-08, -1.4735e-09, -1.0215e-06),
    *(0, 0, 0, -1.1857e-05, 0, 0),
    *(-4.6747e-03, -2.6872e-03, -2.9926e-02, -1.2987e-02, -1.9530e-02, -7.4063e-03),
]


@pytest.mark.parametrize(
    ("problem", "expected"),
    [pytest.param(p, e, id=p.name()) for p, e in zip(CEC2007.suite(), EXACT_FRONT, strict=True)],
)
def test_the_exact_front(problem, expected):
    front = problem.pareto_front(2001 if problem.n_obj == 2 else problem.n_obj)
    indicator = CEC2007R(problem)
    assert indicator(front) == approx(expected, rel=5e-5, abs=1e-8)
    if problem.instance == "s_zdt1":
        # The table's points are at equal steps of f1, which shows in the ninth decimal here.
        u = np.linspace(0, 1, 2001)
        front = np.column_stack([1 + u, 2 - np.sqrt(u)])
    # The table has five digits, and the reference utilities nine decimals.
    assert indicator(front) == approx(expected, rel=5e-5, abs=5e-10)


def test_one_point_by_hand():
    # Half way in both objectives; the larger of two weights averages 376/501.
    utility = 0.5 * 376 / 501 + 0.01 * 0.5
    assert CEC2007R(CEC2007("s_zdt1"))([1.5, 5.5]) == approx(0.759118164 - utility)


def test_points_beyond_the_bounds_are_dropped():
    indicator = CEC2007R(CEC2007("s_zdt1"))
    assert indicator([[1.5, 5.5], [1, 10.1]]) == indicator([[1.5, 5.5]])
    assert indicator([[1, 10.1]]) == np.inf


def test_another_reference_set():
    problem = CEC2007("wfg8")
    front = problem.pareto_front(20)
    assert CEC2007R(problem, pf=front)(front) == 0
    with pytest.raises(ValueError, match="within the bounds"):
        CEC2007R(problem, pf=front + 100)


def test_the_reports_sympart_is_measured_against_its_own_front():
    problem = CEC2007("sympart", variant="report")
    assert CEC2007R(problem)(problem.pareto_front(2001)) == approx(0, abs=1e-8)


@pytest.mark.parametrize("problem", [None, "s_zdt1", get_problem("zdt1")])
def test_other_problems_are_refused(problem):
    with pytest.raises(TypeError, match="CEC2007"):
        CEC2007R(problem)
