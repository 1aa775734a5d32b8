"""The order in which the methods for models with continuous variables are tried."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

from equikern.budget import Budget, LimitReached
from equikern.engines.limits import row_problems
from equikern.problems.linear import Variable
from equikern.reductions.fit import fit_rows
from equikern.solvers.linear.branching import Tree
from equikern.solvers.linear.lattice import LatticeSearch
from equikern.solvers.linear.ledger import View
from equikern.solvers.linear.logic import linearized

EXACT_EFFORT = 40_000
"""The exact search goes first, for about this many nodes times entries of the model."""

EXACT_SECONDS = 2.0
"""The longest that it goes first."""

SHRINK_SHARE, SHRINK_SECONDS = 0.1, 2.0
"""Shrinking rows may take this share of the time that is left, and this long at most."""

DOUBTED_SHARE, DOUBTED_SECONDS = 0.7, 60.0
"""Where HiGHS can prove nothing, it looks for solutions this long before the exact search."""

GUESSED_RANGE = 1 << 14
"""Where a set or indicator lacks bounds, solutions are sought this near the bounds that exist."""


def search_mixed(
    view: View,
    plain: View | None,
    budget: Budget,
    reduce: bool,
    tree: Tree | LatticeSearch | None = None,
) -> None:
    """Search any model exactly for a moment, then with HiGHS, then exactly again.

    `plain` is the model without sets and indicators, if it has such a form, and `tree` an exact
    search that is under way.
    """
    model, ledger = view.model, view.ledger
    tree = tree or Tree(view)
    entries = len(model.variables) + sum(len(row.columns) + 1 for row in model.rows)
    with suppress(LimitReached):
        tree.run(budget.share(0.2).within(EXACT_SECONDS), EXACT_EFFORT // max(1, entries))
    if ledger.closed or budget.expired():
        return
    if plain is None:
        _search_guessed_box(view, budget)
    else:
        _search_in_doubles(plain, budget, reduce)
    with suppress(LimitReached):
        tree.run(budget)


def collect_solutions(view: View, budget: Budget) -> None:
    """Let HiGHS look for solutions of a plain model, and take none of its claims."""
    from equikern.solvers.linear.floating import search_with_highs

    view = view.after(fit_rows(view.model, "highs", budget))
    with suppress(LimitReached):
        search_with_highs(view, budget.within(DOUBTED_SECONDS), trusted=False)


def shrunk(view: View, rows: Collection[int], budget: Budget) -> View:
    """Shrink some rows, in a small part of the budget."""
    from equikern.reductions.rows import shrink_rows

    allowance = budget.share(SHRINK_SHARE).within(SHRINK_SECONDS)
    return view.after(shrink_rows(view.model, allowance, only=sorted(rows)))


def _search_in_doubles(view: View, budget: Budget, reduce: bool) -> None:
    from equikern.solvers.linear.floating import doubt, search_with_highs

    model = view.model
    unsafe = [i for i, row in enumerate(model.rows) if row_problems(model, row, "highs")]
    if unsafe and reduce:
        view = shrunk(view, unsafe, budget)
    view = view.after(fit_rows(view.model, "highs", budget))
    if reason := doubt(view.model):
        view.ledger.notes.append(f"a floating-point search can prove nothing here ({reason})")
        collect_solutions(view, budget.share(DOUBTED_SHARE))
        return
    with suppress(LimitReached):
        search_with_highs(view, budget, trusted=True)


def _search_guessed_box(view: View, budget: Budget) -> None:
    """Invented bounds may lose the optimum, so this finds solutions and proves nothing."""
    boxed = replace(view.model, variables=list(map(_with_guessed_bounds, view.model.variables)))
    if model := linearized(boxed):
        collect_solutions(view.extended(model), budget.share(DOUBTED_SHARE))


def _with_guessed_bounds(variable: Variable) -> Variable:
    lower, upper = variable.lower, variable.upper
    return replace(
        variable,
        lower=min(upper or 0, 0) - GUESSED_RANGE if lower is None else lower,
        upper=max(lower or 0, 0) + GUESSED_RANGE if upper is None else upper,
    )
