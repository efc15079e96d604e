import pickle

import numpy as np
import pytest
from pymoo.core.algorithm import Algorithm
from pymoo.core.callback import Callback
from pymoo.core.evaluator import Evaluator
from pymoo.core.mutation import Mutation
from pymoo.core.population import Population
from pymoo.core.sampling import Sampling
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding
from pymoo.optimize import minimize
from pymoo.problems.dyn import TimeSimulation
from pymoo.termination.default import DefaultMultiObjectiveTermination
from pymoo.util.archive import MultiObjectiveArchive

from pymoo_ext.archives import CrowdingArchive, EpsilonArchive
from pymoo_ext.problems import get_problem
from tests import slow
from tests.contract.discovery import name_of, public
from tests.problems_for_tests import Bowl, Constrained, Drifting, Failing, Mixed

pytestmark = [
    pytest.mark.parametrize("kind", public(base=Algorithm), ids=name_of),
    pytest.mark.filterwarnings("error"),
]

# The documented exceptions.
NO_SURVIVAL = {"MOEADDE", "AbYSS", "EpsilonMOEA"}  # their replacement rule is the algorithm
BREEDS_WITH_ARCHIVE = {"EpsilonMOEA"}


def run(kind, problem=None, termination=("n_gen", 8), seed=1, **options):
    return minimize(problem or Bowl(), kind(pop_size=12, **options), termination, seed=seed)


def assert_same(a, b):
    np.testing.assert_array_equal(a.X, b.X)
    np.testing.assert_array_equal(a.pop.get("X"), b.pop.get("X"))


class Centre(Mutation):
    def _do(self, problem, X, **kwargs):
        return np.column_stack([X[:, :-1], np.full(len(X), 0.125)])


class Corner(Sampling):
    def _do(self, problem, n_samples, random_state=None, **kwargs):
        return random_state.uniform(1.5, 2, (n_samples, problem.n_var))


class CountingSurvival(RankAndCrowding):
    calls = 0

    def _do(self, *args, **kwargs):
        self.calls += 1
        return super()._do(*args, **kwargs)


class Checkpoint(Callback):
    def notify(self, algorithm):
        if algorithm.n_gen == 3:
            self.data = pickle.dumps(algorithm)


@pytest.mark.parametrize("n_obj", [1, 2, 3, 9])
def test_reports_true_values_of_a_non_dominated_set(kind, n_obj):
    problem = Bowl(n_var=9, n_obj=n_obj)
    result = run(kind, problem)
    assert type(result.pop) is type(result.opt) is Population
    np.testing.assert_array_equal(result.F, problem.evaluate(result.X))
    assert slow.mutually_non_dominated(np.atleast_2d(result.F))
    assert (np.abs(problem.evaluated) <= 2).all()


def test_runs_with_no_arguments_and_beats_random_search(kind):
    result = minimize(Bowl(n_var=6), kind(), ("n_eval", 4000), seed=1)
    guesses = Bowl(n_var=6).evaluate(np.random.default_rng(1).uniform(-2, 2, (4000, 6)))
    assert result.F.sum(axis=1).min() < guesses.sum(axis=1).min()


def test_one_seed_one_result_and_nothing_shared(kind):
    algorithm = kind(pop_size=12)
    before, state = pickle.dumps(algorithm), np.random.get_state()[1].copy()
    first, second, other = (minimize(Bowl(), algorithm, ("n_gen", 8), seed=s) for s in (1, 1, 2))
    assert_same(first, second)
    assert not np.array_equal(first.F, other.F)
    assert pickle.dumps(algorithm) == before
    np.testing.assert_array_equal(np.random.get_state()[1], state)


def test_a_checkpoint_resumes_bit_for_bit(kind):
    whole = run(kind, archive=EpsilonArchive(eps=0.03), callback=Checkpoint())
    algorithm = kind(pop_size=12, archive=EpsilonArchive(eps=0.03))
    algorithm.setup(Bowl(), termination=("n_gen", 8), seed=1)
    for _ in range(3):
        algorithm.next()
    for stored in (pickle.dumps(algorithm), whole.algorithm.callback.data):
        algorithm = pickle.loads(stored)
        resumed = algorithm.run()
        assert algorithm.evaluator.n_eval == whole.algorithm.evaluator.n_eval
        assert_same(resumed, whole)
        np.testing.assert_array_equal(resumed.archive.get("F"), whole.archive.get("F"))
        assert resumed.archive.eps == 0.03


def test_counts_every_evaluation_in_one_batch_a_generation_and_stops_on_the_limit(kind):
    problem, generations = Bowl(), []
    result = minimize(problem, kind(12), ("n_eval", 205), callback=generations.append, seed=1)
    assert result.algorithm.evaluator.n_eval == len(problem.evaluated) == 205
    assert len(problem.batches) == len(generations) < 20


def test_ask_and_tell_with_a_stock_evaluator_gives_the_same_run(kind):
    problem, algorithm = Constrained(), kind(pop_size=12)
    algorithm.setup(problem, termination=("n_gen", 8), seed=1)
    while algorithm.has_next():
        last = algorithm.tell(infills=Evaluator().eval(problem, algorithm.ask()))
    np.testing.assert_array_equal(last.pop.get("X"), run(kind, Constrained()).pop.get("X"))


def test_history_and_verbose_output_change_nothing(kind, capsys):
    result = run(kind, save_history=True, verbose=True)
    assert_same(result, run(kind))
    assert [step.n_gen for step in result.history] == list(range(1, 9))
    assert "n_nds" in capsys.readouterr().out


def test_runs_under_a_termination_by_convergence(kind):
    result = run(kind, Constrained(), DefaultMultiObjectiveTermination(n_max_gen=15))
    assert result.algorithm.n_gen == 16


