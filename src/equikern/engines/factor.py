"""Exact solves with a sparse basis matrix: substitution around a dense nucleus left to FLINT."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from flint import fmpq_mat

from equikern.budget import Budget, LimitReached

Sparse: TypeAlias = dict[int, Any]
"""The non-zero entries of a vector, as FLINT rationals by index."""

_Pivots: TypeAlias = Sequence[tuple[int, int]]

NUCLEUS_ENTRY_BYTES = 128
"""An estimate of what FLINT needs, with its working copies, for one entry of the nucleus."""

NUCLEUS_STEPS_A_SECOND = 1e9
"""A solve cannot be interrupted, so none is started that this speed would not end in time."""


class Singular(Exception):
    """The columns are not a basis."""


class Factor:
    """A square matrix, permuted to be triangular but for a nucleus."""

    def __init__(self, columns: Sequence[Sparse], budget: Budget) -> None:
        self._columns = columns
        self._rows: list[Sparse] = [{} for _ in columns]
        for position, column in enumerate(columns):
            for row, entry in column.items():
                self._rows[row][position] = entry
        rows, positions = set(range(len(columns))), set(range(len(columns)))
        self._lone_columns = _peel(columns, self._rows, positions, rows)
        self._lone_rows = _peel(self._rows, columns, rows, positions)
        self._core_rows, self._core_columns = sorted(rows), sorted(positions)
        if len(rows) ** 2 * NUCLEUS_ENTRY_BYTES > budget.memory:
            raise LimitReached("memory limit reached")
        if len(rows) ** 3 / NUCLEUS_STEPS_A_SECOND > budget.remaining():
            raise LimitReached("time limit reached")
        entries = [self._rows[r].get(p, 0) for r in self._core_rows for p in self._core_columns]
        self._core = fmpq_mat(len(rows), len(rows), entries)

    def solve(self, sides: Mapping[int, Any]) -> Sparse:
        """Return x with ``Bx = sides``."""
        rest: Sparse = dict(sides)
        found: Sparse = {}
        _substitute(self._columns, self._lone_rows, rest, found)
        _solve_core(self._core, self._columns, self._core_rows, self._core_columns, rest, found)
        _substitute(self._columns, [(r, p) for p, r in reversed(self._lone_columns)], rest, found)
        return found

    def solve_transposed(self, sides: Mapping[int, Any]) -> Sparse:
        """Return y with ``yB = sides``."""
        rest: Sparse = dict(sides)
        found: Sparse = {}
        _substitute(self._rows, self._lone_columns, rest, found)
        core = self._core.transpose()
        _solve_core(core, self._rows, self._core_columns, self._core_rows, rest, found)
        _substitute(self._rows, [(p, r) for r, p in reversed(self._lone_rows)], rest, found)
        return found


def _peel(
    lines: Sequence[Sparse], crossing: Sequence[Sparse], open_lines: set[int], open_cross: set[int]
) -> _Pivots:
    """Close every line with one open entry, with the line that crosses it there; list the pairs."""
    counts = {line: len(open_cross.intersection(lines[line])) for line in open_lines}
    ready = [line for line, count in counts.items() if count == 1]
    pivots = []
    for line in ready:
        if not counts[line]:
            raise Singular
        (cross,) = open_cross.intersection(lines[line])
        open_lines.remove(line)
        open_cross.remove(cross)
        pivots.append((line, cross))
        for other in open_lines.intersection(crossing[cross]):
            counts[other] -= 1
            if counts[other] == 1:
                ready.append(other)
    return pivots


def _substitute(lines: Sequence[Sparse], pivots: _Pivots, rest: Sparse, found: Sparse) -> None:
    for equation, unknown in pivots:
        if side := rest.get(equation):
            found[unknown] = value = side / lines[unknown][equation]
            subtract(rest, value, lines[unknown])


def _solve_core(
    core: Any,
    lines: Sequence[Sparse],
    equations: Sequence[int],
    unknowns: Sequence[int],
    rest: Sparse,
    found: Sparse,
) -> None:
    if not equations:
        return
    sides = fmpq_mat(len(equations), 1, [rest.get(equation, 0) for equation in equations])
    try:
        values = core.solve(sides).entries()
    except ZeroDivisionError:
        raise Singular from None
    closed = set(equations)
    for unknown, value in zip(unknowns, values):
        if value:
            found[unknown] = value
            line = lines[unknown]
            for equation in line.keys() - closed:
                rest[equation] = rest.get(equation, 0) - value * line[equation]


def subtract(vector: Sparse, multiple: Any, line: Sparse) -> None:
    """Take a multiple of a sparse line from a vector, in place; zeros may remain stored."""
    get = vector.get
    for index, entry in line.items():
        vector[index] = get(index, 0) - multiple * entry
