"""A paper's tables and claims, with our scores filled in."""

import csv
import json
from dataclasses import dataclass, fields
from functools import cache
from typing import Any

from pymoo_ext.study.papers._claims import Claim
from pymoo_ext.study.papers._measures import Scorer, goal, limit
from pymoo_ext.study.papers._setup import read_data
from pymoo_ext.study.papers._verdicts import NOT_COMPARABLE, QUOTED, Cell


@dataclass(frozen=True)
class Published:
    """What a paper reports. ``tables`` has each one's title, and perhaps a note on reading it."""

    citation: str
    notes: list[str]
    tables: dict[str, dict[str, Any]]
    claims: list[Claim]
    cells: list[Cell]


def load_published(name: str) -> Published:
    document = json.loads(read_data("published", f"{name}.json"))
    keys = {field.name for field in fields(Cell)}
    rows = csv.DictReader(read_data("published", f"{name}.csv").splitlines())
    cells = [Cell(**{key: row[key] for key in keys & row.keys()}) for row in rows]  # type: ignore[arg-type]
    for cell in cells:
        table = document["tables"][cell.table]
        if cell.algorithm in table.get("quoted", ()):
            cell.exempt = QUOTED
        elif not table.get("comparable", True):
            cell.exempt = NOT_COMPARABLE
    claims = [Claim(**claim) for claim in document.pop("claims")]
    return Published(claims=claims, cells=cells, **document)


def fill_in(published: Published, scorer: Scorer) -> None:
    """Give each cell our scores, and what its verdict needs to know of the problem."""
    cases = scorer.setup.cases
    bound = cache(lambda measure, problem: limit(measure, cases[problem]))
    for cell in published.cells:
        cell.values = scorer(cell.measure, cell.problem, cell.algorithm)
        if (case := cases.get(cell.problem)) is not None:
            cell.paper_runs = case.paper_runs
            cell.goal = goal(cell.measure, cell.algorithm, case)
            cell.limit = bound(cell.measure, cell.problem)
        elif cell.measure == "divisions":  # A formula, which any difference gets wrong.
            cell.goal = float(cell.mean)
