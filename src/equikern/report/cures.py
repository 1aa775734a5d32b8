"""Which option of ``reduce`` brings a part of a model within a solver's limits."""

from dataclasses import dataclass
from functools import cached_property

from equikern.budget import Budget
from equikern.certificates.integer_rows import is_bounded_integer, terms
from equikern.engines import limits
from equikern.problems import LinearModel, Row

TRIAL_SECONDS = 2.0
"""Whether shrinking is enough is found by trying it, for at most this long."""


@dataclass(frozen=True)
class Cures:
    """A model's cures: an option, "" for plain ``reduce``, or None where only ``solve`` helps."""

    model: LinearModel

    def for_row(self, position: int, solver: str) -> str | None:
        """Name the cure for an unsafe row."""
        if self._fit_reaches(self.model.rows[position], solver):
            return _fit(solver)
        shrunk = self._shrunk_rows
        return None if limits.row_problems(shrunk, shrunk.rows[position], solver) else ""

    def for_objective(self, solver: str) -> str | None:
        """Name the cure for an unsafe objective. Splitting into digits cannot narrow one."""
        if not limits.objective_problems(self._bounded, solver):
            return _fit(solver)
        cured = not limits.objective_problems(self._shrunk_objective, solver)
        return "--shrink-objective" if cured else None

    def for_variable(self, column: int, solver: str) -> str | None:
        """Name the cure for an unsafe variable."""
        rows = (row for row in self.model.rows if column in row.columns)
        if self._splittable(column) and (
            not limits.variable_problems(self._bounded.variables[column], solver)
            or all(self._splittable(other) for row in rows for other in row.columns)
        ):
            return _fit(solver)
        return None

    def _splittable(self, column: int) -> bool:
        return is_bounded_integer(self._bounded.variables[column])

    def _fit_reaches(self, row: Row, solver: str) -> bool:
        """Tell whether ``--fit`` splits a row. The rows that HiGHS accepts, it leaves alone."""
        return all(self._splittable(column) for column, _ in terms(row)) and (
            solver == "cpsat" or bool(limits.row_problems(self.model, row, "highs"))
        )

    @cached_property
    def _bounded(self) -> LinearModel:
        from equikern.reductions.bounds import derive_bounds

        return derive_bounds(self.model).problem

    @cached_property
    def _shrunk_rows(self) -> LinearModel:
        from equikern.reductions.rows import shrink_rows

        only = [
            position
            for position, row in enumerate(self.model.rows)
            if any(
                limits.row_problems(self.model, row, solver) and not self._fit_reaches(row, solver)
                for solver in limits.FLOAT_SOLVERS
            )
        ]
        return shrink_rows(self.model, Budget().within(TRIAL_SECONDS), only=only).problem

    @cached_property
    def _shrunk_objective(self) -> LinearModel:
        from equikern.reductions.objective import shrink_objective

        return shrink_objective(self.model, Budget().within(TRIAL_SECONDS)).problem


def _fit(solver: str) -> str:
    # Rows split for HiGHS are within the limits of the other floating-point solvers too.
    return "--fit cpsat" if solver == "cpsat" else "--fit highs"
