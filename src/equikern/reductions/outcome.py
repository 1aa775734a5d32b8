"""What a reduction rule hands back."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from equikern.certificates.step import Step
from equikern.problems import Problem

P_co = TypeVar("P_co", bound=Problem, covariant=True)
Q = TypeVar("Q", bound=Problem)


@dataclass(frozen=True)
class RowReport:
    """What happened to one row, or to the objective.

    Sizes are measured on the coefficients with their denominators cleared.

    Attributes
    ----------
    name
        The row's name in the input.
    l1_before, l1_after
        The sum of the absolute coefficients.
    bits_before, bits_after
        The bits of the largest coefficient.
    lower_bound
        No integer row that puts each point on the same side of each bound has a smaller sum.
    minimal
        Whether `l1_after` is proved to equal that least sum.
    changed
        Whether the output holds another row than the input.
    reason
        The method that changed the row, or why it was left alone or not proved minimal.
    """

    name: str
    l1_before: int
    l1_after: int
    bits_before: int
    bits_after: int
    lower_bound: int
    minimal: bool
    changed: bool
    reason: str


@dataclass(frozen=True)
class Outcome(Generic[P_co]):
    """A rewritten problem and the steps that lead to it.

    Attributes
    ----------
    rows
        One report a row that was examined.
    sizes
        Labelled figures for the summary, as (label, before, after).
    notes
        Sentences for the summary.
    shortfalls
        Each says how the result falls short of what was asked; any of them means exit code 3.
    """

    problem: P_co
    steps: Sequence[Step[Any]] = ()
    rows: Sequence[RowReport] = ()
    sizes: Sequence[tuple[str, int, int]] = ()
    notes: Sequence[str] = ()
    shortfalls: Sequence[str] = ()

    def after(self, step: Step[Any], notes: Sequence[str] = ()) -> "Outcome[Any]":
        """Apply one more step to this outcome's problem."""
        return self.then(Outcome(step.apply(self.problem), [step], notes=notes))

    def then(self, later: "Outcome[Q]") -> "Outcome[Q]":
        """Join this outcome with that of a rule which was run on its problem."""
        return replace(
            later,
            steps=(*self.steps, *later.steps),
            rows=(*self.rows, *later.rows),
            sizes=(*self.sizes, *later.sizes),
            notes=(*self.notes, *later.notes),
            shortfalls=(*self.shortfalls, *later.shortfalls),
        )
