"""Which option of ``reduce`` brings a part of a model within a solver's limits."""

from dataclasses import dataclass
from functools import cached_property

from equikern.budget import Budget
from equikern.certificates.integer_rows import is_bounded_integer, terms
from equikern.engines import limits
from equikern.problems import LinearModel, Row
from equikern.reductions.bounds import derive_bounds

TRIAL_SECONDS = 2.0
"""Where no rule says that a cure works, it is tried, for at most this long."""

CARRY_TERMS = 2
"""The terms that splitting adds to a row: a carry in and a carry out."""


@dataclass(frozen=True)
class Cures:
    """A model's cures: an option, "" for plain ``reduce``, or None where only ``solve`` helps."""

    model: LinearModel

    def for_row(self, position: int, solver: str) -> str | None:
        """Name the cure for an unsafe row."""
        if option := self._splitting(self.model.rows[position], solver):
            return option
        shrunk = self._shrunk_rows
        return None if limits.row_problems(shrunk, shrunk.rows[position], solver) else ""

    def for_objective(self, solver: str) -> str | None:
        """Name the cure for an unsafe objective. Splitting into digits cannot narrow one."""
        if not limits.objective_problems(self._bounded, solver):
            return self._fit(solver)
        cured = not limits.objective_problems(self._shrunk_objective, solver)
        return "--shrink-objective" if cured else None

    def for_variable(self, column: int, solver: str) -> str | None:
        """Name the cure for an unsafe variable: a derived bound, or digits."""
        variable = self._bounded.variables[column]
        splittable = is_bounded_integer(variable) and column not in self._held_columns
        cured = splittable or not limits.variable_problems(variable, solver)
        return self._fit(solver) if cured else None

    def _splitting(self, row: Row, solver: str) -> str | None:
        return self._fit(solver) if self._splittable(row) else None

    def _splittable(self, row: Row) -> bool:
        return all(is_bounded_integer(self._bounded.variables[j]) for j, _ in terms(row))

    def _fit(self, solver: str) -> str | None:
        if solver == "gurobi":
            return self._fit_for_gurobi
        # What HiGHS accepts is within the limits of SCIP and CBC too.
        return "--fit cpsat" if solver == "cpsat" else "--fit highs"

    @cached_property
    def _fit_for_gurobi(self) -> str | None:
        """Try the most bits at which the longest unsafe row stays within Gurobi's tolerance."""
        from equikern.reductions.fit import fit

        rows = (row for row in self.model.rows if limits.row_problems(self.model, row, "gurobi"))
        longest = max((len(row.columns) for row in rows), default=0) + CARRY_TERMS
        bits = max(1, limits.FLOAT_SOLVERS["gurobi"].norm_bits - longest.bit_length())
        fitted = fit(self.model, bits, Budget().within(TRIAL_SECONDS)).problem
        unsafe = (
            limits.objective_problems(fitted, "gurobi")
            or any(limits.row_problems(fitted, row, "gurobi") for row in fitted.rows)
            or any(limits.variable_problems(variable, "gurobi") for variable in fitted.variables)
        )
        return None if unsafe else f"--fit {bits}"

    @cached_property
    def _bounded(self) -> LinearModel:
        return derive_bounds(self.model).problem

    @cached_property
    def _held_columns(self) -> set[int]:
        """The columns that stay whole, because one of their rows cannot be split."""
        return {j for row in self.model.rows if not self._splittable(row) for j in row.columns}

    @cached_property
    def _shrunk_rows(self) -> LinearModel:
        from equikern.reductions.rows import shrink_rows

        only = [
            position
            for position, row in enumerate(self.model.rows)
            if any(
                limits.row_problems(self.model, row, solver) and not self._splitting(row, solver)
                for solver in limits.FLOAT_SOLVERS
            )
        ]
        return shrink_rows(self.model, Budget().within(TRIAL_SECONDS), only=only).problem

    @cached_property
    def _shrunk_objective(self) -> LinearModel:
        from equikern.reductions.objective import shrink_objective

        return shrink_objective(self.model, Budget().within(TRIAL_SECONDS)).problem
