"""The configuration LP in floating point. Its prices prove a no only once checked in integers."""

import math
from dataclasses import dataclass, replace

from equikern.engines.master import Master
from equikern.exact import dot
from equikern.reductions.load_balancing.configurations import Configuration, Refutation, weigh
from equikern.reductions.load_balancing.pricing import Pricer
from equikern.reductions.load_balancing.simplex import Column
from equikern.reductions.load_balancing.tasks import Task
from equikern.solvers.scheduling.instance import Instance, Plan

PRICE_SCALE = 1 << 36
"""Prices are multiplied by this and rounded to give integer weights."""

TOLERANCE = 1e-7
"""Amounts, costs and gains below this count as zero."""

FLOAT_MACHINES = 1 << 24
"""More machines than this are scaled down, with their jobs, before floats see them."""

KEPT_COLUMNS = 4
"""The columns, for each job type, that one LP hands on to the next."""


@dataclass(frozen=True)
class Fractional:
    """A rough fractional schedule, largest amounts first, and columns for related LPs."""

    amounts: list[tuple[float, Configuration]]
    columns: list[Configuration]

    def whole_part(self) -> Plan:
        """Return the amounts rounded down."""
        rounded = ((math.floor(amount + TOLERANCE), jobs) for amount, jobs in self.amounts)
        return [(amount, jobs) for amount, jobs in rounded if amount]


def relax(
    instance: Instance,
    pricer: Pricer,
    pool: list[Configuration],
    conflicts: frozenset[tuple[int, int]] = frozenset(),
) -> Task[Fractional | Refutation]:
    """Generate columns until the prices refute the instance or cannot do so any more.

    The LP starts from `pool`, which is then replaced by its most promising columns.
    """
    space = replace(instance.configurations(), conflicts=conflicts)
    if (
        max(
            (min(instance.counts[j], space.high // space.times[j]) for j in instance.order),
            default=0,
        )
        > FLOAT_MACHINES
    ):
        return Fractional([], [])
    shrink = instance.machines // FLOAT_MACHINES + 1
    largest = FLOAT_MACHINES**2 * shrink
    targets = [min(count, largest) / shrink for count in (*instance.counts, instance.machines)]
    master = Master(targets)
    elastic = _elastic_columns(instance)
    master.add(list(elastic), list(elastic.values()))
    machine = ((len(instance.counts), 1),)
    columns: dict[Configuration, None] = {}
    fresh = [jobs for jobs in dict.fromkeys(pool) if jobs in space]
    yield 300 + 2 * len(pool)
    while True:
        master.add([jobs + machine for jobs in fresh], [0] * len(fresh))
        columns.update(dict.fromkeys(fresh))
        unfinished = True
        while unfinished:
            unfinished = master.advance()
            yield 200 + len(columns) // 2 + master.iterations * (5 + len(instance.order) // 5)
        if (optimum := master.optimum()) is None:
            return Fractional([], [])
        cost, amounts, prices = optimum
        *weights, rent = (round(price * PRICE_SCALE) for price in prices)
        verdict = None
        if cost < TOLERANCE:
            break
        if instance.is_covering:  # Jobs left over must not add weight.
            weights = [min(0, weight) for weight in weights]
        threshold = -rent + round(TOLERANCE / 100 * PRICE_SCALE)
        priced = yield from pricer.heaviest(space, weights, threshold, hurry=True)
        fresh = [jobs for jobs in priced.found if jobs not in columns]
        yield 8 * len(priced.found)
        total = dot(weights, instance.counts)
        if priced.ceiling is not None and total > instance.machines * priced.ceiling:
            verdict = Refutation(weights)
            if shrink == 1:
                break
        if not fresh:
            break
    ranked = sorted(columns, key=lambda jobs: -weigh(weights, jobs))
    used = [(x, jobs) for x, jobs in zip(amounts[len(elastic) :], columns) if x > TOLERANCE]
    pool[:] = [jobs for _, jobs in used] + ranked[: KEPT_COLUMNS * len(instance.order)]
    return verdict or Fractional(sorted(used, reverse=True), pool)


def _elastic_columns(instance: Instance) -> dict[Column, float]:
    """Price each way to miss a count. A positive least cost means that there is no schedule.

    With one side of the window open, the cost is the number of machines too many or too few.
    """
    packing, covering = instance.is_packing, instance.is_covering
    row = len(instance.counts)
    costs: dict[Column, float] = {((row, 1),): -1 if packing else 1}
    costs[((row, -1),)] = -1 if covering else 1
    for job in instance.order:
        costs[((job, 1),)] = 0 if covering else 2
        costs[((job, -1),)] = 0 if packing else 2
    return costs
