"""Fronts, against solutions that are known to be optimal and against their equations."""

from importlib.resources import files

import moocore
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pymoo.constraints.as_obj import ConstraintsAsObjective
from pymoo.problems import get_problem as get_pymoo_problem
from pymoo.util.reference_direction import das_dennis
from pymoo.util.remote import Remote
from scipy.optimize import brentq
from scipy.spatial import KDTree

from pymoo_ext.problems import get_problem, problem_names

pytestmark = pytest.mark.filterwarnings("ignore:.*optimal points off the curve")

SCALABLE = ["dtlz1", "dtlz2", "dtlz5", "dtlz7", "wfg1", "wfg2", "wfg3", "wfg4"]
CASES = [
    *((name, {}) for name in problem_names()),
    *((name, {"n_obj": n_obj}) for name in SCALABLE for n_obj in (2, 4)),
    *((f"fda{i}", {"time": time}) for i in (1, 2, 3) for time in (0.3, 3)),
    *((f"cec2007_{name}", {"n_obj": 5}) for name in ("s_dtlz2", "r_dtlz2", "wfg8")),
    *((f"cec2007_{name}", {"variant": "report"}) for name in ("oka2", "sympart", "r_dtlz2")),
]
FINITE = {"uf5": 21, "zdt5": 31}
COMPUTED = ["welded_beam", "speed_reducer"]


def each_case(cases):
    ids = [f"{name}{list(settings.values()) or ''}" for name, settings in cases]
    return pytest.mark.parametrize(("name", "settings"), cases, ids=ids)


@pytest.fixture(autouse=True)
def no_downloads(monkeypatch):
    monkeypatch.setattr(Remote, "get_instance", lambda: pytest.fail("a download was attempted"))


def objectives(problem, X):
    return problem.evaluate(X, return_values_of=["F"])


def grid(dimension):
    side = np.linspace(0, 1, {1: 4001, 2: 81, 3: 17, 4: 9}[dimension])
    return np.stack(np.meshgrid(*[side] * dimension), axis=-1).reshape(-1, dimension)


def padded(U, n_var, value):
    return np.hstack([U, np.full((len(U), n_var - U.shape[1]), value)])


def uf_set(name, U, n):
    x, j = U[:, :1], np.arange(U.shape[1] + 1, n + 1)
    angle = 6 * np.pi * x + j * np.pi / n
    if U.shape[1] == 2:
        return np.hstack([U, 2 * U[:, 1:] * np.sin(2 * np.pi * x + j * np.pi / n)])
    if name == "uf2":
        radius = 0.3 * x**2 * np.cos(24 * np.pi * x + 4 * j * np.pi / n) + 0.6 * x
        return np.hstack([x, radius * np.where(j % 2, np.cos(angle), np.sin(angle))])
    return np.hstack([x, x ** (0.5 + 1.5 * (j - 2) / (n - 2)) if name == "uf3" else np.sin(angle)])


