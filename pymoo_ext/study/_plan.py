"""From the arguments of ``compare`` to jobs, checked against what the folder already holds."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from pathlib import Path
from typing import Any

from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem
from pymoo.core.termination import Termination
from pymoo.util.misc import termination_from_tuple

from pymoo_ext._checks import check_int, check_real
from pymoo_ext.study._fingerprint import describe, differences
from pymoo_ext.study._folder import Folder, check_name, write_json
from pymoo_ext.study._isolation import offline, seeded
from pymoo_ext.study._true_front import true_front
from pymoo_ext.study._worker import Job

_MAX_DIFFERENCES = 8


def check_seeds(seeds: Any) -> list[int]:
    """The seeds 1 to ``seeds`` for a count, or those of an iterable."""
    if isinstance(seeds, Integral) or not isinstance(seeds, Iterable):
        return list(range(1, check_int("seeds", seeds) + 1))
    chosen = [check_int("each of seeds", seed, 0) for seed in seeds]
    if not chosen:
        raise ValueError("seeds must hold at least one seed, got none")
    seed, count = Counter(chosen).most_common(1)[0]
    if count > 1:
        raise ValueError(f"seeds must all differ, got {seed} {count} times")
    return chosen


def make_jobs(algorithms: Any, problems: Any, termination: Any) -> list[Job]:
    """One job for each algorithm on each problem."""
    for kind, given in (("algorithm", algorithms), ("problem", problems)):
        if not isinstance(given, Mapping):
            raise TypeError(f"{kind}s must be a dict {{name: {kind}}}, got {given!r}")
        if not given:
            raise ValueError(f"{kind}s must hold at least one {kind}, got none")
        for name in given:
            check_name(kind, name)
    jobs = []
    for problem_name, problem in problems.items():
        _require(f"problem {problem_name!r}", problem, Problem)
        budget = _termination(_for_problem("termination", termination, problem_name, problem))
        for name, given in algorithms.items():
            algorithm = _for_problem(f"algorithm {name!r}", given, problem_name, problem)
            _require(f"algorithm {name!r}", algorithm, Algorithm)
            if algorithm.problem is not None:
                raise ValueError(f"algorithm {name!r} is already set up or run. Give a new one.")
            jobs.append(Job(name, problem_name, algorithm, problem, budget))
    return jobs


def _require(what: str, value: Any, kind: type) -> None:
    if not isinstance(value, kind):
        hint = " (a class: call it to make an instance)" if isinstance(value, type) else ""
        raise TypeError(f"{what} must be a pymoo {kind.__name__}, got {value!r}{hint}")


def _for_problem(what: str, value: Any, name: str, problem: Problem) -> Any:
    if isinstance(value, Mapping):
        if name not in value:
            raise ValueError(f"{what} is given by problem, and has no entry for {name!r}")
        value = value[name]
    if callable(value) and not isinstance(value, type | Algorithm | Termination):
        with seeded(0), offline():
            return value(problem)
    return value


def _termination(value: Any) -> Termination:
    message = f'termination must be a Termination or a tuple such as ("n_gen", 200), got {value!r}'
    if not isinstance(value, Termination | tuple | list):
        raise TypeError(message)
    if not isinstance(value, Termination) and value and str(value[0]).startswith("n_"):
        if len(value) != 2:
            raise ValueError(message)
        check_real(f"the {value[0]} of termination", value[1], 1)
    try:
        return termination_from_tuple(value)
    except Exception as error:
        raise ValueError(f"{message}: {error}") from None


def register(folder: Folder, jobs: Sequence[Job], accept_changes: bool) -> None:
    """Record the jobs' settings. Nothing is written if any contradict those of stored runs."""
    documents: dict[Path, dict[str, Any]] = {}
    for name, problem in {job.problem_name: job.problem for job in jobs}.items():
        documents[folder.problem_file(name)] = _problem_record(
            folder, name, problem, accept_changes
        )
    for job in jobs:
        names = (job.algorithm_name, job.problem_name)
        documents[folder.settings_file(*names)] = _pair_record(folder, job, accept_changes)
    folder.enrol((job.algorithm_name for job in jobs), (job.problem_name for job in jobs))
    for path, document in documents.items():
        write_json(path, document)


def _problem_record(folder: Folder, name: str, problem: Problem, accept: bool) -> dict[str, Any]:
    settings, stored = describe(problem), folder.read_problem(name)
    place = folder.problem_file(name).parent
    has_runs = any(place.glob("*/seed-*.npz"))
    if stored is not None and has_runs and stored["n_obj"] != problem.n_obj:
        raise ValueError(
            f"problem {name!r} has {problem.n_obj} objectives, and its stored runs have "
            f"{stored['n_obj']}. Give it another name."
        )
    if stored is None:
        changes = ["the record of its settings is missing"]
    elif stored["settings"] is None:  # Only other tools' results so far.
        changes = []
    else:
        changes = list(differences(stored["settings"], settings, "problem"))
        if not changes:
            return stored
    if changes and has_runs and not accept:
        raise _refusal(f"problem {name!r}", changes, place)
    front = true_front(problem)
    return {
        "name": name,
        "n_obj": int(problem.n_obj),
        "settings": settings,
        "front": None if front is None else front.tolist(),
    }


def _pair_record(folder: Folder, job: Job, accept: bool) -> dict[str, Any]:
    names = (job.algorithm_name, job.problem_name)
    what = f"algorithm {job.algorithm_name!r} on problem {job.problem_name!r}"
    record = {
        "algorithm": job.algorithm_name,
        "problem": job.problem_name,
        "settings": describe(job.algorithm),
        "termination": describe(job.termination),
    }
    if not folder.seeds(*names):
        return record
    stored = folder.read_settings(*names)
    if stored is None:
        changes = ["the record of its settings is missing"]
    elif stored["settings"] is None:
        raise ValueError(f"{what} holds another tool's results. Give it another name.")
    else:
        changes = [
            *differences(stored["settings"], record["settings"], "algorithm"),
            *differences(stored["termination"], record["termination"], "termination"),
        ]
        if not changes:
            return stored
    if not accept:
        raise _refusal(what, changes, folder.pair(*names))
    return record


def _refusal(what: str, changes: list[str], place: Path) -> ValueError:
    lines = changes[:_MAX_DIFFERENCES]
    if len(changes) > len(lines):
        lines.append(f"and {len(changes) - len(lines)} more")
    return ValueError(
        f"{what} has stored runs with other settings:\n  " + "\n  ".join(lines) + "\n"
        f"Give it another name, use another folder, or delete {place} to run it afresh. "
        "If the change cannot affect results, pass accept_changes=True."
    )
