import random
import urllib.request
from multiprocessing.pool import ThreadPool

import numpy as np
import pytest
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2, RankAndCrowding
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.core.callback import Callback, CallbackCollection
from pymoo.core.mixed import MixedVariableGA
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.variable import Binary, Choice, Integer, Real
from pymoo.optimize import minimize
from pymoo.parallelization import StarmapParallelization
from pymoo.problems import get_problem
from pymoo.problems.dyn import TimeSimulation
from pymoo.util.ref_dirs import get_reference_directions
from pymoo.util.remote import Remote

from pymoo_ext.algorithms import DPA
from pymoo_ext.archives import CrowdingArchive
from pymoo_ext.indicators import FrontRecorder
from pymoo_ext.problems import FDA1
from pymoo_ext.study import Study
from tests.study.cases import Slope, files, numbers, quick

DIRECTIONS = get_reference_directions("das-dennis", 2, n_partitions=7)


@pytest.mark.parametrize("algorithm", [NSGA2(8), MOEAD(DIRECTIONS), DPA(8)], ids=type)
def test_a_run_is_what_minimize_gives(algorithm):
    run = quick({"A": algorithm}, termination=("n_gen", 6), seeds=[7]).run("A", "slope", 7)
    res = minimize(Slope(), algorithm, ("n_gen", 6), seed=7)
    assert np.array_equal(run.X, res.X)
    assert np.array_equal(run.F, res.F)
    assert run.n_eval == res.algorithm.evaluator.n_eval
    assert [n_eval for n_eval, _ in run.history] == [8, 16, 24, 32, 40, 48]
    assert algorithm.problem is None


