"""Functions on objective matrices, one point a row, all objectives minimised.

Selectors return the indices of the rows they keep. Nothing here imports pymoo.
"""

from pymoo_ext.pareto._crowding import crowding_prune
from pymoo_ext.pareto._epsilon import divisions_for_capacity, epsilon_filter
from pymoo_ext.pareto._hypervolume import hv_contributions, hv_truncate
from pymoo_ext.pareto._ranking import fonseca_rank, goldberg_rank, strength_fitness
from pymoo_ext.pareto._tchebycheff import tchebycheff_select
from pymoo_ext.pareto._tree import tree_density

__all__ = [
    "crowding_prune",
    "divisions_for_capacity",
    "epsilon_filter",
    "fonseca_rank",
    "goldberg_rank",
    "hv_contributions",
    "hv_truncate",
    "strength_fitness",
    "tchebycheff_select",
    "tree_density",
]
