from types import SimpleNamespace

import moocore
import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.mutation import Mutation
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.optimize import minimize
from pymoo.termination import get_termination

from pymoo_ext.operators import DEMating, DynamicMutation, GeneticMating, PortfolioMating
from pymoo_ext.operators._moves import default_moves
from tests import slow
from tests.problems_for_tests import Bowl


class Shift(Mutation):
    def __init__(self, step):
        super().__init__()
        self.step = np.array(step)

    def _do(self, problem, X, **kwargs):
        return X + self.step


class Plane(Problem):
    """The objectives are the variables."""

    def __init__(self):
        super().__init__(n_var=2, n_obj=2, xl=-999, xu=999)

    def _evaluate(self, X, out, *args, **kwargs):
        out["F"] = X


def breed(mating, pop, stage, n=None, problem=None, n_gen=200):
    evaluator = SimpleNamespace(n_eval=stage * n_gen * len(pop))
    host = SimpleNamespace(termination=get_termination("n_gen", n_gen), evaluator=evaluator)
    host.termination.perc = stage
    rng = np.random.default_rng(1)
    return mating.do(problem or Plane(), pop, n or len(pop), random_state=rng, algorithm=host)


def front(n=40):
    F = slow.sphere(n, 2)
    return Population.new(X=F, F=F)


def shares_when_all_survive(steps, stage):
    mating, pop = PortfolioMating([Shift(step) for step in steps]), front()
    for _ in range(40):
        pop = breed(mating, pop, stage)
        pop.set(F=pop.get("X"))
    return mating.shares


def test_long_steps_earn_early_and_wins_earn_late():
    tiny_win, long_trade = (-1e-6, -1e-6), (0.1, -0.1)
    assert shares_when_all_survive([tiny_win, long_trade], 0.1)[1] > 0.85
    assert shares_when_all_survive([tiny_win, long_trade], 0.9)[0] > 0.8


def test_an_operator_whose_children_die_falls_to_the_least_share():
    mating = PortfolioMating([Shift((-0.1, -0.1)), Shift((500, 500))], min_share=0.1)
    algorithm = NSGA2(pop_size=40, sampling=front().get("X"), mating=mating)
    res = minimize(Plane(), algorithm, ("n_gen", 80), seed=1)
    np.testing.assert_allclose(res.algorithm.mating.shares, [0.9, 0.1], atol=0.01)


@pytest.mark.parametrize("stage", [0.1, 0.5, 0.9])
@pytest.mark.parametrize("with_dominated", [False, True])
def test_only_a_single_front_in_mid_run_breeds_from_its_leaders(stage, with_dominated):
    F = np.vstack([slow.sphere(39, 2), [0.9, 0.9] if with_dominated else [0.6, 0.8]])
    copies = breed(PortfolioMating([Shift((0, 0))]), Population.new(X=F, F=F), stage, 2000)
    expected = range(40)
    if stage == 0.5 and not with_dominated:
        expected = slow.truncate(F, 10, [1e3, 1e3], lambda P, r: moocore.hypervolume(P, ref=r))
    assert set(map(tuple, copies.get("X"))) == set(map(tuple, F[expected]))


@pytest.mark.parametrize(
    ("n_gen", "stage", "violation", "n_parents"),
    [(140, 0.1, 0, 10), (160, 0.1, 0, 40), (140, 0.9, 0, 40), (140, 0.1, 1, 40)],
)
def test_a_short_run_breeds_from_its_leaders_at_once(n_gen, stage, violation, n_parents):
    F = np.vstack([slow.sphere(39, 2), [0.9, 0.9]])
    pop = Population.new(X=F, F=F, G=np.full((40, 1), violation))
    problem = Problem(n_var=2, n_obj=2, n_ieq_constr=1, xl=0, xu=1)
    copies = breed(PortfolioMating([Shift((0, 0))]), pop, stage, 2000, problem, n_gen)
    assert len(np.unique(copies.get("X"), axis=0)) == n_parents


@pytest.mark.parametrize("move", default_moves(), ids=lambda move: type(move).__name__)
@pytest.mark.parametrize("stage", [0.1, 0.9])
@pytest.mark.parametrize("n", [4, 30])
def test_each_move_makes_new_points_within_the_bounds(move, stage, n):
    problem = Bowl(xl=np.array([-2, 0, 5, 3.0]), xu=np.array([2, 1e-6, 500, 3.0]))
    X = np.random.default_rng(0).uniform(problem.xl, problem.xu, (n, 4))
    pop = Population.new(X=X, F=problem.evaluate(X))
    found = breed(PortfolioMating([move]), pop, stage, 600, problem).get("X")
    assert ((problem.xl <= found) & (found <= problem.xu)).all()
    assert np.mean([tuple(x) not in set(map(tuple, X)) for x in found]) > 0.6


def test_it_takes_mutations_crossovers_and_matings_of_ours_and_of_pymoo():
    operators = [PM(), DynamicMutation(), SBX(), DEMating(), GeneticMating(), NSGA2().mating]
    algorithm = NSGA2(pop_size=30, mating=PortfolioMating(operators))
    res = minimize(Bowl(), algorithm, ("n_gen", 40), seed=1)
    assert res.algorithm.evaluator.n_eval == 1200
    assert moocore.hypervolume(res.F, ref=[2, 2]) > 0.9 * (4 - 2 / 3)


@pytest.mark.parametrize("operators", [[], SBX(), [SBX], ["de"], [PortfolioMating()]])
def test_anything_else_is_refused(operators):
    with pytest.raises(TypeError, match="operators"):
        PortfolioMating(operators)
