import copy
import pickle
import subprocess
import sys

import pytest
from numpy.testing import assert_array_equal
from pymoo.problems import get_problem as get_pymoo_problem

from pymoo_ext import problems
from pymoo_ext.problems import get_problem, problem_names
from pymoo_ext.problems._registry import _PYMOO_NAMES


@pytest.mark.parametrize("name", problem_names())
def test_problems_survive_copying_and_refuse_unknown_keywords(name):
    problem = get_problem(name.upper())
    x = (problem.xl + 2 * problem.xu) / 3
    for twin in (pickle.loads(pickle.dumps(problem)), copy.deepcopy(problem)):
        assert_array_equal(*(p.evaluate(x, return_values_of=["F"]) for p in (problem, twin)))
    with pytest.raises(TypeError, match=f"{name}.*n_vars"):
        get_problem(name, n_vars=12)


def test_every_public_class_has_a_name_and_needs_no_argument():
    public = [getattr(problems, name) for name in problems.__all__]
    named = {type(get_problem(name)) for name in problem_names()}
    assert {type(kind()) for kind in public if isinstance(kind, type)} <= named


def test_other_names_give_pymoos_own_problem():
    assert type(get_problem("Kursawe")) is type(get_pymoo_problem("kursawe"))
    assert get_problem("rastrigin", n_var=7).n_var == 7
    assert get_problem("dascmop1", 3).difficulty == 3


def test_every_name_that_may_be_suggested_exists():
    for name in _PYMOO_NAMES:
        with pytest.raises(TypeError):
            get_pymoo_problem(name, *range(20))


@pytest.mark.parametrize(
    ("name", "settings", "sizes"),
    [
        ("dtlz2", {"k": 10}, (12, 3)),
        ("dtlz4", {"n_obj": 5, "k": 10, "alpha": 10}, (14, 5)),
        ("wfg1", {"n_obj": 2}, (24, 2)),
        ("wfg2", {"n_obj": 5}, (28, 5)),
        ("wfg3", {"k": 6, "l": 4}, (10, 3)),
        ("wfg4", {"n_var": 24, "n_obj": 2, "k": 4, "l": 20}, (24, 2)),
    ],
)
def test_sizes(name, settings, sizes):
    problem = get_problem(name, **settings)
    assert (problem.n_var, problem.n_obj) == sizes


@pytest.mark.parametrize(
    ("name", "settings", "error", "message"),
    [
        ("speedreducer", {}, ValueError, "Did you mean 'speed_reducer'"),
        ("kursave", {}, ValueError, "Did you mean 'kursawe'"),
        ("s_zdt1", {}, ValueError, "Did you mean 'cec2007_s_zdt1'"),
        ("qqqqq", {}, ValueError, "problem_names"),
        (None, {}, TypeError, "name must be a string"),
        ("dascmop1", {}, TypeError, "dascmop1.*difficulty"),
        ("df1", {"n_vars": 5}, TypeError, "n_vars"),
        ("uf1", {"n_var": 2}, ValueError, "n_var.*at least 3"),
        ("uf8", {"n_var": 4}, ValueError, "n_var.*at least 5"),
        ("zdt1", {"n_var": 1}, ValueError, "n_var"),
        ("zdt1", {"n_var": 2.5}, TypeError, "n_var"),
        ("dtlz1", {"n_obj": 8}, ValueError, "n_var.*at least 8"),
        ("dtlz2", {"n_var": 10, "k": 10}, ValueError, "n_var must be"),
        ("wfg1", {"n_var": 4}, ValueError, "n_var"),
        ("wfg1", {"n_var": 10, "l": 20}, ValueError, "k \\+ l"),
        ("wfg2", {"n_var": 9}, ValueError, "divisible by 2"),
        ("cec2007_wfg8", {"n_obj": 4}, ValueError, "3 or 5"),
        ("cec2007_oka2", {"variant": "paper"}, ValueError, "'code', 'report'"),
        ("fda1", {"taut": 0}, ValueError, "taut"),
        ("fda2", {"time": float("nan")}, ValueError, "time"),
        ("fda3", {"n_position": 6}, ValueError, "n_position"),
    ],
)
def test_bad_requests(name, settings, error, message):
    with pytest.raises(error, match=message):
        get_problem(name, **settings)


def test_importing_loads_neither_plots_nor_tables():
    code = (
        "import sys, pymoo_ext.problems, pymoo_ext.indicators;"
        "print(sorted({'matplotlib', 'pandas'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
