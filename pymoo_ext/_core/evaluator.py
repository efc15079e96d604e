"""pymoo's evaluator, without its per-member bookkeeping."""

from typing import Any

import numpy as np
from pymoo.core.evaluator import Evaluator
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem


class ColumnEvaluator(Evaluator):
    """Evaluates a batch of new individuals as ``Evaluator`` does, and leaves it any other call."""

    def eval(self, problem: Problem, pop: Population, *args: Any, **kwargs: Any) -> Population:
        members = pop.tolist() if isinstance(pop, Population) else []
        plain = members and not args and kwargs.keys() <= {"algorithm"}
        if not plain or any(member.evaluated for member in members):
            return super().eval(problem, pop, *args, **kwargs)

        X = np.array([member.X for member in members])
        out = problem.evaluate(
            X, return_values_of=self.evaluate_values_of, return_as_dictionary=True, **kwargs
        )
        for key, values in out.items():
            if key in ("F", "G", "H"):
                if values.size:
                    for member, row in zip(members, values, strict=True):
                        setattr(member, key, row)
            elif values is not None:
                pop.set(key, values)
        for member in members:
            member.evaluated.update(out)
        if "CV" not in out:
            _cache_violation(members, out)
        self.n_eval += len(members)
        if self.callback:
            self.callback(pop)
        return pop


def _cache_violation(members: list[Individual], out: dict[str, Any]) -> None:
    """Sum the violations at once. Under settings of the user's own, pymoo does it on demand."""
    config = members[0].config
    if config != Individual.default_config() or any(m.config is not config for m in members):
        return
    total = np.zeros((len(members), 1))
    if "G" in out and out["G"].size:
        total += np.maximum(0.0, out["G"] - config["cv_ieq"]["eps"]).sum(axis=1, keepdims=True)
    if "H" in out and out["H"].size:
        excess = np.abs(out["H"]) - config["cv_eq"]["eps"]
        total += np.maximum(0.0, excess).sum(axis=1, keepdims=True)
    for member, row in zip(members, total, strict=True):
        member.CV = row
