import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems.dyn import DynamicTestProblem, TimeSimulation

from pymoo_ext.problems import FDA1, FDA2, FDA3


@pytest.mark.parametrize("kind", [FDA1, FDA2, FDA3])
def test_every_individual_carries_the_time_of_its_evaluation(kind):
    problem = kind(taut=2)
    assert isinstance(problem, DynamicTestProblem)
    result = minimize(problem, NSGA2(pop_size=12), ("n_gen", 6), callback=TimeSimulation(), seed=1)
    assert len(set(result.pop.get("problem_time"))) > 1
    for member in result.pop:
        assert_allclose(kind(time=member.get("problem_time")).evaluate(member.X), member.F)


def test_every_period_is_equally_long():
    problem, times = FDA1(), []
    for _ in range(15):
        times.append(problem.time)
        problem.tic()
    assert_allclose(times, np.repeat([0, 0.1, 0.2], 5))


def test_the_front_follows_the_time_however_it_is_set():
    problem = FDA3()
    assert_allclose(problem.nadir_point(), [5, 1])
    problem.tic(50)
    assert_allclose(problem.nadir_point(), [5, 2])
    problem.time = 1 / 3
    assert_allclose(problem.nadir_point(), [5, 1.5])
    assert_array_equal(problem.pareto_front(), FDA3(time=1 / 3).pareto_front())
