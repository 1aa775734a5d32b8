"""The words of the CPLEX LP format, and linear expressions made of them."""

import re
from collections.abc import Sequence

from equikern.errors import InputError, UnsupportedError
from equikern.exact import Number, quoted
from equikern.formats.draft import Columns
from equikern.formats.scanning import Numerals, parse

_OPERATORS = r"\s+\-*^<>=:\[\]\\"

# Gurobi writes indices in square brackets, so those may stand inside a name.
NAME = rf"[^{_OPERATORS}0-9.,;/][^{_OPERATORS}]*(?:\[[^\s\[\]<>=:]*\][^{_OPERATORS}]*)*"
NUMBER = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?(?:/[0-9]+)?"
VALUE = rf"(?:[+-]\s*)?(?:{NUMBER}|(?i:inf(?:inity)?))(?![^\s<>=-])"
LABEL = r"(?:([^\s:<>=]+)[ \t]*:(?!:))?"
COMPARISON = r"<=|=<|>=|=>|==|[<>=]"

# Anything that is not a term matches the last branch, which leaves both groups empty.
_TERM = re.compile(rf"([+-][\s+-]*(?:{NUMBER})?)\s*(?:(?:(?<=[\d.\s])\*\s*)?({NAME}))?|\S")


class MisplacedError(Exception):
    """An error, with the position in the text that it is about."""

    def __init__(self, error: InputError, position: int) -> None:
        self.error = error
        self.position = position


class Coefficients(Numerals):
    """Reads the signs and the optional number in front of a variable."""

    @staticmethod
    def parse(token: str) -> Number:
        """Return the value of a text such as ``- 3`` or ``+``."""
        digits = token.lstrip("+- \t\n")
        if digits[:1].isspace():
            return Coefficients.parse("".join(token.split()))
        negative = token.count("-", 0, len(token) - len(digits)) % 2
        return parse(f"-{digits or 1}" if negative else digits or "1")


def expression(
    text: str, start: int, columns: Columns, coefficients: Coefficients
) -> tuple[Sequence[int], Sequence[Number], Number]:
    """Read a sum that begins at `start` in the file; return columns, coefficients and constant."""
    body = text.lstrip()
    if not body:
        return (), (), 0
    start += len(text) - len(body)
    if body[0] not in "+-":
        body, start = "+" + body, start - 1
    factors, names = zip(*_TERM.findall(body))
    try:
        if all(names):
            values = list(map(coefficients.__getitem__, factors))
            return list(map(columns.__getitem__, names)), values, 0
    except InputError:
        pass  # The pass below finds the place.
    return _term_by_term(body, start, columns, coefficients)


def _term_by_term(
    body: str, start: int, columns: Columns, coefficients: Coefficients
) -> tuple[Sequence[int], Sequence[Number], Number]:
    used, values = [], []
    constant: Number = 0
    for term in _TERM.finditer(body):
        factor, name = term.groups()
        try:
            if name:
                used.append(columns[name])
                values.append(coefficients[factor])
            elif factor and not factor.rstrip().endswith(("+", "-")):
                constant += coefficients[factor]
            else:
                raise _not_a_term(body[term.end() if factor else term.start() :], bool(factor))
        except InputError as error:
            raise MisplacedError(error, start + term.start()) from None
    return used, values, constant


def _not_a_term(rest: str, after_sign: bool) -> InputError:
    if rest.startswith(("[", "^", "*")):
        return UnsupportedError("quadratic terms are not supported")
    found = quoted(rest.split(maxsplit=1)[0]) if rest else "nothing"
    return InputError(
        f"expected {'a term after the sign' if after_sign else '+ or -'}, found {found}"
    )
