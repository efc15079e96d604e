"""Survivals, archives, operators, algorithms, problems, indicators and studies for pymoo.

Import from the subpackages, such as ``pymoo_ext.algorithms``. Nothing is loaded here, so that
using one component does not pay for the rest.
"""

__version__ = "0.1.0"
