"""Test problems that pymoo lacks, and offline fronts for those it has."""

from pymoo_ext.problems._cec2007 import CEC2007
from pymoo_ext.problems._curved import Convex50, Convex60, Deb24, Deb52
from pymoo_ext.problems._engineering import SpeedReducer
from pymoo_ext.problems._fda import FDA1, FDA2, FDA3
from pymoo_ext.problems._registry import get_problem, problem_names
from pymoo_ext.problems._uf import UF1, UF2, UF3, UF4, UF5, UF6, UF7, UF8, UF9, UF10

__all__ = [
    "CEC2007",
    "FDA1",
    "FDA2",
    "FDA3",
    "UF1",
    "UF2",
    "UF3",
    "UF4",
    "UF5",
    "UF6",
    "UF7",
    "UF8",
    "UF9",
    "UF10",
    "Convex50",
    "Convex60",
    "Deb24",
    "Deb52",
    "SpeedReducer",
    "get_problem",
    "problem_names",
]
