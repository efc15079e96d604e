"""Slow, obvious versions of the fast code, and the input that they are compared on."""

import itertools
import math
from fractions import Fraction

import numpy as np
from hypothesis import strategies as st
from pymoo.core.population import Population


@st.composite
def tied_points(draw, n_obj=(2, 4), n=(1, 12), values=(-3, 4)):
    """Small integers, so that ties, duplicates and dominated points are the rule."""
    row = st.lists(st.integers(*values), min_size=(m := draw(st.integers(*n_obj))), max_size=m)
    return np.array(draw(st.lists(row, min_size=n[0], max_size=n[1])), dtype=float)


def sphere(n, m, seed=0):
    points = np.abs(np.random.default_rng(seed).normal(size=(n, m)))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def population(F, violation=None):
    F = np.array(F, dtype=float)
    G = np.zeros(len(F)) if violation is None else np.array(violation, dtype=float)
    return Population.new(X=np.arange(len(F), dtype=float)[:, None], F=F, G=G[:, None])


def rows_of(pop):
    """Which rows of ``population(F)`` these members are."""
    return [int(member.X[0]) for member in pop]


def dominates(a, b):
    return all(a <= b) and any(a < b)


def mutually_non_dominated(F):
    return not any(dominates(a, b) for a in F for b in F)


def fonseca(F):
    return [1 + sum(dominates(other, f) for other in F) for f in F]


def goldberg(F):
    rank, left = {}, set(range(len(F)))
    for level in itertools.count(1):
        front = {i for i in left if not any(dominates(F[j], F[i]) for j in left)}
        rank.update(dict.fromkeys(front, level))
        left -= front
        if not left:
            return [rank[i] for i in range(len(F))]


def strength(F):
    power = [sum(dominates(f, other) for other in F) for f in F]
    return [sum(p for other, p in zip(F, power, strict=True) if dominates(other, f)) for f in F]


def crowding(F, span):
    distance = np.zeros(len(F))
    for j in np.flatnonzero(span):
        order = np.argsort(F[:, j], kind="stable")
        distance[order[[0, -1]]] = np.inf
        distance[order[1:-1]] += (F[order[2:], j] - F[order[:-2], j]) / span[j]
    return distance


def prune(F, n_keep, n_fixed=0):
    """Recompute every distance after each removal. The first ``n_fixed`` rows cannot go."""
    kept, span = list(range(len(F))), np.ptp(F, axis=0)
    while len(kept) > n_fixed + n_keep:
        free = kept[n_fixed:]
        copies = [i for i in free if any(j > i and all(F[i] == F[j]) for j in free)]
        kept.remove(copies[0] if copies else free[crowding(F[kept], span)[n_fixed:].argmin()])
    return kept[n_fixed:]


def hypervolume(F, ref):
    """By inclusion and exclusion, in exact arithmetic."""
    total = Fraction(0)
    for size in range(1, len(F) + 1):
        for subset in itertools.combinations(F, size):
            sides = zip(ref, np.max(subset, axis=0), strict=True)
            total -= (-1) ** size * math.prod(max(Fraction(r) - Fraction(f), 0) for r, f in sides)
    return total


def contributions(F, ref, volume=hypervolume):
    whole = volume(F, ref)
    return [whole - volume(np.delete(F, i, axis=0), ref) for i in range(len(F))]


def truncate(F, n_keep, ref, volume=hypervolume):
    kept = list(range(len(F)))
    while len(kept) > n_keep:
        values = contributions(F[kept], ref, volume)
        del kept[values.index(min(values))]
    return kept
