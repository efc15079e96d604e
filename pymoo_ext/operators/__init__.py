"""Mutations, matings and donor pools, for our algorithms and for the stock ones."""

from pymoo_ext.operators._differential import DEMating
from pymoo_ext.operators._donors import DiversityEnhancedDonors, LocalDominanceDonors
from pymoo_ext.operators._dynamic import DynamicMutation, TrackProgress
from pymoo_ext.operators._genetic import GeneticMating
from pymoo_ext.operators._portfolio import PortfolioMating

__all__ = [
    "DEMating",
    "DiversityEnhancedDonors",
    "DynamicMutation",
    "GeneticMating",
    "LocalDominanceDonors",
    "PortfolioMating",
    "TrackProgress",
]
