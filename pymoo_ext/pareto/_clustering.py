"""The average-linkage clustering of SPEA (Zitzler and Thiele, 1999)."""

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import cdist, pdist

from pymoo_ext._checks import Floats, Indices

# Clustering needs every pairwise distance, so it takes on no more surplus rows than this at once.
_PORTION = 4000


def cluster_centres(P: Floats, n_keep: int) -> Indices:
    """Merge the rows into ``n_keep`` clusters, and return the most central row of each."""
    kept = np.arange(min(n_keep, len(P)))
    for start in range(n_keep, len(P), _PORTION):
        rows = np.concatenate([kept, np.arange(start, min(start + _PORTION, len(P)))])
        kept = rows[_centres(P[rows], n_keep)]
    return kept


def _centres(P: Floats, n_keep: int) -> Indices:
    # scipy's own cut is at a height, which leaves too few clusters when distances tie.
    merges = linkage(pdist(P), "average")[: len(P) - n_keep, :2].astype(int)
    clusters = {row: [row] for row in range(len(P))}
    for label, (first, second) in enumerate(merges.tolist(), len(P)):
        clusters[label] = clusters.pop(first) + clusters.pop(second)
    centres = []
    for rows in map(sorted, clusters.values()):
        central = cdist(P[rows], P[rows]).sum(axis=1).argmin() if len(rows) > 2 else 0
        centres.append(rows[central])
    return np.sort(centres)
