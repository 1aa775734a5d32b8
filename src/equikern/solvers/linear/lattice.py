"""A change of variables after which branching follows the thin directions of the relaxation.

An integer program with wide equations or wide variables is flat in directions that no variable
points along. Lattice reduction finds them (Lenstra; Aardal, Hurkens and Lenstra). The change is
unimodular, so it keeps every solution whatever the reduction returns.
"""

from collections.abc import Sequence
from dataclasses import replace

from flint import fmpz_mat

from equikern.certificates.duality import costs_to_minimize
from equikern.certificates.integer_rows import Interval, activity, intersection, largest, sizes_of
from equikern.engines.exact_lp import LpSolution
from equikern.exact import Number, dot
from equikern.problems.linear import LinearModel, Objective, Row, Variable
from equikern.solvers.linear.ledger import View

MOST_VARIABLES = 100
MOST_ROWS = 200
MOST_BITS = 100_000
"""The most variables times bits of a coefficient. Reduction cannot be interrupted."""

OPEN_WIDTH_BITS = 32
"""An unbounded direction counts as this many bits wider than the widest bounded one."""

PRECISION_BITS = 16
"""The bits of the smallest weight."""


def is_affordable(model: LinearModel) -> bool:
    """Tell whether a model in whole numbers is small enough for `reformulated`."""
    width = len(model.variables)
    if not 0 < width <= MOST_VARIABLES or len(model.rows) > MOST_ROWS:
        return False
    return width * _coefficient_bits(model) <= MOST_BITS


def reformulated(view: View, root: LpSolution) -> View:
    """Restate an integer program in whole numbers over a reduced basis, thin directions last.

    `root` is the optimum of its relaxation.
    """
    model = view.model
    units = [Row(v.name, [j], [1], *v.hull) for j, v in enumerate(model.variables)]
    forms = [*units, *model.rows]
    weights = _weights(model, _widths(view, forms, root))
    matrix = [[0] * len(forms) for _ in units]
    for k, (form, weight) in enumerate(zip(forms, weights)):
        for column, coefficient in zip(form.columns, form.coefficients):
            matrix[column][k] = int(coefficient) * weight
    reduced = fmpz_mat(matrix).lll().tolist()
    basis = [[int(entry) // weight for entry, weight in zip(line, weights)] for line in reduced]
    columns = range(len(units))
    costs = costs_to_minimize(model)
    restated = LinearModel(
        [Variable(f"step{j}", None, None, integer=True) for j in columns],
        [
            replace(form, columns=columns, coefficients=[line[k] for line in basis])
            for k, form in enumerate(forms)
        ],
        Objective(columns, [dot(costs, line) for line in basis], view.objective.constant),
    )
    change = list(zip(*basis))[: len(units)]
    return view.mapped(restated, lambda steps: [dot(line, steps) for line in change])


def _widths(view: View, forms: Sequence[Row], root: LpSolution) -> list[int | None]:
    """Estimate how far each variable and row can move among the solutions that matter."""
    model, ledger = view.model, view.ledger
    reduced = costs_to_minimize(model)
    for row, multiplier in zip(model.rows, root.multipliers):
        for column, coefficient in zip(row.columns, row.coefficients):
            reduced[column] -= multiplier * coefficient
    prices = sizes_of([*reduced, *root.multipliers])
    spans = [_span(intersection(activity(f, model.variables), (f.lower, f.upper))) for f in forms]
    gap = sum(price for price, span in zip(prices, spans) if span != 0)
    if ledger.cost is not None:
        gap = ledger.cost - view.objective.constant - root.cost
    return [_width(span, price, gap) for span, price in zip(spans, prices)]


def _span(interval: Interval) -> int | None:
    lower, upper = interval
    return None if lower is None or upper is None else max(0, int(upper - lower))


def _width(span: int | None, price: Number, gap: Number) -> int | None:
    if not price or span == 0:
        return span
    affordable = max(1, gap // price)
    return affordable if span is None else min(span, affordable)


def _weights(model: LinearModel, widths: Sequence[int | None]) -> list[int]:
    """Weigh each direction by one over its width; equations outweigh all the rest."""
    widest = max(filter(None, widths), default=1) << OPEN_WIDTH_BITS * (None in widths)
    scale = widest << PRECISION_BITS
    equations = sum(width == 0 for width in widths[len(model.variables) :])
    # By Siegel's lemma, the kernel of the equations has vectors shorter than this margin.
    free = max(1, len(model.variables) - equations)
    margin = (equations * _coefficient_bits(model)) // free + len(model.variables) + PRECISION_BITS
    return [scale << margin if width == 0 else scale // (width or widest) for width in widths]


def _coefficient_bits(model: LinearModel) -> int:
    return int(largest(entry for row in model.rows for entry in row.coefficients)).bit_length()