def wfg_set(name, problem, U):
    stock = get_pymoo_problem(name, problem.n_var, problem.n_obj)
    if name == "wfg1":
        # The power 0.02 blows up a rounding error in 0.35 * xu / xu, so work on the unit cube.
        stock.xu = np.ones(stock.n_var)
        U = U**50
    K = np.repeat(U, stock.k // U.shape[1], axis=1)
    if name in ("wfg6", "wfg7", "wfg9"):
        # Their transformations mix the position variables, so equal ones miss part of the front.
        random = np.random.default_rng(1)
        K = np.vstack([K, random.beta(0.3, 0.3, (4000, stock.k))])
    return stock, stock._positional_to_optimal(K)


def cec_set(name, problem, U):
    if name == "oka2":
        x = np.pi * (2 * U - 1)
        return np.hstack([x, 5 * np.cos(x), 5 * np.sin(x)])
    if name == "sympart":
        return (2 * U - 1) * np.tile([1, -1], 15) / np.sqrt(2)
    Z = padded(U, problem.n_var, 0.5 if "dtlz" in name else 0.0)
    constants = problem._inner.constants
    if name.startswith("r_"):
        return np.linalg.solve(constants["rotation"], Z.T).T
    return Z + constants["shift"]


def optimal_values(name, problem):
    """The non-dominated values among solutions whose distance variables are at their optimum."""
    U, n, short = grid(problem.n_obj - 1), problem.n_var, name.removeprefix("cec2007_")
    wave = np.sin(np.pi / 2 * getattr(problem, "time", 0))
    if name.startswith("uf"):
        X = uf_set(name, U**5 if name == "uf7" else U, n)
    elif short.startswith("wfg"):
        problem, X = wfg_set(short, problem, U)
    elif name.startswith("cec"):
        X = cec_set(short, problem, U)
    elif name == "zdt5":
        X = padded(np.tri(31, 30, -1), n, 1)
    elif name == "fda2":
        X = padded(padded(np.vstack([U, U**90]), 16, 0), n, -1)
    elif name == "fda3":
        X = padded(np.repeat(U**2, 5, axis=1) ** (10 ** (-2 * wave)), n, abs(wave))
        X[:, -1:] -= np.sqrt(np.maximum(5 * U**2 / 4 - 1 - abs(wave), 0))
    elif name == "deb24":
        X = padded(U**4 / 4, n, 0.2)
    elif name == "deb52":
        X = padded(U / 10, n, 0)
    elif name.startswith("convex"):
        p = int(name[-2:]) / 100
        X = U[U.sum(axis=1) <= 1 + 1e-12] ** (1 / p)
    elif name.startswith("dtlz"):
        X = padded(U**0.01 if name == "dtlz4" else U, n, 0 if name in ("dtlz6", "dtlz7") else 0.5)
    else:
        X = padded(U, n, wave)
    F = objectives(problem, X)
    # Rounding lets ties be ties, but half of FDA2's front has f1 below 1e-12.
    return F[moocore.is_nondominated(F if name == "fda2" else F.round(12))]


def farthest(points, others, span):
    return KDTree(others / span).query(points / span)[0].max()


@each_case([case for case in CASES if case[0] not in COMPUTED])
def test_optimal_solutions_land_on_the_front_and_cover_it(name, settings):
    problem = get_problem(name, **settings)
    front = problem.pareto_front(None if problem.n_obj < 4 else 500)
    F, span = optimal_values(name, problem), np.ptp(front, axis=0)
    # The tolerances are the two samples' own spacing.
    assert farthest(F, front, span) < {2: 0.003, 3: 0.025, 4: 0.15, 5: 0.3}[problem.n_obj]
    assert farthest(front, F, span) < {2: 0.02, 3: 0.1, 4: 0.25, 5: 0.25}[problem.n_obj]
    # No solution, optimal or not, beats a point of the front.
    X = np.random.default_rng(1).uniform(*problem.bounds(), (200, problem.n_var))
    rivals = np.vstack([F, objectives(problem, X.round() if name == "zdt5" else X)])
    assert moocore.is_nondominated(np.vstack([front, rivals + 1e-9]))[: len(front)].all()


@each_case(CASES)
def test_any_number_of_points(name, settings):
    problem = get_problem(name, **settings)
    fronts = {n: problem.pareto_front(n) for n in (1, 2, 13, 200)}
    for n, front in fronts.items():
        assert front.shape == (min(n, FINITE.get(name, n)), problem.n_obj)
        assert moocore.is_nondominated(front).all()
    for extreme in (np.min, np.max):
        assert_allclose(extreme(fronts[13], axis=0), extreme(fronts[200], axis=0), atol=1e-9)
    if name not in FINITE:
        scaled = fronts[200] / np.ptp(fronts[200], axis=0)
        gaps = np.sort(KDTree(scaled).query(scaled, k=2)[0][:, 1])
        # UF6 has one isolated point, and a sharp bend brings two points closer.
        assert gaps[-2] < 2.5 * gaps[2]


@pytest.mark.parametrize(
    ("name", "settings", "residual"),
    [
        ("uf1", {}, lambda f: np.sqrt(f[0]) + f[1] - 1),
        ("uf4", {}, lambda f: f[0] ** 2 + f[1] - 1),
        ("uf9", {}, lambda f: f.sum(axis=0) - 1),
        ("deb24", {}, lambda f: f[0] ** 0.25 + f[1] - 1),
        ("convex60", {}, lambda f: (f**0.6).sum(axis=0) - 1),
        ("dtlz1", {"n_obj": 6}, lambda f: f.sum(axis=0) - 0.5),
        ("dtlz6", {"n_obj": 5}, lambda f: (f**2).sum(axis=0) - 1),
        ("wfg8", {}, lambda f: (f[0] / 2) ** 2 + (f[1] / 4) ** 2 + (f[2] / 6) ** 2 - 1),
        ("cec2007_s_dtlz3", {"n_obj": 5}, lambda f: ((f - 1) ** 2).sum(axis=0) - 1),
        ("cec2007_sympart", {}, lambda f: np.sqrt(2 * f).sum(axis=0) - 2),
    ],
)
def test_points_satisfy_the_fronts_equation(name, settings, residual):
    assert_allclose(residual(get_problem(name, **settings).pareto_front(200).T), 0, atol=1e-12)


@pytest.mark.parametrize("n_obj", [2, 3, 5])
def test_every_point_of_dtlz7s_front_is_attained(n_obj):
    problem = get_problem("dtlz7", n_obj=n_obj)
    front = problem.pareto_front(200)
    assert_allclose(problem.evaluate(padded(front[:, :-1], 10, 0)), front, atol=1e-12)


def test_the_ends_of_pieces_are_the_published_ones():
    ends = [0, 0.0830015, 0.1822288, 0.2577624, 0.4093137, 0.4538821, 0.6183968, 0.6525117]
    assert_allclose(get_problem("zdt3").pareto_front(10)[:8, 0], ends, atol=1e-6)
    assert_allclose(get_problem("zdt6").ideal_point(), [0.280775, 0], atol=1e-6)
    assert_allclose(get_problem("deb52").ideal_point(), [0.179609, 0], atol=1e-6)
    peak = brentq(
        lambda x: 1 + np.sin(3 * np.pi * x) + 3 * np.pi * x * np.cos(3 * np.pi * x), 0.8, 1
    )
    assert_allclose(get_problem("dtlz7").nadir_point(), [peak, peak, 6], atol=1e-7)


@pytest.mark.parametrize(("name", "settings"), [("fda2", {"time": 1}), ("deb52", {}), ("wfg1", {})])
def test_large_fronts_stay_non_dominated(name, settings):
    front = get_problem(name, **settings).pareto_front(10_000)
    assert moocore.is_nondominated(front).sum() == 10_000


@pytest.mark.parametrize("name", ["zdt1", "dtlz2", "uf9", "wfg2", "welded_beam"])
def test_answers_are_repeatable_and_not_shared(name):
    problem = get_problem(name)
    assert len(problem.pareto_front()) == {2: 1000, 3: 5000}[problem.n_obj]
    first = problem.pareto_front(50)
    kept = first.copy()
    first[:] = 0
    assert_array_equal(problem.pareto_front(n_pareto_points=50), kept)
    assert_array_equal(get_problem(name).pareto_front(n_points=50, use_cache=False), kept)


@pytest.mark.parametrize("name", ["dtlz1", "dtlz2", "wfg9"])
def test_reference_directions_work_as_in_pymoo(name):
    ref_dirs, ours = das_dennis(6, 3), get_problem(name, 24, 3)
    expected = get_pymoo_problem(name, 24, 3).pareto_front(ref_dirs)
    assert_allclose(ours.pareto_front(ref_dirs), expected, atol=1e-12)
    assert_allclose(ours.pareto_front(ref_dirs=ref_dirs.tolist()), expected, atol=1e-12)


def test_other_fronts_give_the_nearest_point_to_each_direction():
    golden = (3 - np.sqrt(5)) / 2
    front = get_problem("zdt1").pareto_front([[1, 0], [1, 1], [0, 1]])
    assert_allclose(front, [[0, 1], [golden, golden], [1, 0]], atol=1e-3)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"n_pareto_points": 0}, ValueError, "n_pareto_points"),
        ({"n_pareto_points": 2.5}, TypeError, "n_pareto_points"),
        ({"n_pareto_points": 5, "n_points": 5}, TypeError, "only one"),
        ({"n_pareto_pionts": 5}, TypeError, "n_pareto_pionts"),
        ({"ref_dirs": [[1, 0, 0]]}, ValueError, "2 columns"),
        ({"ref_dirs": [[0, 0]]}, ValueError, "row of zeros"),
    ],
)
def test_bad_requests(arguments, error, message):
    with pytest.raises(error, match=message):
        get_problem("uf1").pareto_front(**arguments)


