"""Linear forms over a box, and rows over integer variables in lowest whole terms."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import TypeAlias

from equikern.exact import Number, absolute, clear_denominators, ratio
from equikern.problems.linear import LinearModel, Objective, Row, Variable

Interval: TypeAlias = tuple[Number | None, Number | None]
"""A closed interval; an end that is None is infinite."""


def terms(form: Row | Objective) -> list[tuple[int, Number]]:
    """List the columns of a row or objective with their coefficients, leaving out zeros."""
    return [term for term in zip(form.columns, form.coefficients) if term[1]]


def sizes_of(values: Iterable[Number]) -> list[Number]:
    """List the absolute values of some numbers."""
    return list(map(absolute, values))


def l1_norm(values: Iterable[Number]) -> Number:
    """Return the sum of the absolute values."""
    return sum(sizes_of(values))


def largest(values: Iterable[Number]) -> Number:
    """Return the largest absolute value; 0 if there is none."""
    return max(sizes_of(values), default=0)


def extent(scaled: Iterable[tuple[Number, Interval]]) -> Interval:
    """Return the range of a sum of intervals, each times its coefficient."""
    least: Number | None = 0
    most: Number | None = 0
    for coefficient, (lower, upper) in scaled:
        if coefficient < 0:
            lower, upper = upper, lower
        if coefficient:
            least = None if least is None or lower is None else least + coefficient * lower
            most = None if most is None or upper is None else most + coefficient * upper
    return least, most


def activity(form: Row | Objective, variables: Sequence[Variable]) -> Interval:
    """Return the range of a row's or objective's terms over the variables' box."""
    return extent(zip(form.coefficients, (variables[column].hull for column in form.columns)))


def finite(interval: Interval) -> tuple[int, int]:
    """Return the ends of an interval that is known to have two whole ones."""
    lower, upper = interval
    if lower is None or upper is None:
        raise AssertionError("an interval that must be finite is not")
    return math.ceil(lower), math.floor(upper)


def is_empty(interval: Interval) -> bool:
    """Tell whether the ends of an interval cross."""
    lower, upper = interval
    return lower is not None and upper is not None and lower > upper


def contains(interval: Interval, value: Number) -> bool:
    """Tell whether a value lies in an interval."""
    lower, upper = interval
    return (lower is None or lower <= value) and (upper is None or value <= upper)


def intersection(first: Interval, second: Interval) -> Interval:
    """Return what two intervals share, which may be empty."""
    lowers = [end for end in (first[0], second[0]) if end is not None]
    uppers = [end for end in (first[1], second[1]) if end is not None]
    return max(lowers, default=None), min(uppers, default=None)


def is_bounded_integer(variable: Variable) -> bool:
    """Tell whether a variable takes finitely many values, all whole."""
    return variable.integer and variable.lower is not None and variable.upper is not None


def is_binary(variable: Variable) -> bool:
    """Tell whether a variable takes no values but 0 and 1."""
    return is_bounded_integer(variable) and set(variable.hull) <= {0, 1}


def over_integers(model: LinearModel, form: Row | Objective) -> bool:
    """Tell whether a row or objective depends on integer variables alone."""
    return all(model.variables[column].integer for column, _ in terms(form))


def binary_parts(total: int) -> list[int]:
    """Split a number into 1, 2, 4, ... and a rest, whose subsets sum to exactly 0..total."""
    parts: list[int] = []
    while total:
        parts.append(min(1 << len(parts), total))
        total -= parts[-1]
    return parts


def lowest_terms(coefficients: Sequence[Number]) -> tuple[tuple[int, ...], Number]:
    """Write coefficients as coprime integers times one positive unit; return both."""
    whole, factor = clear_denominators(coefficients)
    divisor = math.gcd(*whole) or 1
    if divisor > 1:
        whole = tuple(entry // divisor for entry in whole)
    return whole, divisor if factor == 1 else ratio(divisor, factor)


def whole_row(row: Row) -> Row:
    """Divide a row over integer variables by its unit and round its sides inwards."""
    used = terms(row)
    coefficients, unit = lowest_terms([coefficient for _, coefficient in used])
    lower = None if row.lower is None else -(-row.lower // unit)
    upper = None if row.upper is None else row.upper // unit
    return Row(row.name, [column for column, _ in used], coefficients, lower, upper, row.indicator)


def tight_row(row: Row, variables: Sequence[Variable]) -> Row:
    """Return `whole_row` without sides that cannot bind.

    A row that always holds becomes ``0 >= 0``, and one that never does ``0 >= 1``.
    """
    row = whole_row(row)
    reach = activity(row, variables)
    lower, upper = intersection(reach, (row.lower, row.upper))
    if is_empty((lower, upper)) or (lower, upper) == reach:
        return Row(row.name, (), (), int(is_empty((lower, upper))), None, row.indicator)
    if lower != upper:
        lower, upper = None if lower == reach[0] else lower, None if upper == reach[1] else upper
    return Row(row.name, row.columns, row.coefficients, lower, upper, row.indicator)


def shifted(interval: Interval, amount: Number) -> Interval:
    """Return an interval moved down by an amount."""
    lower, upper = interval
    return None if lower is None else lower - amount, None if upper is None else upper - amount


def fresh_names(stem: str, taken: Iterable[Row | Variable]) -> Iterator[str]:
    """Yield stem1, stem2, and so on, leaving out the names of the given rows or variables."""
    used = {part.name for part in taken}
    return (name for number in count(1) if (name := f"{stem}{number}") not in used)
