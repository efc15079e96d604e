"""Write the optimal designs of the welded beam and the speed reducer to pymoo_ext/problems/data.

The ε-constraint method: the least f1 under a cap on f2, by SLSQP from several starts. The gap
between two designs is halved until the design in the middle lies on the line that joins them.

Run as ``python -m tests.problems.compute_fronts``.
"""

from pathlib import Path

import numpy as np
from scipy.optimize import minimize

from pymoo_ext.problems import get_problem

# Both are shares of the front's range.
TOLERANCE, LONGEST_GAP = 2e-6, 0.05
# SLSQP may overstep a constraint by a rounding error, so it is asked to stay just inside.
MARGIN = 1e-10


class Solver:
    """Works on the unit cube, with every function divided by its typical size."""

    def __init__(self, problem):
        self.problem = problem
        self.random = np.random.default_rng(1)
        sample = self.values(self.random.random((1000, problem.n_var)))
        self.scale = np.median(np.abs(sample), axis=0)

    def design(self, u):
        xl, xu = self.problem.bounds()
        return np.clip(xl + u * (xu - xl), xl, xu)

    def values(self, u):
        return np.hstack(self.problem.evaluate(self.design(u)))

    def least(self, objective, cap, guesses, n_random):
        """The feasible point with the least value of one objective, given f2 <= cap."""

        def slack(u):
            values = self.values(u)
            return np.append(-values[2:] / self.scale[2:] - MARGIN, 1 - values[1] / cap)

        ends = [
            minimize(
                lambda u: self.values(u)[objective] / self.scale[objective],
                start,
                method="SLSQP",
                bounds=[(0, 1)] * self.problem.n_var,
                constraints={"type": "ineq", "fun": slack},
                options={"ftol": 1e-13, "maxiter": 100},
            ).x
            for start in [*guesses, *self.random.random((n_random, self.problem.n_var))]
        ]
        feasible = [u for u in [*ends, *guesses] if slack(u).min() >= -MARGIN / 2]
        return min(feasible, key=lambda u: self.values(u)[objective])

    def between(self, cheap, dear, span):
        """The designs to put between two optimal ones, in order of f1."""
        first, last = self.values(np.array([cheap, dear]))[:, :2]
        middle = self.least(0, (first[1] + last[1]) / 2, [dear], 2)
        chord, offset = (last - first) / span, (self.values(middle)[:2] - first) / span
        length = np.linalg.norm(chord)
        if length < LONGEST_GAP and abs(np.linalg.det([chord, offset])) <= TOLERANCE * length:
            return []
        return [*self.between(cheap, middle, span), middle, *self.between(middle, dear, span)]


def optimal_designs(problem):
    solver = Solver(problem)
    cheap, dear = (solver.least(objective, np.inf, [], 20) for objective in (0, 1))
    dear = solver.least(0, solver.values(dear)[1], [dear], 5)
    span = np.ptp(solver.values(np.array([cheap, dear]))[:, :2], axis=0)
    X = solver.design(np.array([cheap, *solver.between(cheap, dear, span), dear]))
    return np.hstack([problem.evaluate(X)[0], X])


def main():
    folder = Path(__file__).parents[2] / "pymoo_ext" / "problems" / "data"
    for name in ("welded_beam", "speed_reducer"):
        table = optimal_designs(get_problem(name))
        header = ",".join(["f1", "f2", *(f"x{i}" for i in range(1, table.shape[1] - 1))])
        np.savetxt(folder / f"{name}.csv", table, fmt="%.13g", delimiter=",", header=header)


if __name__ == "__main__":
    main()