@pytest.mark.parametrize(("name", "n_obj"), [("wfg3", 3), ("dtlz5", 4), ("dtlz6", 4)])
def test_a_partial_front_comes_with_a_warning(name, n_obj):
    with pytest.warns(UserWarning, match="off the curve"):
        get_problem(name, n_obj=n_obj).pareto_front(10)


def test_pymoos_wrappers_see_the_offline_front():
    wrapped = ConstraintsAsObjective(get_problem("welded_beam"))
    assert_array_equal(wrapped.pareto_front()[:, 1:], get_problem("welded_beam").pareto_front())


@pytest.mark.parametrize("name", COMPUTED)
def test_computed_fronts_come_from_feasible_designs_that_nothing_nearby_beats(name):
    problem = get_problem(name)
    with (files("pymoo_ext.problems") / "data" / f"{name}.csv").open() as file:
        table = np.loadtxt(file, delimiter=",")
    X, front = table[:, 2:], problem.pareto_front(5000)
    span = np.ptp(front, axis=0)
    F, G = problem.evaluate(X)
    assert_allclose(F, table[:, :2], rtol=1e-9)
    assert G.max() <= 0
    assert_array_equal(X, np.clip(X, *problem.bounds()))
    assert farthest(F, front, span) < 3e-4

    random = np.random.default_rng(1)
    X = np.repeat(X, 100, axis=0)
    steps = random.normal(size=X.shape) * 10 ** random.uniform(-5, 0, X.shape)
    F, G = problem.evaluate(np.clip(X + steps * (problem.xu - problem.xl), *problem.bounds()))
    rivals = F[(G <= 0).all(axis=1)] + 1e-5 * span
    assert len(rivals) > 1000
    assert moocore.is_nondominated(np.vstack([front, rivals]))[: len(front)].all()


def test_computed_fronts_end_where_published_ones_do():
    # Deb's cheapest beam; the stiffest has t and b at their bounds.
    assert_allclose(get_problem("welded_beam").ideal_point(), [2.381, 2.1952 / 5000], rtol=2e-4)
    # jMetal's reference front starts at (2772.4, 1298.5) and ends at a stress of 694.7.
    assert_allclose(get_problem("speed_reducer").ideal_point(), [2772.4, 694.7], rtol=3e-4)
