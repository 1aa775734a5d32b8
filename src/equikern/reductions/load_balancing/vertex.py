"""The configuration LP, solved exactly by column generation."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TypeAlias

from equikern.budget import LimitReached
from equikern.reductions.load_balancing.configurations import (
    Configuration,
    Configurations,
    Refutation,
    weigh,
)
from equikern.reductions.load_balancing.pricing import Pricer
from equikern.reductions.load_balancing.simplex import Column, Simplex
from equikern.reductions.load_balancing.tasks import Task

Vertex: TypeAlias = dict[Configuration, Fraction]
"""A fractional schedule: how many machines have each configuration."""

ROUGH_BITS = 36
"""Wider prices are first cut to this many bits, so that most columns are found in int64."""

ENTRY_BYTES = 120
"""A guess at the memory for one entry of the inverse of a basis."""


def find_vertex(
    space: Configurations,
    counts: Sequence[int],
    machines: int,
    pricer: Pricer,
    seeds: Iterable[Configuration] = (),
    spare_jobs: bool = False,
) -> Task[Vertex | Refutation]:
    """Spread the jobs over fractions of machines, or prove by weights that it cannot be done.

    The search starts from those `seeds` that are in `space`. With `spare_jobs`, jobs may be left
    over. A vertex has at most one configuration more than there are types with jobs.
    """
    types = len(counts)
    if ENTRY_BYTES * types * types > pricer.memory:
        raise LimitReached("memory limit reached")
    machine = ((types, 1),)
    # Each job left out, idle machine and extra machine costs 1. Where loads have only an upper
    # limit, the final prices are then those of the fewest machines.
    simplex = Simplex([*counts, machines], penalty=1)
    costs: dict[Column, int] = {((types, -1),): 1}
    costs.update({((row, 1),): int(row == types or not spare_jobs) for row in range(types + 1)})
    found = [seed for seed in seeds if seed in space]
    while True:
        costs.update({configuration + machine: 0 for configuration in found})
        yield from simplex.optimise(costs, floor=0)
        if simplex.cost == 0:
            used = simplex.solution().items()
            return {column[:-1]: amount for column, amount in used if column[-1][0] == types}
        divisor = math.gcd(*simplex.prices)
        *weights, rent = (price // divisor for price in simplex.prices)
        found = yield from _improving(space, weights, -rent, pricer)
        if not found:
            return Refutation(weights)


def _improving(
    space: Configurations, weights: Sequence[int], threshold: int, pricer: Pricer
) -> Task[list[Configuration]]:
    """Find configurations above the threshold; none only if there are none."""
    excess = max(abs(threshold), *map(abs, weights), 0).bit_length() - ROUGH_BITS
    if excess > 0:
        rough = [weight >> excess for weight in weights]
        priced = yield from pricer.heaviest(space, rough, threshold >> excess, hurry=True)
        if found := [each for each in priced.found if weigh(weights, each) > threshold]:
            return found
    return (yield from pricer.heaviest(space, weights, threshold, hurry=True)).found
