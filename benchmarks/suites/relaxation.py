"""What `reduce`, with and without `--keep-relaxation`, does to HiGHS's and CP-SAT's answers."""

import math
import os
import random
from fractions import Fraction
from functools import partial

import equikern
from benchmarks.harness import Bench, Table, Verdict
from equikern import LinearModel, Objective, Row, Variable
from equikern.exact import clear_denominators, dot

LIMIT = 10
PUBLIC = ("p0033", "p0201", "p0282", "p2756", "lseu", "gt2")
"""The pure-integer MIPLIB files whose rows shrink, and that both solvers finish."""

FORMS = {"as given": None, "reduced": {}, "`--keep-relaxation`": {"keep_relaxation": True}}

WEIGHTS = {
    "cents": lambda rng: rng.randint(10**10, 10**11),
    "near-equal": lambda rng: 7 * 10**9 + rng.randrange(60),
    "fees": lambda rng: rng.randint(3, 30) * 10**11 + rng.randrange(5000),
    "17 digits": lambda rng: Fraction(rng.randint(10**16, 10**17), 10**17),
    "tokens": lambda rng: rng.randint(10**21, 10**22),
}


def hard_model(kind, seed, items=20):
    """Two budgets, of which the first is just too small for the best choice under looser ones."""
    rng = random.Random(f"{kind} {seed}")
    lines = [[WEIGHTS[kind](rng) for _ in range(items)] for _ in range(2)]
    variables = [Variable(f"x{j}", 0, 1, integer=True) for j in range(items)]
    objective = Objective(range(items), [rng.randint(100, 999) for _ in variables], maximize=True)

    def model(sides):
        rows = [Row(f"r{k}", range(items), lines[k], upper=sides[k]) for k in range(2)]
        return LinearModel(variables, rows, objective)

    sides = [sum(line[::2]) for line in lines]
    tempting = equikern.solve(model(sides)).values
    return model([dot(lines[0], tempting) - Fraction(1, clear_denominators(lines[0])[1]), sides[1]])


def highs(form, case, limit):
    """Return the rounded optimum, () for "infeasible", or None for no answer."""
    import highspy

    model, solver = case[form], highspy.Highs()
    for option, value in {"output_flag": False, "mip_rel_gap": 0.0, "time_limit": limit}.items():
        solver.setOptionValue(option, value)
    count, costs = (
        len(model.variables),
        dict(zip(model.objective.columns, model.objective.coefficients)),
    )
    for column, variable in enumerate(model.variables):
        cost = costs.get(column, 0) * (-1 if model.objective.maximize else 1)
        solver.addCol(float(cost), *_floats(variable), 0, [], [])
    solver.changeColsIntegrality(count, range(count), [1] * count)
    for row in model.rows:
        terms = len(row.columns), row.columns, list(map(float, row.coefficients))
        if solver.addRow(*_floats(row), *terms) == highspy.HighsStatus.kError:
            return None
    solver.run()
    status = solver.modelStatusToString(solver.getModelStatus())
    return {"Optimal": tuple(map(round, solver.getSolution().col_value)), "Infeasible": ()}.get(
        status
    )


def _floats(part):
    lower = -math.inf if part.lower is None else float(part.lower)
    return lower, math.inf if part.upper is None else float(part.upper)


def cp_sat(form, case, limit):
    """Answer like `highs`, with denominators cleared; a refusal is no answer."""
    from ortools.sat.python import cp_model

    model, program = case[form], cp_model.CpModel()
    x = [program.new_int_var(v.lower, v.upper, "") for v in model.variables]
    for row in model.rows:
        (lower, upper, *weights), _ = clear_denominators(
            [row.lower or 0, row.upper or 0, *row.coefficients]
        )
        if sum(map(abs, weights)) >= 2**62:
            return None
        activity = cp_model.LinearExpr.weighted_sum([x[j] for j in row.columns], weights)
        lower, upper = (
            cp_model.INT_MIN if row.lower is None else lower,
            cp_model.INT_MAX if row.upper is None else upper,
        )
        program.add_linear_constraint(activity, lower, upper)
    costs, _ = clear_denominators(model.objective.coefficients)
    goal = cp_model.LinearExpr.weighted_sum([x[j] for j in model.objective.columns], costs)
    program.minimize(-goal if model.objective.maximize else goal)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = limit
    solver.parameters.num_workers = max(8, len(os.sched_getaffinity(0)))
    status = solver.solve(program)
    return (
        tuple(map(solver.value, x))
        if status == cp_model.OPTIMAL
        else ()
        if status == cp_model.INFEASIBLE
        else None
    )


def _case(model):
    """Return the model in each form, and its exact optimum."""
    forms = {
        form: model if options is None else equikern.reduce(model, **options).problem
        for form, options in FORMS.items()
    }
    return forms | {"optimum": equikern.solve(model).objective}


def judge(case, point):
    """Hold a claimed optimum against the original, exactly. Every model has a solution."""
    model = case["as given"]
    if point is None:
        return Verdict.UNSOLVED
    right = not model.violation(point) and model.value(point) == case["optimum"]
    return Verdict.RIGHT if right else Verdict.WRONG


def run(bench: Bench) -> list[Table]:
    """Race the six pairs of solver and form; the time to reduce is not counted."""
    contenders = {
        f"{name}, {form}": partial(solver, form)
        for name, solver in {"HiGHS": highs, "CP-SAT": cp_sat}.items()
        for form in FORMS
    }
    groups = {
        "relaxation_hard": {f"{k} {s}": hard_model(k, s) for k in WEIGHTS for s in range(4)},
        "relaxation_public": {n: equikern.read(bench.folder(f"mps/{n}.mps.gz")) for n in PUBLIC},
    }
    warm_up, tables = _case(hard_model("cents", 0, items=4)), []
    for name, models in groups.items():
        cases = {label: _case(model) for label, model in bench.sample(list(models.items()))}
        race = bench.race(contenders, cases, judge, warm_up=warm_up, limit=LIMIT, repeats=1)
        tables.append(race.table(name))
    return tables
