"""Whole runs against stock pymoo, and against pygmo's C++ NSGA-II as the limit to aim at."""

import os
import subprocess
import sys
import tempfile
from functools import partial

import pygmo
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

from pymoo_ext import algorithms
from pymoo_ext.pareto import crowding_prune
from pymoo_ext.survival import HypervolumeSurvival
from tests.benchmarks.timing import best_time, mean_times, print_table
from tests.slow import sphere

ZDT1 = get_problem("zdt1")

FIRST_RUN = """
import time
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo_ext import algorithms
start = time.perf_counter()
for name in {names}:
    minimize(get_problem("dtlz2"), getattr(algorithms, name)(), ("n_gen", 20), seed=1)
print(time.perf_counter() - start)
"""


def run(problem, algorithm, termination):
    """A whole run to be timed, with the compiling done."""
    minimize(problem, algorithm, ("n_gen", 2), seed=1)
    return partial(minimize, problem, algorithm, termination, seed=1)


def pygmo_run(size):
    pop = pygmo.population(pygmo.zdt(1, 30), size, seed=1)
    pygmo.algorithm(pygmo.nsga2(gen=20_000 // size - 1, seed=1)).evolve(pop)


def on_zdt1():
    """20,000 evaluations with 100 members, and with ten times as many."""
    ours = sorted(algorithms.__all__)
    kinds = [NSGA2, *(getattr(algorithms, name) for name in ours)]

    def times(size, rounds):
        runs = [run(ZDT1, kind(pop_size=size), ("n_eval", 20_000)) for kind in kinds]
        return mean_times([partial(pygmo_run, size), *runs], rounds)

    few, many = times(100, 7), times(1000, 3)
    names = ["pygmo's NSGA-II", "stock NSGA2", *(f"`{name}`" for name in ours)]
    for name, small, large in zip(names, few, many, strict=True):
        yield name, small, few[1] / small, small / few[0], large / small, many[1] / large


def against_peers():
    def row(ours, peer, task, problem, termination, rounds=3):
        runs = [run(problem, algorithm, termination) for _, algorithm in (ours, peer)]
        own, other = mean_times(runs, rounds)
        return f"`{ours[0]}`", peer[0], task, own, other, other / own

    dtlz2 = get_problem("dtlz2", n_var=12)
    task = "DTLZ2, 3 objectives, 300 generations"
    portfolio, sms = ("PortfolioEMOA", algorithms.PortfolioEMOA()), ("SMSEMOA", SMSEMOA())
    yield row(portfolio, ("NSGA2", NSGA2()), task, dtlz2, ("n_gen", 300), 15)
    yield row(("DNMOEAHI", algorithms.DNMOEAHI()), sms, task, dtlz2, ("n_gen", 300))

    moead = "MOEAD", MOEAD(get_reference_directions("das-dennis", 2, n_partitions=99))
    task = "ZDT1, 20,000 evaluations"
    yield row(("MOEADDE", algorithms.MOEADDE()), moead, task, ZDT1, ("n_eval", 20_000), 2)

    five = get_problem("dtlz2", n_var=14, n_obj=5)
    front = minimize(five, algorithms.DNMOEAHI(), ("n_gen", 100), seed=1).X
    ours = (
        "SMSEMOA(survival=HypervolumeSurvival())",
        SMSEMOA(sampling=front, survival=HypervolumeSurvival()),
    )
    task = "DTLZ2, 5 objectives, 4 generations from a non-dominated population"
    yield row(ours, ("SMSEMOA", SMSEMOA(sampling=front)), task, five, ("n_gen", 4), 1)


def many_objectives():
    """Table 8 of Li et al. (2012): 100 members and 300 generations."""
    for name in ("dtlz2", "dtlz5"):
        problems = [get_problem(name, n_var=m + 9, n_obj=m) for m in (4, 5, 6)]
        yield (
            name.upper(),
            *(best_time(run(p, algorithms.DNMOEAHI(), ("n_gen", 300)), 1)[0] for p in problems),
        )


def compiling():
    """In new processes, with an empty cache and then with the cache that the first one left."""
    for label, names in [
        ("HDPC", ["HDPC"]),
        ("PortfolioEMOA", ["PortfolioEMOA"]),
        ("every algorithm", algorithms.__all__),
    ]:
        with tempfile.TemporaryDirectory() as cache:
            command = [sys.executable, "-c", FIRST_RUN.format(names=names)]
            env = {**os.environ, "NUMBA_CACHE_DIR": cache}
            yield label, *(float(subprocess.check_output(command, env=env)) for _ in range(2))


def pruning():
    for n in (2000, 20_000):
        F = sphere(n, 3)
        yield n, 1000 * best_time(lambda F=F: crowding_prune(F, len(F) // 2))[0]


if __name__ == "__main__":
    print_table(
        [
            "Algorithm",
            "Seconds",
            "Times faster than NSGA2",
            "Times pygmo's time",
            "Growth at 1,000 members",
            "Times faster there",
        ],
        on_zdt1(),
    )
    print_table(["Ours", "Stock", "Task", "Ours (s)", "Stock (s)", "Times faster"], against_peers())
    print_table(["DNMOEAHI (s)", "4 objectives", "5", "6"], many_objectives())
    print_table(["20 generations of", "First process (s)", "Second (s)"], compiling())
    print_table(["Points halved by crowding_prune", "ms"], pruning())
