"""The order in which the methods for pure integer programs are tried."""

from contextlib import suppress
from dataclasses import replace
from itertools import count

from equikern.budget import Budget, LimitReached
from equikern.certificates.integer_rows import is_bounded_integer, is_empty, l1_norm, tight_row
from equikern.certificates.proximity import Proximity, radius
from equikern.engines.exact_lp import LpSolution, solve_lp
from equikern.engines.limits import CPSAT_NORM_BITS, magnitude
from equikern.exact import dot
from equikern.problems.linear import LinearModel
from equikern.problems.result import Proof, Status
from equikern.reductions.bounds import derive_bounds
from equikern.solvers.linear import lattice
from equikern.solvers.linear.branching import Tree
from equikern.solvers.linear.enumeration import enumerate_points, is_tiny
from equikern.solvers.linear.knapsacks import search_as_knapsack
from equikern.solvers.linear.ledger import View
from equikern.solvers.linear.mixed import search_mixed, shrunk
from equikern.solvers.linear.stages import search_in_stages

KNAPSACK_SHARE, KNAPSACK_SECONDS = 0.4, 20.0
"""The knapsack algorithms leave the rest to CP-SAT after this share of the time, or this long."""

PATIENCE_SECONDS = 1.0
"""Rows are shrunk only if CP-SAT has not settled their digits in this time."""

TURN_SECONDS = 1.0
"""The first turn of the lattice search. CP-SAT's turn is twice as long, and both then triple."""

WIDE_VARIABLE = 1 << 16
"""From this size on, a variable's values are too many to branch through one by one."""

MOST_RADIUS_BITS = 512
"""A proximity bound of more bits gives no box worth searching."""


def search_integers(view: View, budget: Budget, reduce: bool) -> None:
    """Search a model of plain integer variables and rows whose relaxation is not unbounded."""
    model, ledger = view.model, view.ledger
    if _is_bounded(model) and is_tiny(model):
        enumerate_points(view)
        return
    search_as_knapsack(view, budget.share(KNAPSACK_SHARE).within(KNAPSACK_SECONDS))
    if ledger.closed:
        return
    view = replace(
        view, model=replace(model, rows=[tight_row(r, model.variables) for r in model.rows])
    )
    if _is_bounded(model) and not (_is_thin(view.model) and lattice.is_affordable(view.model)):
        _search_bounded(view, budget, reduce)
        return
    root = solve_lp(view.model, budget)
    if root.status is Status.INFEASIBLE:
        ledger.exhaust(Proof.EXACT)
        return
    ledger.raise_bound(root.cost + view.objective.constant, Proof.EXACT)
    tree = None
    if lattice.is_affordable(view.model):
        tree = Tree(lattice.reformulated(view, root), from_last=True)
        _take_turn(tree, budget.share(0.25).within(TURN_SECONDS))
    if ledger.closed:
        return
    boxed = _boxed(view, root, budget)
    if boxed is None:
        search_mixed(view, view, budget, reduce)
    elif tree is None:
        _search_bounded(boxed, budget, reduce)
    else:
        _alternate(tree, boxed, budget)


def _is_bounded(model: LinearModel) -> bool:
    return all(map(is_bounded_integer, model.variables))


def _is_thin(model: LinearModel) -> bool:
    """Tell whether a model has a wide variable, or an equation with a wide sum."""
    if max(map(magnitude, model.variables), default=0) >= WIDE_VARIABLE:
        return True
    equations = (row for row in model.rows if row.lower == row.upper)
    return any(l1_norm(row.coefficients) > 1 << CPSAT_NORM_BITS for row in equations)


def _boxed(view: View, root: LpSolution, budget: Budget) -> View | None:
    """Find proved bounds for all variables: from the best solution's cost, or by proximity."""
    if radius(view.model) < max(map(magnitude, view.model.variables)):
        return _kernel(view, root)
    if _is_bounded(view.model):
        return view
    if view.ledger.best is None:
        search_mixed(view, view, budget.share(0.1).within(TURN_SECONDS), reduce=False)
    improving = view.improving()
    improving = improving.after(derive_bounds(improving.model))
    if _is_bounded(improving.model):
        return improving
    return _kernel(view, root) if radius(view.model).bit_length() <= MOST_RADIUS_BITS else None


def _kernel(view: View, root: LpSolution) -> View:
    model, objective = view.model, view.objective
    step = Proximity(root.values, root.multipliers)
    step.verify(model)
    corner = step.lift(model, [0] * len(model.variables))
    fixed = dot(objective.coefficients, map(corner.__getitem__, objective.columns))
    objective = replace(objective, constant=objective.constant + fixed)
    return view.mapped(
        replace(step.apply(model), objective=objective), lambda x: step.lift(model, x)
    )


def _search_bounded(view: View, budget: Budget, reduce: bool) -> None:
    if any(is_empty(variable.hull) for variable in view.model.variables):
        view.ledger.exhaust(Proof.EXACT)
        return
    split = search_in_stages(view, budget, PATIENCE_SECONDS if reduce else None)
    if not (view.ledger.closed or budget.expired()) and reduce and split:
        search_in_stages(shrunk(view, split, budget), budget)


def _take_turn(tree: Tree, budget: Budget) -> None:
    with suppress(LimitReached):
        tree.run(budget)


def _alternate(tree: Tree, view: View, budget: Budget) -> None:
    """Give CP-SAT and the lattice search ever longer turns: each fails where the other is quick."""
    for turn in count():
        seconds = TURN_SECONDS * 3**turn
        _search_bounded(view, budget.within(2 * seconds), reduce=False)
        _take_turn(tree, budget.within(seconds))
        if view.ledger.closed or budget.expired():
            return
