"""The problems, budgets and reference points on which PortfolioEMOA is measured."""

from typing import NamedTuple

from pymoo.core.problem import Problem

from pymoo_ext.problems import get_problem


class Case(NamedTuple):
    problem: Problem
    n_eval: int
    ref_point: tuple | None = None  # None: as Study.score has it


# Local fronts, coupled variables, curved Pareto sets, shifts and rotations, and constraints.
ABLATION = ["ZDT4", "DTLZ3", "DTLZ5", "WFG1", "WFG3", "WFG6", "UF2", "UF3", "UF7", "UF9"]
ABLATION += ["SYMPART", "S_ZDT1", "R_ZDT4", "c1dtlz3", "dascmop4", "dascmop6"]


def li2012():
    """The 31 problems of Li et al. (2012), with its Tables 2 and 3."""
    cases = {f"ZDT{i}": Case(get_problem(f"zdt{i}"), 20_000, (2, 2)) for i in (1, 2, 3, 4, 6)}
    for i in range(1, 8):
        n_var = {1: 7, 7: 22}.get(i, 12)
        ref_point = {1: (1, 1, 1), 7: (2, 2, 7)}.get(i, (2, 2, 2))
        cases[f"DTLZ{i}"] = Case(get_problem(f"dtlz{i}", n_var=n_var), 30_000, ref_point)
    for i in range(1, 10):
        cases[f"WFG{i}"] = Case(get_problem(f"wfg{i}", n_var=24, n_obj=3, k=4), 30_000, (3, 5, 7))
    for i in range(1, 11):
        n_eval, ref_point = (30_000, (2, 2)) if i < 8 else (50_000, (2, 2, 2))
        cases[f"UF{i}"] = Case(get_problem(f"uf{i}"), n_eval, ref_point)
    return cases


def constrained():
    cases = {name: Case(get_problem(name), 20_000) for name in ("welded_beam", "speed_reducer")}
    for name, n_var in [("c1dtlz1", 7), ("c1dtlz3", 12), ("c2dtlz2", 12), ("c3dtlz4", 7)]:
        cases[name] = Case(get_problem(name, n_var=n_var, n_obj=3), 30_000)
    cases["c3dtlz1"] = Case(get_problem("c3dtlz1", n_var=7, n_obj=3), 30_000)
    for i in range(1, 10):
        cases[f"dascmop{i}"] = Case(get_problem(f"dascmop{i}", 8), 30_000)
    return cases


def elsewhere():
    """Shifted and rotated problems, and the ends of the ranges of size and budget."""
    names = ["oka2", "sympart", "s_zdt1", "s_zdt4", "r_zdt4", "s_zdt6", "s_dtlz2", "r_dtlz2"]
    cases = {}
    for name in names:
        problem = get_problem(f"cec2007_{name}")
        # Where no algorithm comes near the front, only the competition's bounds tell them apart.
        is_far = name in ("s_zdt4", "r_zdt4", "s_zdt6", "r_dtlz2")
        ref_point = tuple(problem.objective_bounds[1]) if is_far else None
        cases[name.upper()] = Case(problem, 10_000, ref_point)
    cases["Deb24, 2 variables"] = Case(get_problem("deb24"), 5000)
    cases["Kursawe"] = Case(get_problem("kursawe"), 5000)
    cases["ZDT3, 200 variables"] = Case(get_problem("zdt3", n_var=200), 20_000)
    cases["WFG4, 5 objectives"] = Case(get_problem("wfg4", n_obj=5), 5000)
    cases["DTLZ2, 10 objectives"] = Case(get_problem("dtlz2", n_var=19, n_obj=10), 5000)
    return cases
