"""Continuous variables that can only be whole, which let an integer solver take the model."""

from dataclasses import replace

from equikern.certificates.integer_rows import terms
from equikern.problems.linear import LinearModel


def with_implied_integers(model: LinearModel) -> LinearModel:
    """Mark as integer each variable that is fixed at a whole value, or equals a sum of integers."""
    whole = [
        v.integer or (v.lower is not None and v.lower == v.upper and v.lower.denominator == 1)
        for v in model.variables
    ]
    equations = [
        (terms(row), row.lower)
        for row in model.rows
        if row.lower is not None and row.lower == row.upper and row.indicator is None
    ]
    known = -1
    while known < (known := sum(whole)) < len(whole):
        for entries, side in equations:
            others = [entry for entry in entries if not whole[entry[0]]]
            if len(others) == 1:
                column, pivot = others[0]
                whole[column] = not side % pivot and not any(a % pivot for _, a in entries)
    pairs = zip(model.variables, whole)
    marked = [v if v.integer == mark else replace(v, integer=True) for v, mark in pairs]
    return replace(model, variables=marked)
