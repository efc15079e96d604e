"""Write pymoo_ext/problems/data/cec2007.json. Needs the packages optproblems and diversipy.

Run as ``python -m tests.problems.copy_cec2007_constants``.
"""

import json
from pathlib import Path

import numpy as np

FIELDS = {
    "xl": "min_bounds",
    "xu": "max_bounds",
    "shift": "o",
    "margin": "d",
    "slope": "lambdas",
    "rotation": "rotation_matrix",
}


def main():
    from optproblems.cec2007 import CEC2007

    constants = {
        type(problem).__name__.lower(): {
            ours: np.asarray(getattr(problem, theirs), dtype=float).tolist()
            for ours, theirs in FIELDS.items()
            if hasattr(problem, theirs)
        }
        for problem in CEC2007(is_orig_behavior=True)
        if hasattr(problem, "lambdas")
    }
    lines = [f"{json.dumps(name)}: {json.dumps(values)}" for name, values in constants.items()]
    target = Path(__file__).parents[2] / "pymoo_ext" / "problems" / "data" / "cec2007.json"
    target.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
