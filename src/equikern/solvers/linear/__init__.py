"""Exact answers for linear models."""

from equikern.solvers.linear.solve import solve_linear

__all__ = ["solve_linear"]
