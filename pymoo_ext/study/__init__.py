"""Compare algorithms: run them, store the results, and test, tabulate and plot them."""

from pymoo_ext.study._compare import compare
from pymoo_ext.study._run import Run
from pymoo_ext.study._study import Study

__all__ = ["Run", "Study", "compare"]
