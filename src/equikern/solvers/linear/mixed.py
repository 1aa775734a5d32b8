"""The order in which the methods for models with continuous variables are tried."""

from collections.abc import Collection
from contextlib import suppress

from equikern.budget import Budget, LimitReached
from equikern.engines.limits import row_problems
from equikern.solvers.linear.branching import Tree
from equikern.solvers.linear.ledger import View

EXACT_EFFORT = 40_000
"""The exact search goes first, for about this many nodes times entries of the model."""

EXACT_SECONDS = 2.0
"""The longest that it goes first."""

SHRINK_SHARE, SHRINK_SECONDS = 0.1, 3.0
"""Shrinking rows may take this share of the time that is left, and this long at most."""

DOUBTED_SHARE, DOUBTED_SECONDS = 0.5, 60.0
"""Where HiGHS can prove nothing, it looks for solutions this long before the exact search."""


def search_mixed(view: View, plain: View | None, budget: Budget, reduce: bool) -> None:
    """Search any model. `plain` is the same without sets and indicators, if there is such a one."""
    model, ledger = view.model, view.ledger
    tree = Tree(view)
    entries = len(model.variables) + sum(len(row.columns) + 1 for row in model.rows)
    with suppress(LimitReached):
        tree.run(budget.share(0.2).within(EXACT_SECONDS), EXACT_EFFORT // max(1, entries))
    if plain is not None and not ledger.closed:
        _search_in_doubles(plain, budget, reduce)
    if not ledger.closed:
        with suppress(LimitReached):
            tree.run(budget)


def shrunk(view: View, rows: Collection[int], budget: Budget) -> View:
    """Shrink some rows, in a small part of the budget."""
    from equikern.reductions.rows import shrink_rows

    allowance = budget.share(SHRINK_SHARE).within(SHRINK_SECONDS)
    return view.after(shrink_rows(view.model, allowance, only=sorted(rows)))


def _search_in_doubles(view: View, budget: Budget, reduce: bool) -> None:
    from equikern.reductions.fit import fit_rows
    from equikern.solvers.linear.floating import doubt, search_with_highs

    model = view.model
    unsafe = [i for i, row in enumerate(model.rows) if row_problems(model, row, "highs")]
    if unsafe and reduce:
        view = shrunk(view, unsafe, budget)
    view = view.after(fit_rows(view.model, "highs", budget))
    if reason := doubt(view.model):
        view.ledger.notes.append(f"a floating-point search can prove nothing here ({reason})")
        budget = budget.share(DOUBTED_SHARE).within(DOUBTED_SECONDS)
    with suppress(LimitReached):
        search_with_highs(view, budget, trusted=reason is None)
