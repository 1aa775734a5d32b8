"""Integer models with 64 to 512-bit numbers, beside the `exact` solver."""

import math
import random
from contextlib import suppress
from dataclasses import replace

from benchmarks.harness import OURS, Bench, MissingData, Race, Table, Verdict
from equikern.exact import dot
from equikern.formats.reading import read
from equikern.problems.linear import LinearModel, Objective, Row, Variable

PEER = "exact"
LIMIT = 20
WIDTHS = (64, 128, 256, 512)
FILES = ("128ebits_0", "256ebits_any", "large_coeffs", "stein27_bignum")
"""The public OPB files that have numbers of 64 bits or more."""


def _integers(count, upper=1):
    return [Variable(f"x{j}", 0, upper, integer=True) for j in range(count)]


def _numbers(rng, count, bits):
    return [rng.getrandbits(bits) + 1 for _ in range(count)]


def _model(variables, rows, costs, maximize=False):
    named = [replace(row, name=f"r{number}") for number, row in enumerate(rows)]
    return LinearModel(variables, named, Objective(range(len(costs)), costs, maximize=maximize))


def budgets(rng, bits, items=35):
    """Choose projects within three budgets."""
    lines = [_numbers(rng, items, bits) for _ in range(3)]
    rows = [Row("", range(items), line, upper=sum(line) // 2) for line in lines]
    return _model(_integers(items), rows, _numbers(rng, items, bits), maximize=True)


def cover(rng, bits, sets=120, elements=160):
    """Cover every element at the least cost."""
    rows = [Row("", rng.sample(range(sets), 6), [1] * 6, lower=1) for _ in range(elements)]
    return _model(_integers(sets), rows, _numbers(rng, sets, bits))


def assignment(rng, bits, agents=4, jobs=18):
    """Give each job to one agent, within the agents' capacities."""
    rows = [Row("", range(job, agents * jobs, jobs), [1] * agents, 1, 1) for job in range(jobs)]
    for agent in range(agents):
        loads = _numbers(rng, jobs, bits)
        columns = range(agent * jobs, (agent + 1) * jobs)
        rows.append(Row("", columns, loads, upper=sum(loads) * 4 // (5 * agents)))
    return _model(_integers(agents * jobs), rows, _numbers(rng, agents * jobs, bits))


def ranked(rng, bits, items=60):
    """Pick compatible items by four ranked goals, folded into one objective."""
    step = 10 ** (bits // 10)
    costs = [sum(rng.randint(0, 9) * step**rank for rank in range(4)) for _ in range(items)]
    rows = [Row("", rng.sample(range(items), 2), [1, 1], upper=1) for _ in range(2 * items)]
    rows.append(Row("", range(items), [rng.randint(10, 99) for _ in costs], upper=12 * items))
    return _model(_integers(items), rows, costs, maximize=True)


def near_ties(rng, bits, items=40):
    """Pack compatible items whose weights differ only in their last digits."""
    base = 1 << bits - 1 | rng.getrandbits(bits - 1)
    weights = [base + rng.randrange(1000) for _ in range(items)]
    rows = [Row("", rng.sample(range(items), 2), [1, 1], upper=1) for _ in range(items // 2)]
    rows.append(Row("", range(items), weights, upper=(base + 350) * (items // 3)))
    profits = [weight - base + rng.randrange(500, 1000) for weight in weights]
    return _model(_integers(items), rows, profits, maximize=True)


def equation(rng, bits, items=22):
    """Find the fewest amounts that add up to a total."""
    amounts = _numbers(rng, items, bits)
    total = dot(amounts, [rng.randint(0, 1) for _ in amounts])
    return _model(_integers(items), [Row("", range(items), amounts, total, total)], [1] * items)


def lots(rng, bits, kinds=12, most=40):
    """Buy whole lots that meet four demands at the least cost."""
    lines = [_numbers(rng, kinds, bits) for _ in range(4)]
    rows = [Row("", range(kinds), line, lower=sum(line) * most // 3) for line in lines]
    return _model(_integers(kinds, most), rows, _numbers(rng, kinds, bits))


FAMILIES = (budgets, cover, assignment, ranked, near_ties, equation, lots)


def seeded_models():
    """Return one model of each family at each width, by label."""
    labels = {f"{family.__name__} {bits}": (family, bits) for family in FAMILIES for bits in WIDTHS}
    return {label: family(random.Random(label), bits) for label, (family, bits) in labels.items()}


def ours(model, limit):
    """Return whether the model is settled, and the best solution."""
    import equikern

    result = equikern.solve(model, time_limit=limit)
    return result.settled, result.values


def peer(model, limit):
    """Solve with `exact`, which takes integers of any size as they are."""
    from exact import Exact

    solver, names = Exact([("verbosity", "0")]), [variable.name for variable in model.variables]
    for variable in model.variables:
        solver.addVariable(variable.name, *variable.hull)

    def terms(form):
        return [(entry, names[column]) for column, entry in zip(form.columns, form.coefficients)]

    for row in model.rows:
        has_lower, has_upper = row.lower is not None, row.upper is not None
        solver.addConstraint(terms(row), has_lower, row.lower or 0, has_upper, row.upper or 0)
    if model.objective:
        solver.setObjective(terms(model.objective), not model.objective.maximize)
    state = solver.runFull(model.objective is not None, limit)
    return state != "TIMEOUT", solver.getLastSolutionFor(names) if solver.hasSolution() else None


def _cost(model, values):
    """Return what a solution costs, as a minimum; infinite if there is none."""
    if values is None or model.violation(values):
        return math.inf
    return (model.value(values) or 0) * (-1 if model.objective and model.objective.maximize else 1)


def judge(model, answer):
    """Check a solution exactly; `cross_examined` then checks the claim of optimality."""
    settled, values = answer
    if values is not None and model.violation(values):
        return Verdict.WRONG
    return Verdict.RIGHT if settled else Verdict.UNSOLVED


def cross_examined(race: Race, models) -> Race:
    """Count a claim as wrong if any contender has a valid solution that beats it."""
    verdicts = {name: dict(by_label) for name, by_label in race.verdicts.items()}
    for label in race.runs[OURS]:
        answers = {name: runs[label].answer for name, runs in race.runs.items()}
        costs = {
            name: _cost(models[label], answer[1]) for name, answer in answers.items() if answer
        }
        for name, cost in costs.items():
            if answers[name][0] and cost > min(costs.values()):
                verdicts[name][label] = Verdict.WRONG
    return replace(race, verdicts=verdicts)


def run(bench: Bench) -> list[Table]:
    """Race on the seeded families, and on the public files if they are there."""
    models = seeded_models()
    with suppress(MissingData):
        models |= {name: read(bench.folder(f"opb/{name}.opb")) for name in FILES}
    warm_up = cover(random.Random(0), 64, sets=30, elements=20)
    race = bench.race({OURS: ours, PEER: peer}, models, judge, limit=LIMIT, warm_up=warm_up)
    race = cross_examined(race, models)
    target = race.target("integer models with 64 to 512-bit numbers", [PEER], speedup=2)
    return [race.table("wide", [target])]
