"""What every reader needs to get through a large text quickly: lines and exact numbers."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import chain

from equikern.exact import Number, parse_number

_CHUNK_CHARACTERS = 1 << 18
_REMEMBERED_NUMBERS = 1 << 16
_SHORT = 64
_POWERS_OF_TEN = [10**places for places in range(_SHORT)]


def parse(token: str) -> Number:
    """Do what `parse_number` does, several times faster on short plain decimals."""
    whole, _, decimals = token.partition(".")
    digits = (whole[1:] if whole.startswith(("+", "-")) else whole) + decimals
    if len(token) >= _SHORT or not digits.isdigit() or not digits.isascii():
        return parse_number(token)
    decimals = decimals.rstrip("0")
    if decimals:
        return Fraction(int(whole + decimals), _POWERS_OF_TEN[len(decimals)])
    return int(whole) if whole.strip("+-") else 0


class Numerals(dict[str, Number]):
    """``numerals[token]`` is `parse_number(token)`; a number that recurs is parsed once."""

    parse = staticmethod(parse)

    def __missing__(self, token: str) -> Number:
        if len(self) > _REMEMBERED_NUMBERS:
            self.clear()
        value = self[token] = self.parse(token)
        return value


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield each line with its number, without ever holding a list of them all."""
    return enumerate(chain.from_iterable(_chunks(text)), 1)


def _chunks(text: str) -> Iterator[list[str]]:
    start = 0
    while start < len(text):
        end = text.find("\n", start + _CHUNK_CHARACTERS)
        end = len(text) if end < 0 else end
        yield text[start:end].split("\n")
        start = end + 1


def line_at(text: str, position: int) -> int:
    """Return the number of the line that holds a position."""
    return text.count("\n", 0, position) + 1
