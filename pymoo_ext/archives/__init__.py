"""Archives of non-dominated points, for ``archive=`` of any pymoo algorithm."""

from pymoo_ext.archives._crowding import CrowdingArchive
from pymoo_ext.archives._hypervolume import HypervolumeArchive

__all__ = ["CrowdingArchive", "HypervolumeArchive"]