def test_reports_only_feasible_points(kind):
    result = run(kind, Constrained(), ("n_gen", 25))
    assert (result.X[:, 2] >= 1).all()
    assert (result.X[:, 3] >= -1e-4).all()


def test_with_nothing_feasible_gives_none_or_the_least_violation(kind):
    assert run(kind, Constrained(limit=3)).F is None
    problem = Constrained(limit=3)
    result = run(kind, problem, return_least_infeasible=True)
    X = problem.evaluated
    least = (3 - X[:, 2] + np.maximum(-X[:, 3] - 1e-4, 0)).min()
    assert result.CV.tolist() == [[pytest.approx(least)]]


def test_failed_evaluations_stay_out_and_are_counted_in_one_warning(kind):
    problem = Failing()
    with pytest.warns(RuntimeWarning) as caught:
        result = run(kind, problem, archive=MultiObjectiveArchive())
    count = (problem.evaluated[:, 3] > 0.5).sum()
    assert [str(w.message).split()[0] for w in caught] == [str(count)]
    assert (result.X[:, 3] <= 0.5).all()
    assert (result.archive.get("X")[:, 3] <= 0.5).all()


def test_a_run_in_which_everything_fails_ends_with_no_result(kind):
    with pytest.warns(RuntimeWarning) as caught:
        termination = DefaultMultiObjectiveTermination(n_max_gen=8)
        result = run(kind, Failing(beyond=-9), termination, return_least_infeasible=True)
    assert result.F is None
    assert any("NaN or infinite" in str(w.message) for w in caught)


def test_integers_by_repair_and_a_fixed_variable(kind):
    problem = Bowl(xl=np.array([-5, -5, -5, 3]), xu=np.array([5, 5, 5, 3]))
    run(kind, problem, repair=RoundingRepair())
    assert problem.evaluated.dtype.kind == "i"
    assert (problem.evaluated[:, 3] == 3).all()


def test_a_space_smaller_than_the_population(kind):
    result = run(kind, Bowl(n_var=2, xl=0, xu=1), repair=RoundingRepair())
    assert {(0, 2), (2, 0)} <= set(map(tuple, result.F.tolist()))


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        (Bowl(xl=None, xu=None), "bounds"),
        (Bowl(xu=np.inf), "finite bounds"),
        (Bowl(xl=3.0), "xl <= xu"),
        (Mixed(), "mixed variables"),
    ],
)
def test_an_unsuitable_problem_is_refused_at_setup(kind, problem, cause):
    with pytest.raises(ValueError, match=cause):
        kind().setup(problem)


def test_settings_given_to_minimize_are_refused_and_not_ignored(kind):
    with pytest.raises(TypeError, match="constructor"):
        minimize(Bowl(), kind(), ("n_gen", 2), mutation=Centre())


@pytest.mark.parametrize("n_given", [1, 12, 30])
@pytest.mark.parametrize("form", ["matrix", "population", "evaluated"])
def test_first_members_can_be_given(kind, n_given, form):
    X = np.random.default_rng(0).uniform(1, 2, (n_given, 4))
    X[0] = [0.5, 0.5, 0, 0]
    sampling = X if form == "matrix" else Population.new(X=X)
    if form == "evaluated":
        Evaluator().eval(Bowl(), sampling)
    problem = Bowl()
    result = run(kind, problem, ("n_gen", 1), sampling=sampling)
    assert [0.5, 0.5] in result.F.tolist()
    evaluated = [x for batch in problem.batches for x in batch.tolist()]
    assert (X[0].tolist() in evaluated) == (form != "evaluated")
    assert len(run(kind, sampling=sampling).pop) <= 12


def test_sampling_and_mutation_are_honoured(kind):
    problem = Bowl()
    run(kind, problem, sampling=Corner(), mutation=Centre())
    assert (problem.batches[0] >= 1.5).all()
    assert (problem.evaluated[:, -1] == 0.125).any()


def test_survival_is_honoured_or_refused(kind):
    if kind.__name__ in NO_SURVIVAL:
        with pytest.raises(TypeError, match="survival"):
            kind(survival=CountingSurvival())
    else:
        with pytest.warns(RuntimeWarning, match="NaN or infinite"):
            result = run(kind, Failing(), survival=CountingSurvival())
        assert result.algorithm.survival.calls == 8
        assert (result.X[:, 3] <= 0.5).all()


def test_an_archive_is_filled_and_leaves_the_search_alone(kind):
    result = run(kind, archive=CrowdingArchive(3))
    assert len(result.archive) == 3
    if kind.__name__ not in BREEDS_WITH_ARCHIVE:
        np.testing.assert_array_equal(result.pop.get("X"), run(kind).pop.get("X"))


@pytest.mark.parametrize("name", ["fda1", "no clock"])
def test_reports_no_stale_values_of_a_dynamic_problem(kind, name):
    problem = Drifting() if name == "no clock" else get_problem(name)

    def check_then_tick(algorithm):
        for held in (algorithm.pop, algorithm.opt, algorithm.archive):
            np.testing.assert_allclose(held.get("F"), problem.evaluate(held.get("X")))
        TimeSimulation()(algorithm)

    algorithm = kind(pop_size=12, archive=CrowdingArchive(20))
    result = minimize(problem, algorithm, ("n_gen", 10), callback=check_then_tick, seed=1)
    np.testing.assert_allclose(result.F, problem.evaluate(result.X))


def test_evaluations_after_a_change_are_counted(kind):
    problem = Drifting()
    result = run(kind, problem, callback=TimeSimulation())
    assert result.algorithm.evaluator.n_eval == len(problem.evaluated)
