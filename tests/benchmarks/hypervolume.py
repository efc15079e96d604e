"""Hypervolume truncation against calling ``moocore.hv_contributions`` after each removal."""

import moocore
import numpy as np

from pymoo_ext.pareto import hv_truncate
from tests.benchmarks.timing import best_time, print_table
from tests.slow import sphere


def recompute_each_time(F, n_keep, ref):
    kept = np.arange(len(F))
    while len(kept) > n_keep:
        kept = np.delete(kept, moocore.hv_contributions(F[kept], ref=ref).argmin())
    return kept


def against_moocore(n, m):
    F, ref = sphere(n, m, seed=1), np.full(m, 1.1)
    ours, kept = best_time(lambda: hv_truncate(F, n // 2, ref), 7)
    peer, expected = best_time(lambda: recompute_each_time(F, n // 2, ref), 3 if m < 5 else 1)
    return n, m, 1000 * ours, 1000 * peer, round(peer / ours), np.array_equal(kept, expected)


def estimate_loss(n, m):
    """The estimate's loss, as a share of the exact subset's volume and of its lead over chance."""
    F, ref = sphere(n, m, seed=1), np.full(m, 2.0)
    exact_time, exact = best_time(lambda: hv_truncate(F, n // 2, ref, method="exact"), 1)
    time, _ = best_time(lambda: hv_truncate(F, n // 2, ref, method="estimate"))
    best = moocore.hypervolume(F[exact], ref=ref)
    estimates = [hv_truncate(F, n // 2, ref, method="estimate", seed=seed) for seed in range(3)]
    loss = 1 - np.mean([moocore.hypervolume(F[kept], ref=ref) for kept in estimates]) / best
    chance = 1 - moocore.hypervolume(F[: n // 2], ref=ref) / best
    return n, m, 1000 * exact_time, 1000 * time, f"{loss:.3%}", f"{chance:.1%}"


if __name__ == "__main__":
    sizes = [(200, 2), (200, 3), (4000, 3), (200, 4), (200, 5), (100, 6)]
    print_table(
        ["Points", "Objectives", "Ours (ms)", "moocore loop (ms)", "Times faster", "Same subset"],
        (against_moocore(*size) for size in sizes),
    )
    print_table(
        ["Points", "Objectives", "Exact (ms)", "Estimate (ms)", "Lost", "Lost by a random half"],
        (estimate_loss(*size) for size in [(200, 6), (200, 7), (200, 8), (100, 8), (100, 10)]),
    )
