"""Read a linear Pyomo expression exactly; Pyomo's own readers may turn large ints into floats."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from pyomo.core import expr
from pyomo.core.expr.numvalue import native_numeric_types

from equikern.errors import InputError, UnsupportedError
from equikern.exact import Number, exact, ratio

_MOST_POWER_BITS = 1 << 20
"""A constant power of more bits than this is refused."""


class TermReader:
    """Reads expressions, and gives each variable that is not fixed a column."""

    def __init__(self) -> None:
        self.variables: list[Any] = []
        self._columns: dict[int, int] = {}

    def column(self, variable: Any) -> int:
        """Return a variable's column, which is new if it was not met before."""
        if id(variable) not in self._columns:
            self._columns[id(variable)] = len(self.variables)
            self.variables.append(variable)
        return self._columns[id(variable)]

    def linear(self, node: Any, owner: str) -> tuple[dict[int, Number], Number]:
        """Return the coefficient of each column and the constant; errors name the `owner`."""
        coefficients: dict[int, Number] = {}
        constant: Number = 0
        waiting: list[tuple[Any, Number]] = [(node, 1)]
        while waiting:
            node, factor = waiting.pop()
            if _is_number(node):
                constant += factor * exact(node)
            elif node.is_expression_type():
                waiting += reversed([(part, factor * by) for part, by in self._parts(node, owner)])
            elif node.is_variable_type() and not node.fixed:
                column = self.column(node)
                coefficients[column] = coefficients.get(column, 0) + factor
            else:
                constant += factor * _value(node, owner)
        return coefficients, exact(constant)

    def constant(self, node: Any, owner: str) -> Number | None:
        """Return the value of an expression; None if it depends on a variable."""
        if _is_number(node):
            return exact(node)
        coefficients, constant = TermReader().linear(node, owner)
        return None if any(coefficients.values()) else constant

    def _parts(self, node: Any, owner: str) -> Iterator[tuple[Any, Number]]:
        """Write an operation as a sum of parts, each with a factor."""
        if node.is_named_expression_type() or isinstance(node, expr.SumExpression):
            yield from ((part, 1) for part in node.args)
        elif isinstance(node, expr.NegationExpression):
            yield node.arg(0), -1
        elif isinstance(node, expr.ProductExpression):
            yield self._product(node.arg(0), node.arg(1), owner)
        elif isinstance(node, expr.DivisionExpression):
            divisor = self.constant(node.arg(1), owner)
            if not divisor:
                raise _refusal(owner, f"a division by {'a variable' if divisor is None else 0}")
            yield node.arg(0), ratio(1, divisor)
        elif isinstance(node, expr.PowExpression):
            yield self._power(node.arg(0), node.arg(1), owner), 1
        elif isinstance(node, expr.AbsExpression) and node.is_fixed():
            yield abs(self.linear(node.arg(0), owner)[1]), 1
        elif node.is_fixed():
            yield node(), 1
        else:
            raise _refusal(owner, f"the nonlinear function {node.getname()}")

    def _product(self, left: Any, right: Any, owner: str) -> tuple[Any, Number]:
        for factor, other in ((left, right), (right, left)):
            if (value := self.constant(factor, owner)) is not None:
                return other, value
        raise _refusal(owner, "a product of variables")

    def _power(self, base: Any, exponent: Any, owner: str) -> Any:
        value, power = self.constant(base, owner), self.constant(exponent, owner)
        if power in (0, 1):
            return base if power else 1
        if value is None or power is None:
            raise _refusal(owner, "a power with a variable")
        if power.denominator != 1:
            raise _refusal(owner, "a power with a fractional exponent")
        bits = (value.numerator * value.denominator).bit_length() - 1
        if value == 0 and power < 0:
            raise _refusal(owner, "a division by 0")
        if bits * abs(power.numerator) > _MOST_POWER_BITS:
            raise _refusal(owner, f"a power of more than {_MOST_POWER_BITS:,} bits")
        return Fraction(value) ** power.numerator


def _is_number(node: Any) -> bool:
    return type(node) in native_numeric_types or not hasattr(node, "is_expression_type")


def _value(node: Any, owner: str) -> Number:
    value = node(exception=False)
    if value is None:
        raise InputError(f"{owner} uses {node.name}, which has no value")
    return exact(value)


def _refusal(owner: str, construct: str) -> UnsupportedError:
    return UnsupportedError(f"{owner} has {construct}, which is not supported")
