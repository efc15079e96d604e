"""What the HTML report of a study says."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pymoo_ext.study import _html
from pymoo_ext.study._canvas import new_figure
from pymoo_ext.study._results import package_versions
from pymoo_ext.study._run import Run
from pymoo_ext.study._scores import Scores
from pymoo_ext.study._table import Table

if TYPE_CHECKING:
    from pymoo_ext.study._study import Study


def write_report(
    study: "Study", path: Path, title: str, scores: Sequence[Scores], options: Mapping[str, Any]
) -> Path:
    """Write the page. ``options`` are those of ``Scores.table``."""
    sections = {"Overview": _overview(study, scores)}
    for indicator in scores:
        sections.setdefault(f"Indicator: {indicator.name}", []).extend(_tests(indicator, options))
    for problem, runs in study._results.by_problem().items():
        sections[f"Problem: {problem}"] = _problem(study, problem, runs, scores)
    if len(failures := study.failures):
        sections["Failed runs"] = [
            _html.folded(
                f"{row.algorithm} on {row.problem}, seed {row.seed}: {row.error}",
                _html.preformatted(row.traceback),
            )
            for row in failures.itertuples()
        ]
    return _html.write_page(path, title, sections)


def _overview(study: "Study", scores: Sequence[Scores]) -> list[str]:
    rows = [
        (name, runs["problem"].nunique(), len(runs), _range(runs["n_eval"]), runs["time"].mean())
        for name, runs in study.runs.groupby("algorithm", sort=False)
    ]
    header = ["Algorithm", "Problems", "Runs", "Evaluations a run", "Mean seconds a run"]
    versions = package_versions(study._results)
    made_with = ", ".join(f"{package} {' and '.join(seen)}" for package, seen in versions.items())
    return [
        _html.notices([*study.notes, *(note for indicator in scores for note in indicator.notes)]),
        _html.table(Table(header, rows, caption=made_with and f"Run with {made_with}."))
        if rows
        else _html.paragraph("No run has finished."),
    ]


def _range(counts: Any) -> str:
    ends = sorted({counts.min(), counts.max()}) if counts.notna().any() else []
    return " to ".join(f"{count:,.0f}" for count in ends)


def _tests(scores: Scores, options: Mapping[str, Any]) -> list[str]:
    table = scores.table(**options)
    parts = [_html.table(table)]
    if table.data is not None and table.data["outcome"].notna().any():
        caption = "effect is the chance that a run of the algorithm beats a run of the baseline."
        details = _html.table(
            Table.from_frame(table.data.drop(columns="baseline"), caption=caption)
        )
        parts.append(_html.folded("All statistics, p-values and effect sizes", details))
        if len(scores._median_losses()) > 1:
            parts.append(
                _html.figure(
                    scores.plot_ranks(alpha=options.get("alpha", 0.05)),
                    "Ranks of the medians; 1 is best. A bar joins algorithms that the Friedman "
                    "and Nemenyi tests do not tell apart.",
                )
            )
    return parts


def _problem(
    study: "Study", problem: str, runs: Mapping[str, list[Run]], scores: Sequence[Scores]
) -> list[str]:
    scores = [indicator for indicator in scores if problem in indicator._samples]
    rulers = [s._yardsticks[problem] for s in scores if problem in s._yardsticks]
    known = [*(ruler.true_front for ruler in rulers), study._results.true_fronts.get(problem)]
    truth = next((front for front in known if front is not None), None)
    grey = "" if truth is None else " The reference front is grey."
    parts = [
        _html.figure(
            study.plot_fronts(problem, true_front=truth),
            f"The front of each algorithm's median run, by IGD+.{grey}",
        )
    ]
    if next(iter(runs.values()))[0].F.shape[1] == 2:
        parts.append(
            _html.figure(
                study.plot_attainment(problem, true_front=truth),
                "Attainment surfaces: what at least one run, half of the runs and every run reach.",
            )
        )
    # Other tools' results have neither a time nor a history.
    has_history = any(group[0].time is not None for group in runs.values())
    for indicator in scores:
        traced = has_history and problem in indicator._runs
        drawing = new_figure(11 if traced else 5, max(2.8, 1.2 + 0.3 * len(runs)))
        axes = drawing.subplots(1, 1 + traced, squeeze=False)[0]
        indicator.plot_boxes(problem, ax=axes[0])
        caption = f"{indicator.name} of each run, with the median and the quartiles"
        if traced:
            indicator.plot_convergence(problem, ax=axes[1])
        parts.append(_html.figure(drawing, caption + ", at the end and on the way" * traced + "."))
    return parts
