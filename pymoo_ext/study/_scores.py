"""One number for each run, and what statistics, tables and plots make of them."""

from math import comb
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from pymoo_ext._checks import Floats, check_bool, check_choice, check_int, check_real
from pymoo_ext.study import _plots, _statistics
from pymoo_ext.study._folder import check_known
from pymoo_ext.study._indicators import Yardstick
from pymoo_ext.study._run import Run
from pymoo_ext.study._statistics import TESTS, Friedman, quantile
from pymoo_ext.study._table import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARKS = {"win": "+", "tie": "=", "loss": "-"}
_STATISTICS = {
    "median": ("iqr", "median (interquartile range)"),
    "mean": ("std", "mean (standard deviation)"),
}


class Scores:
    """One indicator's value for each run. ``Study.score`` gives one; so does any table of runs.

    A run that has no value (NaN, or no feasible point under a distance) counts as infinitely bad.

    Args:
        runs: One row a run, with the columns ``algorithm`` and ``problem``.
        column: The column that holds the scores.
        maximise: Whether larger is better.

    Attributes:
        name: The indicator's name in tables and plots.
        values: A DataFrame with ``algorithm``, ``problem``, ``seed`` (if known) and ``value``.
        basis: For each problem, a phrase that says how a built-in indicator was scaled.
        notes: Reasons to distrust these scores.

    Example:
        >>> runs = pd.DataFrame({"algorithm": list("AAAAABBBBB"), "problem": "p", "t": range(10)})
        >>> Scores(runs, "t").tests()[["algorithm", "p_value", "effect", "outcome"]].round(4)
          algorithm  p_value  effect outcome
        0         B   0.0079     0.0    loss
    """

    def __init__(self, runs: pd.DataFrame, column: str, *, maximise: bool = False) -> None:
        if not isinstance(runs, pd.DataFrame):
            raise TypeError(f"runs must be a DataFrame, got {type(runs).__name__}")
        for needed in ("algorithm", "problem", column):
            if needed not in runs:
                raise ValueError(f"runs must have a column {needed!r}, got {list(runs.columns)}")
        if runs.empty:
            raise ValueError("there are no finished runs to score")
        self.name = str(column)
        self.maximise = check_bool("maximise", maximise)
        self.basis: dict[str, str] = {}
        self.notes: list[str] = []
        value = runs[column].to_numpy(dtype=float, na_value=np.nan)
        self.values = (
            runs.filter(["algorithm", "problem", "seed"])
            .astype({"algorithm": str, "problem": str})
            .assign(value=np.where(np.isnan(value), self._sign * np.inf, value))
            .reset_index(drop=True)
        )
        self._algorithms = list(dict.fromkeys(self.values["algorithm"]))
        self._samples: dict[str, dict[str, Floats]] = {}
        for (problem, algorithm), group in self.values.groupby(
            ["problem", "algorithm"], sort=False
        ):
            self._samples.setdefault(problem, {})[algorithm] = group["value"].to_numpy()
        # Study.score fills these, for the plots that go back to the runs.
        self._yardsticks: dict[str, Yardstick] = {}
        self._runs: dict[str, dict[str, list[Run]]] = {}

    @property
    def _sign(self) -> int:
        """The factor that makes smaller better."""
        return -1 if self.maximise else 1

    def __repr__(self) -> str:
        return str(self.table())

    def _repr_html_(self) -> str:
        return self.table().to_html()

    def summary(self) -> pd.DataFrame:
        """For each problem and algorithm: n_runs, median, iqr, mean, std, best and worst."""
        rows = []
        for problem, samples in self._samples.items():
            for algorithm, sample in samples.items():
                best, worst = np.sort(sample)[:: self._sign][[0, -1]]
                names = {"problem": problem, "algorithm": algorithm, "n_runs": len(sample)}
                rows.append(names | _statistics.summarise(sample) | {"best": best, "worst": worst})
        return pd.DataFrame(rows)

    def tests(
        self,
        baseline: str | None = None,
        *,
        test: str = "rank-sum",
        correction: str | None = "holm",
        alpha: float = 0.05,
    ) -> pd.DataFrame:
        """Test each algorithm against the baseline, on each problem.

        Args:
            baseline: The algorithm that the others are compared with; by default the first.
            test: ``"rank-sum"`` (Wilcoxon, Mann and Whitney), ``"t"`` (Student), or
                ``"adaptive"``, the procedure of Li et al. (2012): Kruskal-Wallis unless both
                samples pass the Kolmogorov-Smirnov test of normality, then ANOVA if they pass
                Levene's test of equal variances and Welch's test if not. Samples with one run
                or an infinite score always get a rank test.
            correction: ``"holm"`` or None. A family is the comparisons on one problem.
            alpha: The level of significance.

        Returns:
            One row a comparison: problem, algorithm, baseline, the test used, p_value,
            p_adjusted, effect (Vargha and Delaney's A12: the chance that a run of the algorithm
            beats a run of the baseline) and the algorithm's outcome: "win", "tie" or "loss".
        """
        baseline = self._baseline(baseline)
        check_choice("test", test, TESTS)
        if correction not in ("holm", None):
            raise ValueError(f"correction must be 'holm' or None, got {correction!r}")
        check_real("alpha", alpha, 0, 1, open_low=True)
        rows = []
        for problem, samples in self._samples.items():
            if baseline not in samples:
                continue
            losses = {name: self._sign * sample for name, sample in samples.items()}
            base = losses.pop(baseline)
            found = [_statistics.two_sample(loss, base, test, alpha) for loss in losses.values()]
            p_values = np.array([p_value for _, p_value, _ in found])
            adjusted = _statistics.holm(p_values) if correction else p_values
            for name, (used, p_value, better), p in zip(losses, found, adjusted, strict=True):
                outcome = "tie" if p >= alpha else "win" if better else "loss"
                effect = _statistics.superiority(losses[name], base)
                rows.append((problem, name, baseline, used, p_value, p, effect, outcome))
        columns = ["problem", "algorithm", "baseline", "test", "p_value", "p_adjusted", "effect"]
        return pd.DataFrame(rows, columns=[*columns, "outcome"])

    def wins(self, baseline: str | None = None, **options: Any) -> pd.DataFrame:
        """Each algorithm's count of win, tie and loss over the problems. Options as ``tests``."""
        return _count(self.tests(baseline, **options))

    def friedman(self, *, alpha: float = 0.05) -> Friedman:
        """Rank the algorithms by their medians, over the problems on which all have runs."""
        check_real("alpha", alpha, 0, 1, open_low=True)
        losses = self._median_losses()
        if len(losses) < 2 or len(self._algorithms) < 2:
            raise ValueError(
                "Friedman ranks need two algorithms and two problems on which all have runs, got "
                f"{len(self._algorithms)} and {len(losses)}"
            )
        return _statistics.friedman(losses, alpha)

    def table(
        self,
        baseline: str | None = None,
        *,
        statistic: str = "median",
        test: str = "rank-sum",
        correction: str | None = "holm",
        alpha: float = 0.05,
        digits: int = 4,
    ) -> Table:
        """A row for each problem and a column for each algorithm, with the tests' outcomes.

        ``statistic`` is ``"median"`` (with the interquartile range) or ``"mean"`` (with the
        standard deviation), and ``digits`` is its number of significant digits. The other
        arguments are those of ``tests``. As CSV, the table is ``summary`` joined with ``tests``.
        """
        spread, phrase = _STATISTICS[check_choice("statistic", statistic, _STATISTICS)]
        check_int("digits", digits)
        baseline = self._baseline(baseline)
        tests = self.tests(baseline, test=test, correction=correction, alpha=alpha)
        data = self.summary().merge(tests, how="left", on=["problem", "algorithm"])
        rows: list[list[str]] = []
        bold = set()
        for problem, group in data.groupby("problem", sort=False):
            cells = dict.fromkeys(self._algorithms, "")
            best = (self._sign * group[statistic]).min()
            for line in group.to_dict("records"):
                centre, mark = line[statistic], _MARKS.get(line["outcome"], "")
                width = f" ({line[spread]:.2g})" if line["n_runs"] > 1 else ""
                cells[line["algorithm"]] = f"{centre:#.{digits}g}".rstrip(".") + f"{width} {mark}"
                if self._sign * centre == best and group[statistic].nunique() > 1:
                    bold.add((len(rows), 1 + self._algorithms.index(line["algorithm"])))
            rows.append([problem, *(cell.strip() for cell in cells.values())])

        low, high = int(data["n_runs"].min()), int(data["n_runs"].max())
        caption = (
            f"{self.name}, {'larger' if self.maximise else 'smaller'} is better: {phrase} of "
            f"{low if low == high else f'{low} to {high}'} run{'s' * (high > 1)}."
        )
        if len(tests):
            counts = {name: "/".join(map(str, row)) for name, *row in _count(tests).itertuples()}
            rows.append(["win/tie/loss", *(counts.get(name, "") for name in self._algorithms)])
            family = "Holm's correction within each problem" if correction else "no correction"
            caption += (
                f" The best is highlighted. +, = and - mean better than, not significantly "
                f"different from, and worse than {baseline} ({TESTS[test]}; {family}; "
                f"level {alpha:g})."
            )
            rivals = len(self._algorithms) - 1 if correction else 1
            if test == "rank-sum" and 2 * rivals / comb(2 * high, high) >= alpha:
                caption += " These are too few runs for this test to find a difference."
        if len(tests) and len(self._median_losses()) > 1:
            ranks = self._median_losses().rank(axis=1).mean()
            rows.append(["mean rank", *(f"{rank:.2f}" for rank in ranks)])
        header = ["Problem", *self._algorithms]
        return Table(header, rows, caption=caption + self._basis_sentences(), bold=bold, data=data)

    def plot_boxes(self, problem: str, *, ax: "Axes | None" = None) -> "Figure":
        """A box for each algorithm on one problem, with each run as a dot."""
        samples = self._samples[check_known("problem", problem, self._samples)]
        return _plots.boxes(samples, self.name, problem, self._algorithms, ax)

    def plot_convergence(self, problem: str, *, ax: "Axes | None" = None) -> "Figure":
        """The median and the quartiles against evaluations, for the runs that have a history."""
        check_known("problem", problem, self._samples)
        if problem not in self._runs:
            raise ValueError("only the scores that Study.score gives can be traced through a run")
        measure = self._yardsticks[problem].rough
        curves = {
            name: [[(n, measure(F)) for n, F in history] for r in runs if (history := r.history)]
            for name, runs in self._runs[problem].items()
        }
        return _plots.convergence(curves, self.name, problem, self._algorithms, self.maximise, ax)

    def plot_ranks(self, *, alpha: float = 0.05, ax: "Axes | None" = None) -> "Figure":
        """The critical-difference diagram (Demšar, 2006) of ``friedman``."""
        return _plots.critical_difference(self.friedman(alpha=alpha), self.name, alpha, ax)

    def _baseline(self, name: str | None) -> str:
        names = self._algorithms
        return names[0] if name is None else check_known("algorithm", name, names)

    def _median_losses(self) -> pd.DataFrame:
        rows = [
            [self._sign * quantile(samples[name], 0.5) for name in self._algorithms]
            for samples in self._samples.values()
            if len(samples) == len(self._algorithms)
        ]
        return pd.DataFrame(rows, columns=self._algorithms)

    def _basis_sentences(self) -> str:
        groups: dict[str, list[str]] = {}
        for problem, basis in self.basis.items():
            groups.setdefault(basis, []).append(problem)
        if len(groups) == 1:
            return f" Objectives: {next(iter(groups))}."
        return "".join(f" {', '.join(names)}: {basis}." for basis, names in groups.items())


def _count(tests: pd.DataFrame) -> pd.DataFrame:
    counts = {
        name: [int((group["outcome"] == outcome).sum()) for outcome in _MARKS]
        for name, group in tests.groupby("algorithm", sort=False)
    }
    return pd.DataFrame.from_dict(counts, orient="index", columns=list(_MARKS))
