"""Objective values, against other libraries' and against cases worked by hand."""

import json
import sys
from pathlib import Path

import numpy as np
import platypus
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pymoo.problems import get_problem as get_pymoo_problem

from pymoo_ext.problems import CEC2007, FDA2, FDA3, get_problem, problem_names

# Each entry names the library that computed it.
REFERENCE = json.loads((Path(__file__).parent / "data" / "reference_values.json").read_text())
STOCK = [name for name in problem_names() if name.startswith(("zdt", "dtlz", "wfg", "welded"))]


def random_points(problem, n):
    return np.random.default_rng(1).uniform(problem.xl, problem.xu, (n, problem.n_var))


@pytest.mark.parametrize("case", REFERENCE, ids=lambda case: case["name"])
def test_reference_values(case):
    problem = get_problem(case["name"], **case["settings"])
    assert_allclose(problem.bounds(), [case["xl"], case["xu"]], rtol=1e-12)
    out = problem.evaluate(np.array(case["X"]), return_as_dictionary=True)
    if "CV" in case:
        out["CV"] = np.maximum(out["G"], 0).sum(axis=1)
    for key in {"F", "G", "CV"} & case.keys():
        assert_allclose(out[key], case[key], rtol=0, atol=1e-9)
    if "F_report_form" in case:
        report = get_problem(case["name"], variant="report", **case["settings"])
        assert_allclose(report.evaluate(case["X"]), case["F_report_form"], rtol=0, atol=1e-9)


def test_the_reference_values_cover_the_cec2007_suite():
    cases = [case for case in REFERENCE if case["name"].startswith("cec2007")]
    names = [get_problem(case["name"], **case["settings"]).name() for case in cases]
    assert names == [problem.name() for problem in CEC2007.suite()]
    assert len(set(names)) == 19


@pytest.mark.parametrize("number", range(1, 11))
@pytest.mark.parametrize("n_var", [5, 12])
def test_uf_matches_platypus_at_other_sizes(number, n_var):
    ours, theirs = get_problem(f"uf{number}", n_var), getattr(platypus, f"UF{number}")(n_var)
    for x in random_points(ours, 3):
        solution = platypus.Solution(theirs)
        solution.variables[:] = x.tolist()
        solution.evaluate()
        assert_allclose(ours.evaluate(x), solution.objectives[:], rtol=1e-12)


@pytest.mark.parametrize("name", STOCK)
def test_stock_problems_keep_their_evaluation_and_sizes(name):
    ours = get_problem(name)
    theirs = get_pymoo_problem(name, **({"n_var": 24, "n_obj": 3} if "wfg" in name else {}))
    assert isinstance(ours, type(theirs))
    assert ours.name() == theirs.name()
    assert_array_equal(ours.bounds(), theirs.bounds())
    X = random_points(ours, 5)
    assert_array_equal(*(problem.evaluate(X, return_values_of=["F"]) for problem in (ours, theirs)))


def test_the_reports_sympart_has_outer_tiles_and_no_mean():
    # Every pair is rotated onto (20, 0): the centre of tile 2, and 10 from that of tile 1.
    x = np.tile([20, -20], 15) / np.sqrt(2)
    assert_allclose(CEC2007("sympart", variant="report").evaluate(x), [15, 15])
    assert_allclose(CEC2007("sympart").evaluate(x), [11**2 / 2, 9**2 / 2])


@pytest.mark.parametrize(
    ("problem", "x", "f"),
    [
        # H = 1.45, g = 2 and E = 1.45 + 1.
        (FDA2(3, time=1), [0.5, 1, 0.45], [0.5, 2 * (1 - 0.25 ** (1 / 2.45))]),
        # sin(πt/2) = 1/2, so F = 10, G = 1/2 and g = 1.5 + 0.25.
        (FDA3(3, n_position=2, time=1 / 3), [1, 0.5, 0], [1025 / 1024, 1.75 - 7175**0.5 / 64]),
        (get_problem("deb24"), [0.25, 0.7], [1, 2 * (1 - 0.5**4)]),
        (get_problem("deb24"), [1, 0.7], [4, 0]),
        (get_problem("deb52"), [0.05, 0], [1 - np.exp(-0.2), 1 - (1 - np.exp(-0.2)) ** 10]),
        (get_problem("deb52"), [0, 1], [1, 2 - 2**-9]),
        (get_problem("convex50"), [0.04, 0.09], [0.04, 0.09, 0.25]),
        (get_problem("convex60"), [2**-5, 0], [2**-5, 0, 0.875 ** (5 / 3)]),
        (get_problem("convex60"), [0.9, 0.8], [0.9, 0.8, 0]),
    ],
)
def test_cases_worked_by_hand(problem, x, f):
    assert_allclose(problem.evaluate(np.array(x)), f, atol=1e-6)


@pytest.mark.parametrize("name", problem_names())
def test_the_whole_box_is_finite_and_input_is_left_alone(name):
    problem = get_problem(name)
    X = random_points(problem, 50)
    X = np.vstack([X, *problem.bounds(), np.where(X.mean(axis=0) > X, problem.xl, problem.xu)])
    X.flags.writeable = False
    F = problem.evaluate(X, return_values_of=["F"])
    assert np.isfinite(F).all()
    assert_allclose(problem.evaluate(X[7], return_values_of=["F"]), F[7], rtol=1e-9)


def lines_run(function, *args):
    count = 0

    def tracer(frame, event, arg):
        nonlocal count
        count += event == "line"
        return tracer

    previous = sys.gettrace()
    sys.settrace(tracer)
    try:
        function(*args)
    finally:
        sys.settrace(previous)
    return count


@pytest.mark.parametrize("name", problem_names())
def test_no_python_loop_runs_over_points(name):
    problem = get_problem(name)
    X = random_points(problem, 100)
    problem.evaluate(X)
    assert lines_run(problem.evaluate, X) < lines_run(problem.evaluate, X[:2]) + 50


def test_a_list_of_the_wrong_width_is_refused():
    with pytest.raises(ValueError, match="30 columns"):
        get_problem("uf1").evaluate([[0.5] * 10])
