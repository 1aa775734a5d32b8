"""What a report or a plot says about a problem and its answer."""

from collections.abc import Sequence

from equikern.exact import Number
from equikern.problems import (
    CuttingStock,
    IntegerProgram,
    Knapsack,
    LinearModel,
    LoadBalancing,
    MultidimensionalKnapsack,
    Problem,
    SubsetSum,
    UnboundedKnapsack,
)
from equikern.problems.result import Proof, Result, Status
from equikern.report.figures import counted

PROOFS = {
    Proof.EXACT: "exact arithmetic",
    Proof.INTEGER_SOLVER: "CP-SAT's integer search",
    Proof.FLOATING_POINT: "a floating-point search",
}

_STATUSES = {
    Status.OPTIMAL: "Optimal",
    Status.FEASIBLE: "Feasible",
    Status.INFEASIBLE: "Infeasible",
    Status.UNBOUNDED: "Unbounded",
    Status.UNKNOWN: "No answer within the limits",
}

_GOALS = {"cmax": "makespan", "cmin": "smallest load", "envy": "envy"}


def headline(result: Result) -> str:
    """Say what is known."""
    if result.status is Status.FEASIBLE and not result.settled:
        return "Feasible, not proved optimal"
    return _STATUSES[result.status]


def objective_name(problem: Problem) -> str:
    """Say what a problem's objective measures."""
    if isinstance(problem, LoadBalancing):
        return _GOALS[problem.objective]
    return "bars" if isinstance(problem, CuttingStock) else "objective"


def model_of(problem: Problem) -> LinearModel | None:
    """Return a problem's rows and variables; None for a schedule or a cutting plan."""
    if isinstance(problem, IntegerProgram):
        return problem.as_model()
    return problem if isinstance(problem, LinearModel) else None


def item_data(problem: Problem) -> dict[str, Sequence[Number]]:
    """Return the weight and the profit of each item, as far as a problem has one of each."""
    data = {}
    if isinstance(problem, Knapsack | UnboundedKnapsack | SubsetSum):
        data["weight"] = problem.weights
    if isinstance(problem, Knapsack | UnboundedKnapsack | MultidimensionalKnapsack):
        data["profit"] = problem.profits
    return data


def description(problem: Problem) -> str:
    """Give a problem's kind and size in one line."""
    parts = [f"{problem.kind.replace('-', ' ')} problem"]
    if isinstance(problem, LoadBalancing):
        parts += [counted(sum(problem.counts), "job"), counted(len(problem.times), "type")]
        parts += [counted(problem.machines, "machine")]
    elif isinstance(problem, CuttingStock):
        parts += [counted(sum(problem.demands), "piece"), counted(len(problem.sizes), "size")]
    elif model := model_of(problem):
        parts = [model.name, "linear model"] if model is problem else parts
        parts += [counted(len(model.variables), "variable"), counted(len(model.rows), "row")]
    return " · ".join(filter(None, parts))