def test_the_history_of_a_long_run_is_thinned_evenly():
    run = quick(termination=("n_gen", 70), seeds=1).run("A", "slope", 1)
    res = minimize(Slope(), NSGA2(8), ("n_gen", 70), seed=1, save_history=True)
    assert [n_eval // 8 for n_eval, _ in run.history] == [*range(1, 70, 4), 70]
    for n_eval, front in run.history:
        assert np.array_equal(front, res.history[n_eval // 8 - 1].opt.get("F"))


def test_an_archive_is_the_result_and_holds_the_last_generation():
    algorithm = NSGA2(8, archive=CrowdingArchive(capacity=100))
    run = quick({"A": algorithm}, termination=("n_gen", 8)).run("A", "slope", 1)
    archive = minimize(Slope(), algorithm, ("n_gen", 8), seed=1).archive
    assert len(archive) > 8
    assert np.array_equal(run.F, archive.get("F"))


def test_settings_and_budgets_by_problem():
    def nsga3(problem):
        return NSGA3(get_reference_directions("das-dennis", problem.n_obj, n_partitions=3))

    problems = {"two": Slope(), "three": get_problem("dtlz2")}
    budgets = {"two": ("n_gen", 2), "three": ("n_gen", 3)}
    assert quick({"A": nsga3}, problems, budgets, seeds=1).runs["n_eval"].tolist() == [8, 30]
    study = quick(
        {"A": {"two": NSGA2(4), "three": NSGA2(6)}}, problems, lambda p: ("n_gen", p.n_obj)
    )
    assert study.runs["n_eval"].tolist() == [8, 8, 18, 18]


def test_a_second_call_runs_only_what_is_missing(tmp_path):
    quick(out=tmp_path)
    before = files(tmp_path)
    quick({"A": NSGA2(8), "B": DPA(8)}, out=tmp_path, seeds=3)
    study = quick(problems={"zdt1": get_problem("zdt1")}, out=tmp_path, seeds=[0])
    assert before.items() <= files(tmp_path).items()
    assert list(numbers(study)) == [
        *((name, "slope", seed) for name in "AB" for seed in (1, 2, 3)),
        ("A", "zdt1", 0),
    ]
    assert numbers(Study.load(tmp_path)) == numbers(study)


def test_one_failure_is_recorded_and_shown_and_tried_again(tmp_path, capsys):
    flag = tmp_path / "broken"

    def sabotage(algorithm):
        if algorithm.seed == 2 and flag.exists():
            raise OSError("no licence")

    flag.touch()
    algorithms, out = {"A": NSGA2(8, callback=sabotage)}, tmp_path / "study"
    with pytest.warns(UserWarning, match="1 run of A on slope failed: OSError: no licence"):
        study = quick(algorithms, seeds=3, out=out, progress=True)
    shown = capsys.readouterr().err
    assert "A on slope, seed 2: OSError: no licence" in shown
    assert "3/3" in shown
    assert study.runs["seed"].tolist() == [1, 3]
    assert "in sabotage" in Study.load(out).failures["traceback"].item()
    flag.unlink()
    study = quick(algorithms, seeds=3, out=out)
    assert study.runs["seed"].tolist() == [1, 2, 3]
    assert study.failures.empty


def test_settings_may_change_until_a_run_has_finished(tmp_path):
    with pytest.warns(UserWarning, match="2 runs of A on slope failed"):
        quick(problems={"slope": Slope(weights=[1.0])}, out=tmp_path)
    assert len(quick({"A": NSGA2(10)}, out=tmp_path).runs) == 2


def test_unequal_evaluations_draw_a_warning():
    with pytest.warns(UserWarning, match="On slope, .* unequal numbers of evaluations: A 24, B 30"):
        quick({"A": NSGA2(8), "B": NSGA2(10)})
    assert quick({"A": NSGA2(8), "B": NSGA2(10)}, termination=("n_eval", 40)).notes == []


class Impossible(Slope):
    """Every point violates by the same amount, so NSGA3 breaks ties with a generator of its own."""

    def __init__(self):
        super().__init__(n_ieq_constr=1)

    def _evaluate(self, x, out, *args, **kwargs):
        super()._evaluate(x, out)
        out["G"] = np.full(len(x), 2.0)


def test_a_run_with_no_feasible_point_keeps_its_least_violation():
    with pytest.warns(UserWarning, match="2 runs of A on p found no feasible point"):
        study = quick(problems={"p": Impossible()})
    assert study.runs[["n_points", "cv"]].to_numpy().tolist() == [[0, 2], [0, 2]]
    assert study.run("A", "p", 1).front.shape == (0, 2)


class Noisy(Slope):
    def _evaluate(self, x, out, *args, **kwargs):
        super()._evaluate(x, out)
        out["F"] += np.random.rand(len(x), 2) + random.random()


@pytest.mark.filterwarnings("ignore:.*no feasible point")
def test_unseeded_generators_follow_the_seed_and_are_put_back():
    def children(algorithm):
        seen.append(algorithm.off.get("X").tolist())

    seen = []
    np.random.seed(5)
    first = quick({"A": NSGA3(DIRECTIONS, callback=children)}, {"p": Impossible(), "q": Noisy()})
    assert np.random.rand() == np.random.RandomState(5).rand()
    second = quick({"A": NSGA3(DIRECTIONS, callback=children)}, {"p": Impossible(), "q": Noisy()})
    assert numbers(first) == numbers(second)
    assert seen[:12] == seen[12:]
    # Outside a study, the same stock runs differ.
    for _ in range(2):
        minimize(Impossible(), NSGA3(DIRECTIONS, callback=children), ("n_gen", 3), seed=1)
    assert seen[24:27] != seen[27:]


def test_failed_evaluations_are_left_out_of_a_stock_result():
    class Holes(Slope):
        def _evaluate(self, x, out, *args, **kwargs):
            super()._evaluate(x, out)
            out["F"][x[:, 0] < 0.5, 1] = np.nan

    class Unfiltered(NSGA2):
        def _set_optimum(self):
            self.opt = self.pop

    res = minimize(Holes(), Unfiltered(8), ("n_gen", 1), seed=1)
    valid = ~np.isnan(res.F).any(axis=1)
    assert 0 < valid.sum() < len(valid)
    with pytest.warns(UserWarning, match="NaN or infinite objective were left out"):
        run = quick({"A": Unfiltered(8)}, {"p": Holes()}, ("n_gen", 1), seeds=1).run("A", "p", 1)
    assert np.array_equal(run.F, res.F[valid])
    assert np.array_equal(run.X, res.X[valid])


def test_mixed_variables_come_back_as_dicts():
    class Mixed(ElementwiseProblem):
        def __init__(self):
            kinds = [
                Real(bounds=(0, 1)),
                Integer(bounds=(0, 3)),
                Binary(),
                Choice(options=["a", "b"]),
            ]
            super().__init__(vars=dict(zip("xnbc", kinds, strict=True)), n_obj=2)

        def _evaluate(self, x, out, *args, **kwargs):
            out["F"] = [x["x"] + x["b"], 1 - x["x"] + x["n"] + (x["c"] == "a")]

    algorithm = MixedVariableGA(8, survival=RankAndCrowding())
    run = quick({"A": algorithm}, {"p": Mixed()}).run("A", "p", 1)
    assert run.X.tolist() == minimize(Mixed(), algorithm, ("n_gen", 3), seed=1).X.tolist()


def test_each_run_has_its_own_clock_and_its_callbacks_work():
    class Clock(Callback):
        def update(self, algorithm):
            self.data.setdefault("tau", []).append(algorithm.problem.tau)

    def make(problem):
        callback = CallbackCollection(Clock(), FrontRecorder(), TimeSimulation())
        return NSGA2(8, callback=callback, archive=CrowdingArchive(capacity=9, problem=problem))

    problem, twin = FDA1(3, taut=2, tau=1), FDA1(3, taut=2, tau=1)
    study = quick({"A": make}, {"p": problem}, ("n_gen", 5))
    run = study.run("A", "p", 2)
    assert problem.tau == 1
    assert run.data["tau"] == [1, 2, 3, 4, 5]
    res = minimize(twin, make(twin), ("n_gen", 5), seed=2)
    assert run.data["fronts"] == [F.tolist() for F in res.algorithm.callback.callbacks[1].fronts]
    assert np.array_equal(run.F, res.archive.get("F"))
    assert study.true_front("p") is None


def test_a_problem_keeps_its_thread_pool():
    class Each(ElementwiseProblem):
        def _evaluate(self, x, out, *args, **kwargs):
            out["F"] = [x[0], 1 - x[0] + x[1]]

    box = {"n_var": 2, "n_obj": 2, "xl": 0, "xu": 1}
    with ThreadPool(2) as pool:
        pooled = Each(elementwise_runner=StarmapParallelization(pool.starmap), **box)
        assert numbers(quick(problems={"p": pooled})) == numbers(quick(problems={"p": Each(**box)}))


def test_true_fronts_are_stored_and_never_downloaded(tmp_path, monkeypatch):
    requests = []
    monkeypatch.setattr(urllib.request, "urlretrieve", lambda *args: requests.append(args))
    monkeypatch.setattr(Remote.get_instance(), "folder", str(tmp_path / "downloads"))
    problems = {name: get_problem(name) for name in ("kursawe", "zdt1")}
    problems["dtlz2"] = get_problem("dtlz2", n_obj=5)
    quick(problems=problems, out=tmp_path / "study", seeds=1)
    study = Study.load(tmp_path / "study")
    assert requests == []
    assert not (tmp_path / "downloads").exists()
    assert study.true_front("kursawe") is None
    f1, f2 = study.true_front("zdt1").T
    assert f2 == pytest.approx(1 - np.sqrt(f1))
    assert np.linalg.norm(study.true_front("dtlz2"), axis=1) == pytest.approx(1)
    basis = study.score("igd+").basis
    assert "all runs together" in basis["kursawe"]
    assert "by the true front" in basis["zdt1"]


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"algorithms": [NSGA2()]}, TypeError, "algorithms must be a dict"),
        ({"algorithms": {}}, ValueError, "at least one algorithm"),
        ({"algorithms": {1: NSGA2()}}, TypeError, "names must be strings, got 1"),
        ({"algorithms": {"a\nb": NSGA2()}}, ValueError, "one line of visible text"),
        ({"algorithms": {"A": NSGA2}}, TypeError, "a class: call it"),
        ({"algorithms": {"A": lambda problem: None}}, TypeError, "pymoo Algorithm, got None"),
        ({"algorithms": {"A": NSGA2().setup(Slope())}}, ValueError, "already set up"),
        ({"problems": {"p": "zdt1"}}, TypeError, "problem 'p' must be a pymoo Problem"),
        ({"termination": 100}, TypeError, "termination must be .* got 100"),
        ({"termination": ("n_gens", 5)}, ValueError, "termination must be .*n_gens"),
        ({"termination": ("n_eval",)}, ValueError, "termination must be"),
        ({"termination": ("n_gen", 0)}, ValueError, "n_gen of termination"),
        ({"termination": {"other": ("n_gen", 2)}}, ValueError, "no entry for 'slope'"),
        ({"seeds": 0}, ValueError, "seeds must be an integer of at least 1"),
        ({"seeds": 2.5}, TypeError, "seeds must be an integer"),
        ({"seeds": []}, ValueError, "at least one seed"),
        ({"seeds": [1, 1]}, ValueError, "must all differ"),
        ({"seeds": [-1]}, ValueError, "at least 0"),
        ({"n_jobs": 0}, ValueError, "n_jobs"),
        ({"executor": "127.0.0.1:8786"}, TypeError, "executor must be a Dask client"),
    ],
)
def test_bad_arguments_are_refused_before_anything_is_written(tmp_path, arguments, error, message):
    with pytest.raises(error, match=message):
        quick(out=tmp_path / "study", **arguments)
    assert not (tmp_path / "study").exists()
