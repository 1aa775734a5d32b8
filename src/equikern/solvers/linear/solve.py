"""From a linear model to a result: prepare it, choose the methods, and state what is known."""

from contextlib import suppress
from dataclasses import replace

from equikern.budget import Budget, LimitReached
from equikern.certificates.integer_rows import activity, is_empty
from equikern.engines.exact_lp import solve_lp
from equikern.errors import UnsupportedError
from equikern.problems.linear import LinearModel
from equikern.problems.result import Proof, Result, Status
from equikern.solvers.linear import rounded
from equikern.solvers.linear.branching import Tree
from equikern.solvers.linear.implied import with_implied_bounds, with_implied_integers
from equikern.solvers.linear.integer import search_integers
from equikern.solvers.linear.ledger import Ledger, View
from equikern.solvers.linear.logic import has_logic, linearized
from equikern.solvers.linear.mixed import search_mixed


def solve_linear(model: LinearModel, budget: Budget, *, reduce: bool = True) -> Result:
    """Solve a mixed-integer linear model with numbers of any size.

    Every solution is checked exactly against `model`, and the result's proof says what its status
    rests on. At a limit, the result holds the best solution and bound. Without `reduce`, rows are
    never shrunk; they are still split into digits where a solver needs that.

    Raises
    ------
    UnsupportedError
        A row's indicator is a continuous variable.
    """
    _require_whole_indicators(model)
    is_lp = not has_logic(model) and not any(variable.integer for variable in model.variables)
    ledger = Ledger(model if is_lp else with_implied_integers(model))
    with suppress(LimitReached):
        if is_lp:
            Tree(View(ledger, ledger.model)).run(budget)
        else:
            _search(View(ledger, ledger.model), budget, reduce)
    if not ledger.closed:
        ledger.notes.append(_why_stopped(budget))
    result = ledger.result(model)
    if result.status is Status.INFEASIBLE and _rests_on_rounding(model, budget):
        return Result(model, Status.UNKNOWN, notes=[rounded.NOTE])
    return result


def _why_stopped(budget: Budget) -> str:
    if budget.stop.is_set():
        return "the search was interrupted"
    if budget.expired():
        return "the time limit ended the search"
    return "the search could not go on within the limits on time and memory"


def _rests_on_rounding(model: LinearModel, budget: Budget) -> bool:
    loose = rounded.loosened(model)
    return loose is not None and solve_linear(loose, budget).status is not Status.INFEASIBLE


def _require_whole_indicators(model: LinearModel) -> None:
    for row in model.rows:
        if row.indicator and not model.variables[row.indicator.column].integer:
            raise UnsupportedError(f"the indicator of row {row.name} must be an integer variable")


def _search(view: View, budget: Budget, reduce: bool) -> None:
    view = replace(view, model=with_implied_bounds(view.model))
    if any(is_empty(variable.hull) for variable in view.model.variables):
        view.ledger.exhaust(Proof.EXACT)
        return
    model = linearized(view.model)
    plain = None if model is None else view.extended(model)
    if plain is None:
        search_mixed(view, None, budget, reduce)
    elif _settled_by_ray(plain, budget, reduce):
        return
    elif all(variable.integer for variable in plain.model.variables):
        search_integers(plain, budget, reduce)
    else:
        search_mixed(view, plain, budget, reduce)


def _settled_by_ray(view: View, budget: Budget, reduce: bool) -> bool:
    """If the relaxation is unbounded, so is the model, unless it has no solution (Meyer)."""
    model, ledger = view.model, view.ledger
    if activity(view.objective, model.variables)[0] is not None:
        return False
    relaxed = solve_lp(model, budget)
    if relaxed.status is not Status.UNBOUNDED:
        return False
    found = solve_linear(replace(model, objective=None), budget, reduce=reduce)
    if found.values is not None:
        view.diverge(found.values, relaxed.ray)
    elif found.status is Status.INFEASIBLE and found.proof:
        ledger.exhaust(found.proof)
    else:
        ledger.notes.append("the model is either infeasible or unbounded")
    return True
