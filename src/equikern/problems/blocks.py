"""Integer programs whose matrix is made of blocks: n-fold and two-stage stochastic ones.

Every row is an equation and every variable is an integer. `lower`, `upper`, `objective` and a
solution have one entry a variable, in the order of the matrix's columns. Blocks may differ in size.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import Any, ClassVar, Self, TypeAlias

from equikern.errors import InputError
from equikern.exact import Number, exact_or_none, exact_tuple
from equikern.problems.base import IntegerProgram, store
from equikern.problems.linear import LinearModel, Objective, Row, Variable

Matrix: TypeAlias = Sequence[Sequence[Number]]


@dataclass(frozen=True)
class NFold(IntegerProgram):
    """``sum(linking[i] @ x[i]) = linking_rhs``, and ``blocks[i] @ x[i] = block_rhs[i]`` for each i.

    Attributes
    ----------
    linking, blocks
        One matrix a brick ``x[i]``, as a list of rows.
    lower, upper
        Bounds, with None where a variable has none. By default, ``x >= 0``.
    objective, maximize
        Costs to minimise, or profits to maximise. Without them this is a yes/no question.
    """

    kind: ClassVar[str] = "n-fold"

    linking: Sequence[Matrix]
    blocks: Sequence[Matrix]
    linking_rhs: Sequence[Number]
    block_rhs: Sequence[Sequence[Number]]
    lower: Sequence[Number | None] | None = None
    upper: Sequence[Number | None] | None = None
    objective: Sequence[Number] | None = None
    maximize: bool = False

    def __post_init__(self) -> None:
        store(self, linking=_matrices(self.linking), blocks=_matrices(self.blocks))
        store(self, linking_rhs=exact_tuple(self.linking_rhs), block_rhs=_matrix(self.block_rhs))
        _require_one_a_block(self.blocks, linking=self.linking, block_rhs=self.block_rhs)
        for number, (top, block, rhs) in enumerate(
            zip(self.linking, self.blocks, self.block_rhs), 1
        ):
            _require_height(top, self.linking_rhs, f"linking matrix {number}")
            _require_height(block, rhs, f"block {number}")
        _convert_columns(self, sum(map(len, self._bricks())))

    def _bricks(self) -> list[range]:
        pairs = enumerate(zip(self.linking, self.blocks), 1)
        widths = [_width([*top, *block], f"brick {number}") for number, (top, block) in pairs]
        return _column_ranges(widths, 0)

    def as_model(self) -> LinearModel:
        """Write the problem as a linear model: the linking rows, then each block's."""
        bricks = self._bricks()
        names = _brick_names("x", bricks)
        rows = [
            _equation(f"link{k + 1}", range(len(names)), _side_by_side(self.linking, k), side)
            for k, side in enumerate(self.linking_rhs)
        ]
        for number, (brick, block, rhs) in enumerate(zip(bricks, self.blocks, self.block_rhs), 1):
            rows += [
                _equation(f"block{number}_{k + 1}", brick, block[k], side)
                for k, side in enumerate(rhs)
            ]
        return _model(self, names, rows)

    def with_numbers_of(self, model: LinearModel) -> Self:
        """Undo `as_model` on a model that has the same variables and rows but other numbers."""
        bricks = self._bricks()
        top, *groups = _row_groups(model, [self.linking_rhs, *self.block_rhs])
        return replace(
            self,
            linking=_cut(top, bricks),
            blocks=[_cut(rows, [brick])[0] for rows, brick in zip(groups, bricks)],
            linking_rhs=_sides(top),
            block_rhs=list(map(_sides, groups)),
            **_column_fields(model),
        )


@dataclass(frozen=True)
class TwoStage(IntegerProgram):
    """``first_stage[i] @ x + second_stage[i] @ y[i] = rhs[i]`` for each scenario i.

    Attributes
    ----------
    first_stage, second_stage
        One matrix a scenario, as a list of rows. The variables are ``x``, then each ``y[i]``.
    lower, upper
        Bounds, with None where a variable has none. By default, all variables are at least 0.
    objective, maximize
        Costs to minimise, or profits to maximise. Without them this is a yes/no question.
    """

    kind: ClassVar[str] = "two-stage"

    first_stage: Sequence[Matrix]
    second_stage: Sequence[Matrix]
    rhs: Sequence[Sequence[Number]]
    lower: Sequence[Number | None] | None = None
    upper: Sequence[Number | None] | None = None
    objective: Sequence[Number] | None = None
    maximize: bool = False

    def __post_init__(self) -> None:
        store(self, first_stage=_matrices(self.first_stage), rhs=_matrix(self.rhs))
        store(self, second_stage=_matrices(self.second_stage))
        _require_one_a_block(self.second_stage, first_stage=self.first_stage, rhs=self.rhs)
        for number, rhs in enumerate(self.rhs, 1):
            _require_height(self.first_stage[number - 1], rhs, f"first-stage matrix {number}")
            _require_height(self.second_stage[number - 1], rhs, f"second-stage matrix {number}")
        _convert_columns(self, self._stages()[1][-1].stop)

    def _stages(self) -> tuple[range, list[range]]:
        shared = _width([row for matrix in self.first_stage for row in matrix], "the first stage")
        widths = [_width(block, f"scenario {n}") for n, block in enumerate(self.second_stage, 1)]
        return range(shared), _column_ranges(widths, shared)

    def as_model(self) -> LinearModel:
        """Write the problem as a linear model, scenario by scenario."""
        shared, bricks = self._stages()
        names = [f"x{column + 1}" for column in shared] + _brick_names("y", bricks)
        scenarios = enumerate(zip(bricks, self.first_stage, self.second_stage, self.rhs), 1)
        rows = [
            _equation(f"scenario{number}_{k + 1}", [*shared, *brick], [*left[k], *right[k]], side)
            for number, (brick, left, right, rhs) in scenarios
            for k, side in enumerate(rhs)
        ]
        return _model(self, names, rows)

    def with_numbers_of(self, model: LinearModel) -> Self:
        """Undo `as_model` on a model that has the same variables and rows but other numbers."""
        shared, bricks = self._stages()
        groups = list(_row_groups(model, self.rhs))
        pairs = [_cut(rows, [shared, brick]) for rows, brick in zip(groups, bricks)]
        return replace(
            self,
            first_stage=[left for left, _ in pairs],
            second_stage=[right for _, right in pairs],
            rhs=list(map(_sides, groups)),
            **_column_fields(model),
        )


