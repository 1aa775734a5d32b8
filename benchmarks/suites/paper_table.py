"""The paper's table of results, with sizes measured in bits on seeded instances."""

import random
from collections.abc import Iterator
from typing import Any

import equikern
from benchmarks.harness import Bench, Table, Target
from equikern import paper
from equikern.exact import dot
from equikern.problems import IntegerProgram, LinearModel, LoadBalancing, Problem, Row, Variable

NUMBER_BITS = 4096
LIMIT = 60.0
COLUMNS = ["problem", "parameters", "input", "Frank-Tardos kernel", "our instance", "proved bound"]

Case = tuple[str, str, Problem, dict[str, Any]]
"""A problem's name, its parameters, an instance, and the options of ``reduce`` for it."""


def _static_cases(rng: random.Random) -> Iterator[Case]:
    """Yield instances with a solution, whose numbers are random and wide."""

    def wide(count: int) -> list[int]:
        return [rng.getrandbits(NUMBER_BITS) for _ in range(count)]

    def packed(rows: list[list[int]]) -> list[int]:
        return [sum(row[::2]) for row in rows]

    point = [rng.randint(1, 2) for _ in range(8)]
    rows = [_equation(f"r{k}", wide(8), point) for k in range(3)]
    yield "feasibility ILP", "M = 3, N = 8, U = 3", LinearModel(_integers(8, 3), rows), {}

    weights, profits = wide(16), wide(16)
    capacity, target = packed([weights, profits])
    yield "knapsack", "n = 16", equikern.Knapsack(weights, profits, capacity, target), {}
    yield "subset sum", "n = 16", equikern.SubsetSum(weights, capacity), {}

    matrix = [wide(16) for _ in range(3)]
    problem = equikern.MultidimensionalKnapsack(matrix, profits, packed(matrix), target)
    yield "multidimensional knapsack", "n = 16, M = 3", problem, {}

    values = [(weight << NUMBER_BITS) + noise for weight, noise in zip((11, 17, 23), wide(3))]
    unbounded = equikern.UnboundedKnapsack([11, 17, 23], values, 100, 100 << NUMBER_BITS)
    yield "unbounded knapsack", "n = 3, C = 100", unbounded, {}

    tops, blocks = ([[wide(4)] for _ in range(4)] for _ in range(2))
    sides = [packed(block) for block in blocks]
    top_side = sum(packed(top)[0] for top in tops)
    n_fold = paper.NFold(tops, blocks, [top_side], sides, upper=[1] * 16)
    yield "n-fold ILP", "n = 4, r = s = 1, t = 4, U = 1", n_fold, {}

    sides = [packed([top[0] + block[0]]) for top, block in zip(tops, blocks)]
    two_stage = paper.TwoStage(tops, blocks, sides, upper=[2] * 20)
    yield "2-stage ILP", "n = 4, s = 1, r = t = 4, U = 2", two_stage, {}


def _multiplicity_cases(rng: random.Random) -> Iterator[Case]:
    """Yield instances with small coefficients, whose right-hand sides or counts are wide."""
    point = [rng.getrandbits(NUMBER_BITS) for _ in range(6)]
    rows = [_equation(f"r{k}", [rng.randint(1, 9) for _ in point], point) for k in range(2)]
    model = LinearModel(_integers(6, None), rows)
    yield "feasibility ILP, kernel", "M = 2, N = 6, entries up to 9", model, {"method": "proximity"}

    times, machines = [23, 17, 11, 7, 5], rng.getrandbits(NUMBER_BITS)
    counts = [rng.getrandbits(NUMBER_BITS + 16) for _ in times]
    mean = dot(times, counts) // machines
    windows = {"load balancing": (mean - 1, mean + 2), "P||Cmax": (None, mean + 1)}
    for name, window in (windows | {"P||Cmin": (mean, None)}).items():
        yield name, "d = 5, pmax = 23", LoadBalancing(times, counts, machines, *window), {}
    problem = LoadBalancing(times, counts, machines, *windows["load balancing"])
    yield (
        "load balancing, the paper's constants",
        "d = 5, pmax = 23",
        problem,
        {"paper_bounds": True},
    )


def _integers(count: int, upper: int | None) -> list[Variable]:
    return [Variable(f"x{k}", 0, upper, integer=True) for k in range(count)]


def _equation(name: str, entries: list[int], point: list[int]) -> Row:
    return Row(name, range(len(entries)), entries, dot(entries, point), dot(entries, point))


def _model(problem: Any) -> LinearModel:
    return problem.as_model() if isinstance(problem, IntegerProgram) else problem


def _bits(problem: Problem) -> int:
    """Count the binary digits of the coefficients and right-hand sides, or of a schedule's data."""
    if isinstance(problem, LoadBalancing):
        return paper.encoding_bits(problem)
    return sum(
        max(1, number.bit_length())
        for row in _model(problem).rows
        for number in (*row.coefficients, *({row.lower, row.upper} - {None}))
    )


def _proved_bits(problem: Problem, options: dict[str, Any]) -> int:
    if isinstance(problem, LoadBalancing):
        return paper.size_bound(len(problem.times), max(problem.times), **options).bits
    if isinstance(problem, equikern.UnboundedKnapsack):
        copies = sum((problem.capacity // weight).bit_length() for weight in problem.weights)
        return paper.static_instance_bits(2, copies, 1)
    model = _model(problem)
    if options.get("method") == "proximity":
        largest = max(abs(entry) for row in model.rows for entry in row.coefficients)
        height, width = len(model.rows), len(model.variables)
        side = paper.kernel_bound(height, width, largest)
        return height * (width * largest.bit_length() + side.bit_length())
    bound = max(variable.upper for variable in model.variables)
    return sum(paper.static_instance_bits(1, len(row.columns), bound) for row in model.rows)


def reduced_bits(case: tuple[Problem, dict[str, Any]], limit: float) -> int:
    """Reduce a problem, check the certificate, and return the size of the output."""
    problem, options = case
    reduction = equikern.reduce(problem, time_limit=limit, **options)
    equikern.check(problem, reduction.problem, reduction.certificate)
    return _bits(reduction.problem)


def run(bench: Bench) -> list[Table]:
    """Measure each problem of the table."""

    def measure(problem: Problem, options: dict[str, Any]) -> int | str:
        done = bench.run(reduced_bits, (problem, options), limit=LIMIT, repeats=0)
        return done.failure or done.answer

    rng = random.Random(0)
    static = list(_static_cases(rng))
    rows, within = [], 0
    for case in bench.sample([*static, *_multiplicity_cases(rng)]):
        name, parameters, problem, options = case
        kernel = measure(problem, {"method": "frank-tardos"}) if case in static else "-"
        ours, bound = measure(problem, options), _proved_bits(problem, options)
        within += isinstance(ours, int) and ours <= bound
        sizes = (_bits(problem), kernel, ours, bound)
        rows.append([name, parameters, *(s if isinstance(s, str) else f"{s:,}" for s in sizes)])
    target = Target(
        "size of the equivalent instance",
        "the proved bounds",
        "within each",
        f"{within} of {len(rows)} within",
        within == len(rows),
    )
    caption = (
        f"Bits of all coefficients and right-hand sides, or of all times and counts. Inputs have "
        f"random numbers of {NUMBER_BITS:,} bits; every output passes `check`."
    )
    return [Table("paper_table", COLUMNS, rows, [target], caption)]
