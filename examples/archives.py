"""Draw what each archive keeps of a convex, a concave, a disconnected and a three-objective front.

Writes archives.png to the current folder.
"""

import matplotlib.pyplot as plt
import numpy as np
from pymoo.core.population import Population

from pymoo_ext import archives

rng = np.random.default_rng(1)
f1 = np.linspace(0, 1, 1500)
sphere = np.abs(rng.normal(size=(1500, 3)))
zdt3 = 1 - np.sqrt(f1) - f1 * np.sin(10 * np.pi * f1)
fronts = {
    "convex": np.column_stack([f1**3, 1 - f1**0.75]),
    "concave": np.column_stack([f1, 1 - f1**4]),
    "disconnected": np.column_stack([f1, zdt3])[zdt3 == np.minimum.accumulate(zdt3)],
    "three objectives": sphere / np.linalg.norm(sphere, axis=1, keepdims=True),
}


def contenders(n_obj):
    """The four ε rules on the same number of divisions, then five archives of one capacity."""
    divisions, capacity = (20, 20) if n_obj == 2 else (6, 50)
    return [
        archives.EpsilonArchive(divisions=divisions),
        archives.ImplicitEpsilonArchive(divisions=divisions),
        archives.PaEpsilonArchive(divisions=divisions),
        archives.ImplicitPaEpsilonArchive(divisions=divisions),
        archives.ImplicitEpsilonArchive(capacity=capacity),
        archives.CrowdingArchive(capacity),
        archives.HypervolumeArchive(capacity),
        archives.AdaptiveGridArchive(capacity),
        archives.ClusteringArchive(capacity),
    ]


def flatten(F):
    """Three objectives as seen along the diagonal."""
    return F if F.shape[1] == 2 else F @ [[-0.87, -0.5], [0.87, -0.5], [0, 1]]


figure, panels = plt.subplots(9, 4, figsize=(8.5, 13), subplot_kw={"xticks": [], "yticks": []})
figure.subplots_adjust(left=0.25, right=0.99, bottom=0.01, top=0.97, wspace=0.05, hspace=0.06)
for column, (shape, F) in zip(panels.T, fronts.items(), strict=True):
    column[0].set_title(shape)
    points = Population.new(F=rng.permutation(F))
    for panel, archive in zip(column, contenders(F.shape[1]), strict=True):
        kept = archive.add(points).get("F")
        panel.plot(*flatten(F).T, ".", color="0.82", markersize=2)
        panel.plot(*flatten(kept).T, "o", color="tab:blue", markersize=3.5)
        panel.text(0.98, 0.96, len(kept), transform=panel.transAxes, ha="right", va="top")
for panel, archive in zip(panels[:, 0], contenders(2), strict=True):
    setting = "divisions" if archive.capacity is None else "capacity"
    panel.set_ylabel(f"{type(archive).__name__}\n{setting}=", rotation=0, ha="right", va="center")
figure.savefig("archives.png", dpi=90)
