"""Steps that turn an integer program into a yes/no question over a box."""

from dataclasses import dataclass, replace
from typing import ClassVar

from equikern.certificates.step import Step, require
from equikern.exact import Number, clear_denominators
from equikern.problems import LinearModel, Problem, Row, Variable


@dataclass(frozen=True)
class _Box(Step[LinearModel]):
    """Confine every integer variable that is not semi-integer to ``[-bound, bound]``."""

    accepts: ClassVar[type[Problem]] = LinearModel

    bound: int

    def apply(self, before: LinearModel) -> LinearModel:
        """Return the model with the bound written into its variables."""
        return replace(before, variables=list(map(self._confined, before.variables)))

    def _confined(self, variable: Variable) -> Variable:
        if not variable.integer or variable.semicontinuous:
            return variable
        lower = -self.bound if variable.lower is None else max(variable.lower, -self.bound)
        upper = self.bound if variable.upper is None else min(variable.upper, self.bound)
        return replace(variable, lower=lower, upper=upper)


@dataclass(frozen=True)
class AssumedBox(_Box):
    """A box that the user chose. It adds no solution; nothing says that it keeps any."""

    rule: ClassVar[str] = "assumed-box"
    caveat: ClassVar[str | None] = (
        "only the solutions within the given bound are kept; "
        "an optimum or an infeasibility found in that box may not hold outside it"
    )

    def verify(self, before: LinearModel) -> None:
        """Raise CheckError if the bound is negative."""
        require(self.bound >= 0, "the bound is negative")


@dataclass(frozen=True)
class ProvedBox(_Box):
    """A box that holds a solution if there is one, and an optimal one if there is one."""

    rule: ClassVar[str] = "proved-box"
    caveat: ClassVar[str | None] = (
        "feasibility and a finite optimum are kept, but not the solutions beyond the bound; "
        "an unbounded objective becomes bounded"
    )

    def verify(self, before: LinearModel) -> None:
        """Raise CheckError unless the bound is at least ``N D (1 + B)``.

        D bounds the subdeterminants of the rows and B their sides and the variables' bounds. By
        Cramer's rule the relaxation has an optimum within ``N D B`` of zero, and by Cook, Gerards,
        Schrijver and Tardos an integer optimum lies within ``N D`` of that.
        """
        require(
            all(v.integer and not v.semicontinuous for v in before.variables)
            and not before.sets
            and not any(row.indicator for row in before.rows),
            "the bound is proved only for plain rows over integer variables",
        )
        entry = 1
        side = max(
            (abs(end.numerator) for v in before.variables for end in v.hull if end), default=0
        )
        for row in before.rows:
            scaled, _ = clear_denominators([row.lower or 0, row.upper or 0, *row.coefficients])
            side = max(side, abs(scaled[0]), abs(scaled[1]))
            entry = max([entry, *map(abs, scaled[2:])])
        order = min(len(before.rows), len(before.variables))
        complaint = "the bound is too small to be proved"
        # Refuse on size first, so that a short file cannot ask for an enormous power.
        require(self.bound.bit_length() > order * (entry.bit_length() - 1), complaint)
        determinant = (order * entry) ** order
        require(self.bound >= len(before.variables) * determinant * (1 + side), complaint)


@dataclass(frozen=True)
class TargetRow(Step[LinearModel]):
    """Replace the objective by a last row, called `name`, that asks for `target` or better."""

    rule: ClassVar[str] = "target-row"
    accepts: ClassVar[type[Problem]] = LinearModel
    caveat: ClassVar[str | None] = (
        "only the solutions that reach the target are kept, and they are no longer ranked"
    )

    name: str
    target: Number

    def verify(self, before: LinearModel) -> None:
        """Raise CheckError unless there is an objective and the row's name is new."""
        require(before.objective is not None, "the model has no objective")
        require(all(row.name != self.name for row in before.rows), "the row's name is taken")

    def apply(self, before: LinearModel) -> LinearModel:
        """Return the yes/no question."""
        goal = before.objective
        if goal is None:
            return before
        side = self.target - goal.constant
        lower, upper = (side, None) if goal.maximize else (None, side)
        row = Row(self.name, goal.columns, goal.coefficients, lower, upper)
        return replace(before, rows=[*before.rows, row], objective=None)


STEPS = (AssumedBox, ProvedBox, TargetRow)
