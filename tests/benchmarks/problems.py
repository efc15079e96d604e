"""Problems, fronts and indicators against Platypus and pymoo.

Run as ``python -m tests.benchmarks.problems``.
"""

from functools import partial

import numpy as np
import platypus
from pymoo.indicators.gd import GD
from pymoo.problems import get_problem as get_pymoo_problem

from pymoo_ext.indicators import Convergence, Coverage
from pymoo_ext.problems import get_problem, problem_names
from tests.benchmarks.timing import best_time, print_table


def evaluate_in_platypus(problem, X):
    for x in X.tolist():
        solution = platypus.Solution(problem)
        solution.variables[:] = x
        solution.evaluate()


def evaluation_rows():
    """A loop over points would make 100 points cost about 100 times as much as one."""
    for name in problem_names():
        if name.startswith(("zdt", "dtlz", "wfg", "welded")):
            continue
        problem = get_problem(name)
        X = np.random.default_rng(1).uniform(*problem.bounds(), (100, problem.n_var))
        one, hundred = (best_time(partial(problem.evaluate, x), 20)[0] for x in (X[:1], X))
        ratio = "-"
        if name.startswith("uf"):
            peer = getattr(platypus, name.upper())()
            ratio = best_time(partial(evaluate_in_platypus, peer, X))[0] / hundred
        yield name, 1e3 * hundred, hundred / one, ratio


def front_rows():
    """Each is timed once, since a second call would be answered from a cache."""
    for name in ("wfg1", "wfg2", "wfg4"):
        ours, front = best_time(get_problem(name, 24, 3).pareto_front, 1)
        theirs, stock = best_time(get_pymoo_problem(name, 24, 3).pareto_front, 1)
        yield name, len(front), ours, len(stock), theirs


def coverage_by_matrix(A, B):
    return ((A[:, None] <= B).all(axis=2) & (A[:, None] < B).any(axis=2)).any(axis=0).mean()


def indicator_rows():
    problem = get_problem("dtlz2")
    pf, F = problem.pareto_front(10_000), problem.pareto_front(1000) * 1.01
    for name, ours, peer, theirs in (
        ("Convergence", lambda: Convergence(pf)(F), "pymoo's GD", lambda: GD(pf)(F)),
        (
            "Coverage",
            lambda: Coverage(F)(pf),
            "NumPy, all pairs",
            lambda: coverage_by_matrix(pf, F),
        ),
    ):
        (our_time, score), (their_time, expected) = best_time(ours), best_time(theirs)
        np.testing.assert_allclose(score, expected)
        yield name, 1e3 * our_time, peer, their_time / our_time


def main():
    header = ["Problem", "100 points (ms)", "100 points / 1 point", "Platypus / ours"]
    print_table(header, evaluation_rows())
    header = ["Front", "Our points", "Ours (s)", "pymoo's points", "pymoo (s)"]
    print_table(header, front_rows())
    header = ["1,000 points against 10,000", "Ours (ms)", "Peer", "Peer / ours"]
    print_table(header, indicator_rows())


if __name__ == "__main__":
    main()
