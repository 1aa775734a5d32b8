"""HiGHS proposes the integer part of a solution; the rest is recomputed exactly."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from equikern.budget import Budget
from equikern.certificates.integer_rows import intersection, is_binary, over_integers
from equikern.engines import limits
from equikern.engines.exact_lp import Relaxation
from equikern.engines.highs import Proposal, propose_solution
from equikern.exact import Number
from equikern.problems.linear import LinearModel
from equikern.problems.result import Proof, Status
from equikern.solvers.linear.ledger import View
from equikern.solvers.linear.logic import other_than

TOLERANCES = (1e-6, 1e-9)
"""The integrality tolerance of the first search, and of those after a proposal has failed."""

MOST_ROUNDS = 8
"""How many proposals may fail before HiGHS is given up."""

GRACE_SECONDS = 1.0
"""The time for completing the last proposal, even if the budget has ended."""

RELATIVE_GAP = Fraction(1, 10**8)
"""How far HiGHS's bound may fall short of the exact cost, besides its absolute tolerance."""

_LARGE = 1 << limits.FLOAT_ACTIVITY_BITS


def doubt(model: LinearModel) -> str | None:
    """Say why HiGHS's claims about a model cannot be taken; None if they can."""
    for row in model.rows:
        if problems := limits.row_problems(model, row, "highs"):
            return f"row {row.name}: {problems[0]}"
    if problems := limits.objective_problems(model, "highs"):
        return f"the objective: {problems[0]}"
    for variable in model.variables:
        lower, upper = variable.hull
        if (lower or 0) > _LARGE or (upper or 0) < -_LARGE:
            return f"variable {variable.name}: its values are too large"
        if problems := limits.variable_problems(variable, "highs"):
            return f"variable {variable.name}: {problems[0]}"
    return None


def search_with_highs(view: View, budget: Budget, trusted: bool) -> None:
    """Enter HiGHS's solutions in the ledger, and its bounds too if it is `trusted`.

    A proposal that does not hold exactly, or costs more than HiGHS thought, is cut off once its
    true cost is known. The view has plain rows and variables only.
    """
    relaxation, model, ledger = Relaxation(view.model), view.model, view.ledger
    for attempt in range(MOST_ROUNDS):
        proposal = propose_solution(model, budget, TOLERANCES[attempt > 0])
        is_cut = model is not view.model
        if proposal.values is None or not all(map(math.isfinite, proposal.values)):
            if trusted and proposal.status is Status.INFEASIBLE and (is_cut or ledger.best is None):
                ledger.exhaust(Proof.FLOATING_POINT)
            return
        fixed = _integer_part(model, proposal.values)
        holds = _complete(view, relaxation, fixed, budget)
        if trusted and max(map(abs, proposal.values)) <= _LARGE:
            _take_bound(view, proposal, is_cut)
        finished = proposal.status is Status.OPTIMAL and not budget.expired()
        if ledger.closed or not finished or (holds and not trusted):
            return
        if all(is_binary(model.variables[column]) for column in fixed):
            model = replace(model, rows=[*model.rows, other_than(fixed)])
        elif attempt:
            return


def _complete(view: View, relaxation: Relaxation, fixed: dict[int, Number], budget: Budget) -> bool:
    """Enter the best solution that has the given integer part; tell whether there is one."""
    if budget.remaining() < GRACE_SECONDS:
        budget = Budget(memory=budget.memory).within(GRACE_SECONDS)
    completed = relaxation.solve(budget, {column: (x, x) for column, x in fixed.items()})
    if completed.status is Status.OPTIMAL:
        view.offer(completed.values)
    elif completed.status is Status.UNBOUNDED:
        view.diverge(completed.values, completed.ray)
    return completed.status is not Status.INFEASIBLE


def _integer_part(model: LinearModel, values: Sequence[float]) -> dict[int, Number]:
    """Round the integer variables, within their bounds."""
    fixed: dict[int, Number] = {}
    for column, variable in enumerate(model.variables):
        if variable.integer:
            value: Number = round(values[column])
            value = intersection((value, None), variable.hull)[0] or 0
            fixed[column] = intersection((None, value), variable.hull)[1] or 0
    return fixed


def _take_bound(view: View, proposal: Proposal, is_cut: bool) -> None:
    """Enter HiGHS's bound less its error, unless a solution that it should have seen refutes it."""
    if proposal.bound is None:
        return
    ledger, bound = view.ledger, Fraction(proposal.bound) + view.objective.constant
    error = 10 * limits.TOLERANCE + RELATIVE_GAP * abs(Fraction(proposal.bound))
    if over_integers(view.model, view.objective):
        error = min(error, Fraction(1, 2))
    if ledger.cost is None or bound < ledger.cost - error:
        ledger.raise_bound(bound - error, Proof.FLOATING_POINT)
    elif proposal.status is Status.OPTIMAL and (is_cut or bound <= ledger.cost + error):
        ledger.exhaust(Proof.FLOATING_POINT)
