"""Small problems and studies that the tests, and the processes they start, share."""

import os
import time
from pathlib import Path

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.core.callback import Callback
from pymoo.core.problem import Problem

from pymoo_ext.study import compare

# Names that mean something in a path, a page, a table, a spreadsheet or a plot.
AWKWARD = [
    "../x",
    "a/b\\c",
    "CON",
    "con",
    "x" * 300,
    "paε-ü",
    "<script>alert(1)</script>",
    "=1+1",
    "_$x^$",
    "[a]|*b*&50%",
]


class Slope(Problem):
    """Its front is the line from (0, 1) to (1, 0), which it does not tell.

    The version-1 folder was run on this class, so its code must stay as it is.
    """

    def __init__(self, weights=(1.0, 1.0), xu=1.0, **kwargs):
        super().__init__(n_var=3, n_obj=2, xl=0.0, xu=xu, **kwargs)
        self.weights = np.array(weights)

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = np.column_stack([x[:, 0], 1 - x[:, 0] + x[:, 1:] @ self.weights[:2]])


class Witness(Callback):
    """Slows a run down, and leaves a file named after the process that makes it."""

    def __init__(self, folder, pause):
        super().__init__()
        self.folder, self.pause = str(folder), pause

    def notify(self, algorithm):
        Path(self.folder, f"{os.getpid()}.pid").touch()
        time.sleep(self.pause)
        while algorithm.seed == 20 and Path(self.folder, "hold").exists():
            time.sleep(0.01)


def quick(algorithms=None, problems=None, termination=("n_gen", 3), **options):
    algorithms = {"A": NSGA2(8)} if algorithms is None else algorithms
    problems = {"slope": Slope()} if problems is None else problems
    options = {"seeds": 2, "n_jobs": 1, "progress": False, **options}
    return compare(algorithms, problems, termination, **options)


def watched(out, scratch, pause=0.01, **options):
    """Forty runs. The last two cannot finish while ``scratch`` has a file named "hold"."""
    algorithms = {
        cls.__name__: cls(8, callback=Witness(scratch, pause)) for cls in (NSGA2, SMSEMOA)
    }
    return quick(algorithms, termination=("n_gen", 2), seeds=20, out=out, **options)


def numbers(study):
    """Everything in a study that its seeds determine."""
    return {
        (run.algorithm, run.problem, run.seed): (
            run.X.tolist(),
            run.F.tolist(),
            run.CV.tolist(),
            [(n_eval, front.tolist()) for n_eval, front in run.history],
        )
        for run in study
    }


def files(out):
    """Each run file and its bytes. They hold the time taken, so a repeated run changes them."""
    return {path: path.read_bytes() for path in Path(out).rglob("seed-*.npz")}
