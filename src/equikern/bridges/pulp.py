"""PuLP problems: reduce them, or solve them exactly."""

from collections.abc import Sequence
from typing import Any

import pulp

from equikern import api
from equikern.bridges import shared
from equikern.bridges.shared import Origin, native, reduction_of
from equikern.errors import UnsupportedError
from equikern.exact import exact
from equikern.problems import (
    LinearModel,
    Objective,
    Result,
    Row,
    SpecialOrderedSet,
    Status,
    Variable,
)

__all__ = ["lift", "reduce", "reduction_of", "solve", "to_model"]

_ADVICE = (
    "PuLP turns the constant into a float in lpSum, lpDot and LpAffineExpression, and every number "
    "in a division: use sum() or LpAffineExpression(terms, constant=0), with ints or Fractions"
)

_STATUSES = {
    Status.OPTIMAL: (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
    Status.FEASIBLE: (pulp.LpStatusNotSolved, pulp.LpSolutionIntegerFeasible),
    Status.INFEASIBLE: (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
    Status.UNBOUNDED: (pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded),
    Status.UNKNOWN: (pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound),
}


def to_model(problem: Any) -> LinearModel:
    """Read a `pulp.LpProblem` exactly."""
    return _read(problem)[0]


def solve(problem: Any, **options: Any) -> Result:
    """Solve with the options of `equikern.solve`; set the variables' values and the status."""
    model, variables = _read(problem)
    result = api.solve(model, **options)
    _assign(problem, variables, result)
    return result


def reduce(problem: Any, **options: Any) -> Any:
    """Return a new, reduced `LpProblem` with variables of its own; see `equikern.reduce`.

    Solve it with any solver, then call `lift` on it.
    """
    model, variables = _read(problem)
    reduction = api.reduce(model, **options)
    reduced, handles = _write(shared.reduced_model(reduction))
    shared.origins[reduced] = Origin(reduction, problem, variables, handles)
    return reduced


def lift(reduced: Any) -> Result:
    """Check a solved, reduced problem's values exactly, and set them on the original variables."""
    origin = shared.origin_of(reduced)
    values = [variable.varValue for variable in origin.handles]
    result = origin.reduction.lift(shared.solver_values(origin.reduction, values))
    _assign(origin.model, origin.variables, result)
    return result


def _assign(problem: Any, variables: Sequence[Any], result: Result) -> None:
    for column, variable in enumerate(variables):
        variable.varValue = None if result.values is None else result.values[column]
    answered = result.status is Status.FEASIBLE and result.settled
    problem.assignStatus(*_STATUSES[Status.OPTIMAL if answered else result.status])


def _constraints(problem: Any) -> list[tuple[str, Any]]:
    # PuLP 3.3 warns when its public mapping is used, and its list lacks the generated names.
    mapping = getattr(problem, "_constraints", None)
    return list((problem.constraints if mapping is None else mapping).items())


def _read(problem: Any) -> tuple[LinearModel, list[Any]]:
    groups = [
        (order, name, members)
        for order, sets in ((1, problem.sos1), (2, problem.sos2))
        for name, members in sets.items()
    ]
    members = (variable for *_, group in groups for variable in group)
    variables = list({id(v): v for v in (*problem.variables(), *members)}.values())
    places = {id(variable): column for column, variable in enumerate(variables)}

    def terms(mapping: Any) -> tuple[list[int], list[Any]]:
        pairs = list(mapping.items())
        return [places[id(variable)] for variable, _ in pairs], [number for _, number in pairs]

    with shared.one_warning(_ADVICE):
        rows = []
        for name, constraint in _constraints(problem):
            side = -exact(constraint.constant)
            lower = None if constraint.sense == pulp.LpConstraintLE else side
            upper = None if constraint.sense == pulp.LpConstraintGE else side
            rows.append(Row(name, *terms(constraint), lower, upper))
        goal, objective = problem.objective, None
        if goal is not None:
            maximize = problem.sense == pulp.LpMaximize
            objective = Objective(*terms(goal), goal.constant, maximize, goal.name or "obj")
        sets = [SpecialOrderedSet(str(name), order, *terms(group)) for order, name, group in groups]
        columns = [_column(variable) for variable in variables]
    return LinearModel(columns, rows, objective, sets, problem.name), variables


def _column(variable: Any) -> Variable:
    if variable.cat not in (pulp.LpContinuous, pulp.LpInteger):
        raise UnsupportedError(f"variable {variable.name} has the unknown category {variable.cat}")
    integer = variable.cat == pulp.LpInteger
    return Variable(variable.name, variable.lowBound, variable.upBound, integer)


def _write(model: LinearModel) -> tuple[Any, list[Any]]:
    goal = model.objective
    sense = pulp.LpMaximize if goal and goal.maximize else pulp.LpMinimize
    problem = pulp.LpProblem(model.name or "reduced", sense)
    new_variable = getattr(problem, "add_variable", pulp.LpVariable)
    variables = [
        new_variable(
            variable.name,
            native(variable.lower),
            native(variable.upper),
            pulp.LpInteger if variable.integer else pulp.LpContinuous,
        )
        for variable in model.variables
    ]

    def expression(terms: Row | Objective, constant: Any = 0) -> Any:
        pairs = zip(map(variables.__getitem__, terms.columns), map(native, terms.coefficients))
        return pulp.LpAffineExpression(pairs, constant=constant)

    if goal is not None:
        problem += expression(goal, native(goal.constant)), goal.name
    for row in model.rows:
        for suffix, sense, side in _sides(row):
            problem += pulp.LpConstraint(expression(row), sense, row.name + suffix, native(side))
    for group in model.sets:
        members = {variables[c]: native(weight) for c, weight in zip(group.columns, group.weights)}
        (problem.sos1 if group.order == 1 else problem.sos2)[group.name] = members
    return problem, variables


def _sides(row: Row) -> list[tuple[str, int, Any]]:
    """List a name suffix, a sense and a side for each PuLP constraint that a row needs."""
    if row.lower is not None and row.lower == row.upper:
        return [("", pulp.LpConstraintEQ, row.lower)]
    second = "" if row.lower is None else "_upper"
    sides = [("", pulp.LpConstraintGE, row.lower), (second, pulp.LpConstraintLE, row.upper)]
    return [side for side in sides if side[2] is not None]
