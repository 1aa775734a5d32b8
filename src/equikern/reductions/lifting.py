"""From a solution of the reduced problem, however it is given, to a checked result."""

import os
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from equikern.budget import DEFAULT_SECONDS, Budget, LimitReached
from equikern.certificates.assignment import solution_vector
from equikern.certificates.certificate import Certificate
from equikern.errors import CheckError
from equikern.exact import Number, absolute
from equikern.formats.solutions import SolutionFile, read_solution
from equikern.problems import LinearModel, LoadBalancing, Proof, Result, Row, Status

_NOISE = Fraction(1, 100_000)
"""A continuous value may be off by this share of its row's size and still count as rounding."""

_RECOMPUTED = "The continuous values held only to within rounding, and were recomputed exactly."


def lift(certificate: Certificate, solution: Any) -> Result:
    """Map a solution back and judge it exactly against the original; see `equikern.lift`."""
    given = _as_file(solution)
    problem = certificate.original
    if given.goal and isinstance(problem, LoadBalancing):
        problem = replace(problem, objective=given.goal)
    entries = given.schedule if given.values is None else given.values
    if entries is None:
        note = f"There is no solution to map back; the solver reports {given.status or 'nothing'}."
        return Result(problem, Status.UNKNOWN, notes=[note])

    values = certificate.mapped_back(solution_vector(certificate.reduced, entries, given.sparse))
    notes = []
    if complaint := problem.violation(values):
        mended = _recomputed(problem, values) if isinstance(problem, LinearModel) else None
        if mended is None:
            raise CheckError(complaint)
        values, notes = mended, [_RECOMPUTED]
    if given.status == Status.OPTIMAL and problem.value(values) is not None:
        notes.append(
            "The solver reports an optimum; lift confirms the solution and its value only."
        )
    return Result(problem, Status.FEASIBLE, Proof.EXACT, values, notes=notes)


def _as_file(solution: Any) -> SolutionFile:
    if isinstance(solution, str | os.PathLike):
        return read_solution(solution)
    if not isinstance(solution, Result):
        return SolutionFile(values=solution)
    goal = solution.problem.objective if isinstance(solution.problem, LoadBalancing) else None
    return SolutionFile(solution.solution, solution.schedule, solution.status.value, goal)


def _recomputed(model: LinearModel, values: Sequence[Number]) -> Sequence[Number] | None:
    """Keep the integer part of a solution from doubles, and solve for the rest exactly."""
    if all(variable.integer for variable in model.variables):
        return None
    active = [
        replace(row, indicator=None)
        for row in model.rows
        if not row.indicator or values[row.indicator.column] == row.indicator.value
    ]
    in_sets = {column for group in model.sets for column in group.columns}
    variables = []
    for column, (variable, value) in enumerate(zip(model.variables, values)):
        is_off = absolute(value) <= _NOISE and (variable.semicontinuous or column in in_sets)
        if variable.integer or is_off:
            fixed = value if variable.integer else 0
            variable = replace(variable, lower=fixed, upper=fixed)
        variables.append(replace(variable, integer=False, semicontinuous=False))
    bounds = [Row(v.name, [j], [1], v.lower, v.upper) for j, v in enumerate(variables)]
    if not all(_nearly_holds(row, values) for row in (*active, *bounds)):
        return None

    from equikern.engines.exact_lp import solve_lp

    try:
        found = solve_lp(
            LinearModel(variables, active, model.objective), Budget().within(DEFAULT_SECONDS)
        )
    except LimitReached:
        return None
    return (
        None if found.status is Status.INFEASIBLE or model.violation(found.values) else found.values
    )


def _nearly_holds(row: Row, values: Sequence[Number]) -> bool:
    terms = [a * values[column] for column, a in zip(row.columns, row.coefficients)]
    activity, slack = sum(terms), _NOISE * max([1, *map(absolute, terms)])
    too_low = row.lower is not None and activity < row.lower - slack
    return not too_low and (row.upper is None or activity <= row.upper + slack)
