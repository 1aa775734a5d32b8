"""Exact solvers for load balancing and cutting stock, at any multiplicity."""

from equikern.solvers.scheduling.cutting_stock import solve_cutting_stock
from equikern.solvers.scheduling.load_balancing import solve_load_balancing

__all__ = ["solve_cutting_stock", "solve_load_balancing"]
