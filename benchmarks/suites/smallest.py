"""The smallest equivalent of a 16-term row, beside the paper's method written out."""

import itertools
from functools import cache

from benchmarks.harness import OURS, Bench, Table, Verdict
from benchmarks.suites._rows import random_rows
from equikern.exact import dot

PEER = "all points in one MIP (HiGHS)"


def ours(model, limit):
    """Return the new weights and side."""
    import equikern

    (row,) = equikern.reduce(model, time_limit=limit).problem.rows
    weights = dict(zip(row.columns, row.coefficients))
    return [weights.get(j, 0) for j in range(len(model.variables))], row.upper


def written_out(model, limit):
    """One constraint a point, on the weights and the side; the paper has one a pair of points."""
    import highspy
    import numpy as np

    (row,) = model.rows
    terms = len(row.columns)
    points = np.arange(2**terms)[:, None] >> np.arange(terms) & 1
    inside = (points.astype(object) @ np.array(row.coefficients, object) <= row.upper).astype(bool)
    matrix = np.column_stack([points, np.full(len(points), -1)])
    lines, columns = np.nonzero(matrix)
    highs, unknowns = highspy.Highs(), np.arange(terms + 1)
    for option, value in {"output_flag": False, "mip_rel_gap": 0.0, "time_limit": limit}.items():
        highs.setOptionValue(option, value)
    highs.addVars(terms + 1, np.zeros(terms + 1), np.full(terms + 1, np.inf))
    highs.changeColsCost(terms, unknowns[:-1], np.ones(terms))
    highs.changeColsIntegrality(terms + 1, unknowns, np.ones(terms + 1, np.uint8))
    sides = np.where(inside, -np.inf, 1), np.where(inside, 0, np.inf)
    starts = np.searchsorted(lines, np.arange(len(points)))
    highs.addRows(len(points), *sides, len(lines), starts, columns, matrix[lines, columns])
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    *weights, side = map(round, highs.getSolution().col_value)
    return weights, side


@cache
def _least_norm(model):
    return sum(ours(model, None)[0])


def judge(model, answer):
    """Compare the rows on every point; an answer larger than another is not the smallest."""
    if answer is None:
        return Verdict.UNSOLVED
    (old,), (weights, side) = model.rows, answer
    same = all(
        (dot(old.coefficients, x) <= old.upper) == (dot(weights, x) <= side)
        for x in itertools.product((0, 1), repeat=len(weights))
    )
    return Verdict.RIGHT if same and sum(weights) == _least_norm(model) else Verdict.WRONG


def run(bench: Bench) -> list[Table]:
    """Race on three rows."""
    inputs = {f"seed {seed}": random_rows(16, seed) for seed in range(3)}
    contenders = {OURS: ours, PEER: written_out}
    race = bench.race(contenders, inputs, judge, warm_up=random_rows(6, 0), limit=60)
    return [race.table("smallest", [race.target("smallest row, 16 terms", [PEER], speedup=100)])]
