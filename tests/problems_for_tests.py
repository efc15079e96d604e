"""Small problems of the kinds that users bring."""

import numpy as np
from pymoo.core.problem import ElementwiseProblem, Problem
from pymoo.core.variable import Choice, Integer, Real
from pymoo.problems.dyn import DynamicProblem


class Bowl(Problem):
    """Squared distances to the corners of a simplex. It keeps every batch that it is given."""

    def __init__(self, n_var=4, n_obj=2, xl=-2.0, xu=2.0, **kwargs):
        super().__init__(n_var=n_var, n_obj=n_obj, xl=xl, xu=xu, **kwargs)
        self.batches = []

    def _evaluate(self, X, out, *args, **kwargs):
        self.batches.append(X.copy())
        out["F"] = ((X[:, None] - np.eye(self.n_obj, self.n_var)) ** 2).sum(axis=2)

    @property
    def evaluated(self):
        return np.vstack(self.batches)


class Constrained(Bowl):
    """The unconstrained front is infeasible, and so is most of the box."""

    def __init__(self, limit=1.0):
        super().__init__(n_ieq_constr=1, n_eq_constr=1)
        self.limit = limit

    def _evaluate(self, X, out, *args, **kwargs):
        super()._evaluate(X, out)
        out["G"] = self.limit - X[:, 2]
        out["H"] = np.minimum(X[:, 3], 0)


class Failing(Bowl):
    """Fails in three ways, over a share of the box, with values that would otherwise win."""

    def __init__(self, beyond=0.5):
        super().__init__(n_ieq_constr=1)
        self.beyond = beyond

    def _evaluate(self, X, out, *args, **kwargs):
        super()._evaluate(X, out)
        out["G"] = np.zeros(len(X))
        fails, way = X[:, 3] > self.beyond, np.digitize(X[:, 2], [-0.5, 0.5])
        out["F"][fails] = np.array([[-1, np.nan], [-np.inf, 0], [-1, -1]])[way[fails]]
        out["G"][fails & (way == 2)] = np.nan


class Drifting(Bowl, DynamicProblem):
    """A dynamic problem with no clock, which gets worse at every ``tic``."""

    offset = 0.0

    def tic(self):
        self.offset += 1.0

    def _evaluate(self, X, out, *args, **kwargs):
        super()._evaluate(X, out)
        out["F"] += self.offset


class Mixed(ElementwiseProblem):
    def __init__(self):
        variables = {
            "x": Real(bounds=(0, 1)),
            "n": Integer(bounds=(0, 5)),
            "kind": Choice(options=["plain", "heavy"]),
        }
        super().__init__(vars=variables, n_obj=2)

    def _evaluate(self, X, out, *args, **kwargs):
        out["F"] = [X["x"] + X["n"], 6 - X["x"] - X["n"] + (X["kind"] == "heavy")]
