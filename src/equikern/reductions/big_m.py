"""Big-M tightening, for rows with continuous variables."""

import math

from equikern.certificates.rows import NewRow
from equikern.exact import clear_denominators, dot, exact, ratio
from equikern.problems import LinearModel


def tightened(model: LinearModel, position: int) -> NewRow | str:
    """Return the tightened row, or the reason why there is none.

    If the row can be broken by at most d, one step of an integer variable with a larger
    coefficient always mends it, and a coefficient of d does the same.
    """
    row = model.rows[position]
    variables = [model.variables[column] for column in row.columns]
    if not any(variable.integer for variable in variables):
        return "only continuous variables"
    if row.lower is not None and row.upper is not None:
        return "continuous variables in a row with two sides"
    sign, side = (1, row.upper) if row.lower is None else (-1, row.lower)
    tops = [v.hull[sign * a > 0] if a else 0 for v, a in zip(variables, row.coefficients)]
    if None in tops:
        return f"variable {variables[tops.index(None)].name} has no bound"
    excess = sign * (dot(row.coefficients, tops) - side)
    _, grid = clear_denominators(row.coefficients)
    enough = ratio(math.ceil(max(excess, 0) * grid), grid)
    coefficients = tuple(
        max(-enough, min(a, enough)) if variable.integer else a
        for variable, a in zip(variables, row.coefficients)
    )
    if coefficients == row.coefficients:
        return "continuous variables, and no coefficient is larger than it must be"
    new_side = exact(dot(coefficients, tops) - sign * excess)
    return NewRow(position, coefficients, *((None, new_side) if sign > 0 else (new_side, None)))
