"""Sampled fronts, and ways to offer them to an archive."""

import moocore
import numpy as np
import platypus
from pymoo.core.population import Population

from pymoo_ext.archives import (
    EpsilonArchive,
    ImplicitEpsilonArchive,
    ImplicitPaEpsilonArchive,
    PaEpsilonArchive,
)

EPSILON_ARCHIVES = [
    EpsilonArchive,
    ImplicitEpsilonArchive,
    PaEpsilonArchive,
    ImplicitPaEpsilonArchive,
]

# f2 as a function of f1, and the least f1.
CURVES = {
    "zdt1": (lambda f: 1 - np.sqrt(f), 0),
    "zdt2": (lambda f: 1 - f**2, 0),
    "zdt3": (lambda f: 1 - np.sqrt(f) - f * np.sin(10 * np.pi * f), 0),
    "deb24": (lambda f: 1 - f**0.25, 0),
    "deb52": (lambda f: 1 - f**10, 0.179609),
    "line": (lambda f: 1 - f, 0),
    "knee": (lambda f: 1e-3 / (f + 1e-3), 0),
}


def curve(name, n):
    """The non-dominated points among n equal steps of f1."""
    f2, start = CURVES[name]
    f1 = np.linspace(start, 1, n)
    return moocore.filter_dominated(np.column_stack([f1, f2(f1)]))


def surface(p, n, m=3, seed=0):
    """Random points with sum(f ** p) = 1, and the corners."""
    weights = np.random.default_rng(seed).dirichlet(np.full(m, 1 / p), n - m)
    return np.vstack([weights, np.eye(m)]) ** (1 / p)


def dtlz7(n):
    x = np.random.default_rng(0).random((n, 2))
    f3 = 6 - (x * (1 + np.sin(3 * np.pi * x))).sum(axis=1)
    return moocore.filter_dominated(np.column_stack([x, f3]))


def individuals(F):
    return Population.new(F=np.asarray(F, dtype=float))


def as_platypus(F):
    problem = platypus.Problem(1, F.shape[1])
    solutions = [platypus.Solution(problem) for _ in F]
    for solution, f in zip(solutions, F.tolist(), strict=True):
        solution.objectives[:] = f
    return solutions


def offer(archive, points, batch=None):
    """Yield the archive after each batch of a matrix or a population."""
    pop = points if isinstance(points, Population) else individuals(points)
    batch = batch or len(pop)
    for start in range(0, len(pop), batch):
        archive = archive.add(pop[start : start + batch])
        yield archive


def feed(archive, points, batch=None):
    *_, last = offer(archive, points, batch)
    return last


def rows(F):
    """A matrix, or an archive's objectives, as sorted tuples."""
    F = F.get("F") if isinstance(F, Population) else F
    return sorted(map(tuple, np.asarray(F).tolist()))
