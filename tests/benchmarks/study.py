"""How a study scales with processes, and with stored runs: python -m tests.benchmarks.study."""

import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.problems.multi.zdt import ZDT1

from pymoo_ext.study import Study, compare
from tests.benchmarks.timing import best_time, print_table


class Costly(ZDT1):
    """Each batch keeps a core busy for a tenth of a second."""

    def _evaluate(self, x, out, *args, **kwargs):
        until = time.thread_time() + 0.1
        while time.thread_time() < until:
            pass
        super()._evaluate(x, out, *args, **kwargs)


def processes(n_runs=40):
    """Runs of one second each, with the start of the worker processes counted in."""
    study = partial(compare, {"NSGA2": NSGA2(20)}, {"costly": Costly()}, ("n_gen", 10))
    one, two = (
        best_time(partial(study, seeds=n_runs, n_jobs=n_jobs, progress=False), repeats=1)[0]
        for n_jobs in (1, 2)
    )
    yield n_runs, one, two, one / two


def fill(out, n_problems):
    """Five algorithms with 25 runs of 100 points on each problem."""
    rng, study = np.random.default_rng(1), Study(out)
    for problem in range(n_problems):
        for algorithm in "ABCDE":
            x = np.sort(rng.random((25, 100)))
            fronts = np.stack([x, 1 - np.sqrt(x) + rng.random((25, 1)) / 10], axis=2)
            study.add(algorithm, f"problem {problem}", fronts)


def load_and_tabulate(out, times):
    for _ in range(times):
        study = Study.load(out)
        tables = [study.runs, *(str(study.score(name).table()) for name in ("hv", "igd+"))]
    return tables


def stored_runs():
    with tempfile.TemporaryDirectory() as scratch:
        seconds = []
        for n_problems in (4, 40):
            out = Path(scratch, str(n_problems))
            fill(out, n_problems)
            # Timings of equal length meet the same noise, so the small study is read ten times.
            times = 40 // n_problems
            seconds.append(best_time(partial(load_and_tabulate, out, times))[0] / times)
        yield *seconds, seconds[1] / seconds[0]


if __name__ == "__main__":
    print_table(["Runs", "One process (s)", "Two processes (s)", "Speed-up"], processes())
    print_table(["Load and tabulate 500 runs (s)", "5,000 runs (s)", "Ratio"], stored_runs())