def _entries(values: object, what: str) -> Iterable[Any]:
    if isinstance(values, str | bytes | dict) or not isinstance(values, Iterable):
        raise InputError(f"expected a list of {what}, not {type(values).__name__}")
    return values


def _matrix(rows: object) -> Matrix:
    return tuple(map(exact_tuple, _entries(rows, "rows")))


def _matrices(matrices: object) -> Sequence[Matrix]:
    return tuple(map(_matrix, _entries(matrices, "matrices")))


def _require_one_a_block(blocks: Sequence[Matrix], **others: Sequence[object]) -> None:
    if not blocks:
        raise InputError("there must be at least one block")
    for name, entries in others.items():
        if len(entries) != len(blocks):
            raise InputError(f"{name} has {len(entries)} entries for {len(blocks)} blocks")


def _require_height(matrix: Matrix, rhs: Sequence[Number], what: str) -> None:
    if len(matrix) != len(rhs):
        raise InputError(f"{what} has {len(matrix)} rows for {len(rhs)} right-hand sides")


def _width(rows: Matrix, what: str) -> int:
    widths = set(map(len, rows))
    if len(widths) != 1:
        raise InputError(f"{what} needs at least one row, and all its rows of one length")
    return widths.pop()


def _column_ranges(widths: Sequence[int], start: int) -> list[range]:
    return [range(*ends) for ends in pairwise(accumulate(widths, initial=start))]


def _convert_columns(problem: NFold | TwoStage, count: int) -> None:
    """Convert the fields that have one entry a variable, filling in the default bounds."""
    lower = [0] * count if problem.lower is None else _entries(problem.lower, "bounds")
    upper = [None] * count if problem.upper is None else _entries(problem.upper, "bounds")
    fields = {"lower": _bounds(lower, float("-inf")), "upper": _bounds(upper, float("inf"))}
    if problem.objective is not None:
        fields["objective"] = exact_tuple(problem.objective)
    for name, entries in fields.items():
        if len(entries) != count:
            raise InputError(f"{name} has {len(entries)} entries for {count} variables")
    store(problem, maximize=bool(problem.maximize), **fields)


def _bounds(values: Iterable[object], infinity: float) -> tuple[Number | None, ...]:
    absent = (None if isinstance(v, float) and v == infinity else v for v in values)
    return tuple(map(exact_or_none, absent))


def _brick_names(letter: str, bricks: Sequence[range]) -> list[str]:
    return [
        f"{letter}{number}_{place + 1}"
        for number, brick in enumerate(bricks, 1)
        for place in range(len(brick))
    ]


def _side_by_side(matrices: Sequence[Matrix], row: int) -> list[Number]:
    return [entry for matrix in matrices for entry in matrix[row]]


def _equation(name: str, columns: Sequence[int], entries: Sequence[Number], side: Number) -> Row:
    used = [column for column, entry in zip(columns, entries) if entry]
    return Row(name, used, [entry for entry in entries if entry], side, side)


def _model(problem: NFold | TwoStage, names: Sequence[str], rows: Sequence[Row]) -> LinearModel:
    variables = [
        Variable(name, lower, upper, integer=True)
        for name, lower, upper in zip(names, problem.lower or (), problem.upper or ())
    ]
    if problem.objective is None:
        return LinearModel(variables, rows)
    objective = Objective(range(len(names)), problem.objective, maximize=problem.maximize)
    return LinearModel(variables, rows, objective)


def _row_groups(model: LinearModel, sides: Sequence[Sequence[Number]]) -> Iterator[Sequence[Row]]:
    for start, stop in pairwise(accumulate(map(len, sides), initial=0)):
        yield model.rows[start:stop]


def _cut(rows: Sequence[Row | Objective], bricks: Sequence[range]) -> list[Matrix]:
    """Write rows out densely, as one matrix for each range of columns."""
    terms = [dict(zip(row.columns, row.coefficients)) for row in rows]
    matrices: list[Matrix] = [
        [[entries.pop(column, 0) for column in brick] for entries in terms] for brick in bricks
    ]
    if any(any(entries.values()) for entries in terms):
        raise InputError("a row has a term outside its block")
    return matrices


def _sides(rows: Sequence[Row]) -> tuple[Number, ...]:
    for row in rows:
        if row.lower is None or row.lower != row.upper:
            raise InputError(f"row {row.name} of a block-structured program must be an equation")
    return exact_tuple(row.lower for row in rows)


def _column_fields(model: LinearModel) -> dict[str, Any]:
    fields: dict[str, Any] = {
        "lower": [variable.lower for variable in model.variables],
        "upper": [variable.upper for variable in model.variables],
        "objective": None,
    }
    if model.objective is not None:
        [[costs]] = _cut([model.objective], [range(len(model.variables))])
        fields |= {"objective": costs, "maximize": model.objective.maximize}
    return fields
