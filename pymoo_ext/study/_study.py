"""A study's results."""

from collections.abc import Iterator

import pandas as pd

from pymoo_ext.study._folder import Folder, PathLike
from pymoo_ext.study._results import notes, read_results
from pymoo_ext.study._run import Run


class Study:
    """The stored runs of a comparison."""

    @classmethod
    def _of(cls, folder: Folder) -> "Study":
        study = cls.__new__(cls)
        study._results = read_results(folder)
        return study

    @classmethod
    def load(cls, out: PathLike) -> "Study":
        """Read the study in the folder ``out``."""
        return cls._of(Folder(out))

    def __iter__(self) -> Iterator[Run]:
        return iter(self._results.runs.values())

    def run(self, algorithm: str, problem: str, seed: int) -> Run:
        """One run."""
        return self._results.runs[algorithm, problem, seed]

    @property
    def notes(self) -> list[str]:
        """What could make the comparison misleading."""
        return notes(self._results)

    @property
    def runs(self) -> pd.DataFrame:
        """One row a finished run."""
        rows = [(r.algorithm, r.problem, r.seed, r.n_eval, r.time, len(r.front)) for r in self]
        return pd.DataFrame(
            rows, columns=["algorithm", "problem", "seed", "n_eval", "time", "n_points"]
        )
