"""Exact solvers for the knapsack family."""

from equikern.solvers.packing.solve import solve_packing

__all__ = ["solve_packing"]
