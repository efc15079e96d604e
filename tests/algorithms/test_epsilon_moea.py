import moocore
import numpy as np
import pytest
from pymoo.core.crossover import Crossover
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.operators.mutation.pm import PM
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from pymoo_ext.algorithms import EpsilonMOEA
from pymoo_ext.archives import EpsilonArchive, ImplicitEpsilonArchive
from pymoo_ext.pareto import epsilon_filter
from tests.archives.fronts import EPSILON_ARCHIVES, curve, rows


class Identity(Problem):
    """The objectives are x1 and x2, and x3 is the violation. An x1 of 9 fails."""

    def __init__(self):
        super().__init__(n_var=3, n_obj=2, n_ieq_constr=1, xl=0, xu=9)

    def _evaluate(self, X, out, *args, **kwargs):
        out["F"], out["G"] = np.where(X[:, :1] == 9, np.nan, X[:, :2]), X[:, 2]


def started(members, seed=1, **settings):
    settings = {"pop_size": len(members), **settings}
    algorithm = EpsilonMOEA(sampling=members, **settings)
    algorithm.setup(Identity(), termination=("n_gen", 9), seed=seed).next()
    return algorithm


def losers(members, children):
    """Each set of members and children that some seed leaves out of the population."""
    outcomes = set()
    for seed in range(20):
        algorithm = started(members, seed)
        algorithm.ask()
        infills = Population.new(X=np.array(children, dtype=float))
        algorithm.tell(infills=algorithm.evaluator.eval(algorithm.problem, infills))
        assert len(algorithm.pop) == len(members)
        outcomes.add(tuple(sorted({*members, *children} - set(rows(algorithm.pop.get("X"))))))
    return outcomes


A, B, C = (1, 5, 0), (4, 4, 0), (5, 3, 0)


@pytest.mark.parametrize(
    ("members", "children", "expected"),
    [
        ([A, B, C], [(3, 3, 0)], {(B,), (C,)}),
        ([A, B, C], [(6, 6, 0)], {((6, 6, 0),)}),
        ([A, B, C], [(8, 0, 0)], {(A,), (B,), (C,)}),
        ([A, (7, 7, 0)], [(6, 6, 0)], {((7, 7, 0),)}),
        ([A, B], [(3, 3, 0), (2, 2, 0)], {((3, 3, 0), B)}),
        ([A, B], [(0, 0, 1)], {((0, 0, 1),)}),
        ([A, (0, 0, 2)], [(8, 8, 1)], {((0, 0, 2),)}),
        ([A, (9, 0, 0)], [(8, 8, 5)], {((9, 0, 0),)}),
        ([A, (0, 0, 2)], [(9, 0, 0)], {((9, 0, 0),)}),
    ],
    ids=[
        "dominating",
        "dominated",
        "incomparable",
        "both dominating and dominated",
        "in turn",
        "infeasible",
        "less violation",
        "failed member",
        "failed child",
    ],
)
def test_replacement(members, children, expected):
    assert losers(members, children) == expected


class Spy(Crossover):
    def __init__(self):
        super().__init__(2, 2, prob=1.0)

    def _do(self, problem, X, **kwargs):
        self.pairs = X.transpose(1, 0, 2)
        return X


def test_a_tournament_winner_mates_with_an_archive_member():
    elite = Population.new(X=[[0.0, 0, 0]], F=[[0.0, 0]])
    algorithm = started(
        [(1, 1, 0), (2, 2, 0)],
        archive=EpsilonArchive(0.1).add(elite),
        crossover=Spy(),
        mutation=PM(prob=0.0),
        n_offsprings=1999,
    )
    assert len(algorithm.ask()) == 1999
    lesser, greater = np.sort(algorithm.crossover.pairs[:, :, 0], axis=1).T
    assert set(lesser) == {0}
    assert set(greater) == {1, 2}
    assert np.mean(greater == 1) == pytest.approx(3 / 4, abs=0.05)


def test_too_many_first_members_lose_the_worst():
    algorithm = started([(0, 0, 1), (6, 6, 0), A, (9, 0, 0), B], pop_size=2)
    assert rows(algorithm.pop.get("X")) == [A, B]


def test_by_default_it_covers_zdt1_with_an_implicit_archive_of_the_population_size():
    res = minimize(get_problem("zdt1", n_var=10), EpsilonMOEA(50), ("n_gen", 150), seed=1)
    assert type(res.archive) is ImplicitEpsilonArchive
    assert len(res.F) == 50
    assert moocore.igd(res.F, curve("zdt1", 500)) < 0.015  # 50 evenly spaced points give 0.0075


@pytest.mark.parametrize("kind", EPSILON_ARCHIVES)
def test_the_result_is_the_archive(kind):
    algorithm = EpsilonMOEA(30, archive=kind(capacity=12))
    res = minimize(get_problem("dtlz2"), algorithm, ("n_gen", 5), seed=1)
    assert len(res.F) == 12
    assert rows(res.F) == rows(res.archive)


def test_the_steady_state_offers_each_child_before_the_callback():
    seen = []

    def watch(algorithm):
        seen.append(algorithm.off.get("F"))
        F = np.vstack(seen)
        assert rows(algorithm.archive) == rows(F[epsilon_filter(F, 0.1)])

    algorithm = EpsilonMOEA(10, archive=EpsilonArchive(0.1), n_offsprings=1)
    minimize(get_problem("dtlz2"), algorithm, ("n_eval", 100), seed=1, callback=watch)
    assert [len(F) for F in seen] == [10] + [1] * 90


def test_it_breeds_while_the_archive_is_empty():
    algorithm = started([(9, 0, 0), (9, 1, 0)])
    assert len(algorithm.archive) == 0
    assert len(algorithm.ask()) == 2


def test_archive_none_means_the_default():
    res = minimize(get_problem("dtlz2"), EpsilonMOEA(10), ("n_gen", 3), seed=1, archive=None)
    assert res.archive.capacity == 10
