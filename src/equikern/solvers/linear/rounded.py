"""Equations whose coefficients are doubles printed in full, and so were rounded before we saw them.

Redundant equations over continuous variables, such as balances, contradict one another after
any rounding. That says something about the file, and nothing about the problem that was meant.
"""

from dataclasses import replace

from equikern.certificates.integer_rows import over_integers
from equikern.engines.limits import TOLERANCE
from equikern.exact import Number, decimal_text
from equikern.problems.linear import LinearModel, Row

DOUBLE_DIGITS = range(14, 18)
"""A double printed in full has this many significant digits."""

NOTE = (
    "as written there is no solution, but equations over continuous variables have rounded "
    "coefficients, and the contradiction may be no more than their rounding error; "
    "write them as fractions, or give the equations a range"
)


def loosened(model: LinearModel) -> LinearModel | None:
    """Ask for a solution within the usual tolerance of the equations; None if none is rounded."""
    equations = (row for row in model.rows if _is_continuous_equation(model, row))
    if not any(_is_rounded(entry) for row in equations for entry in row.coefficients):
        return None
    rows = [_loosen(row) if _is_continuous_equation(model, row) else row for row in model.rows]
    return replace(model, rows=rows, objective=None)


def _is_continuous_equation(model: LinearModel, row: Row) -> bool:
    return row.lower is not None and row.lower == row.upper and not over_integers(model, row)


def _is_rounded(number: Number) -> bool:
    written = decimal_text(number) if number.denominator != 1 else None
    return written is not None and len(written.replace(".", "").lstrip("-0")) in DOUBLE_DIGITS


def _loosen(row: Row) -> Row:
    side = row.lower or 0
    return replace(row, lower=side - TOLERANCE, upper=side + TOLERANCE)
