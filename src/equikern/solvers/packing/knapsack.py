"""The 0/1 knapsack on whole numbers of any sign: decide the easy items, search the rest."""

import math
from collections import defaultdict
from collections.abc import Sequence

from equikern.budget import Budget
from equikern.exact import dot
from equikern.solvers.packing.answer import IMPOSSIBLE, Answer, Instance
from equikern.solvers.packing.core import search_core
from equikern.solvers.packing.near_ties import near_ties

_BUNDLING_ITEMS = 64
"""From this many items on, it pays to look for equal ones."""


def pack(instance: Instance, budget: Budget) -> Answer:
    """Maximise the profit or, given a target, look for a packing that reaches it."""
    weights, profits, capacity, target = instance
    if weights and min(weights) > 0 and min(profits) > 0 and max(weights) <= capacity:
        return _pack_positive(instance, budget)
    # Start from the lightest packing; an item of negative weight is then flipped by leaving it.
    counts = [int(w < 0 or (w == 0 and p > 0)) for w, p in zip(weights, profits)]
    room, base = capacity - dot(weights, counts), dot(profits, counts)
    if room < 0:
        return IMPOSSIBLE
    free = [i for i, w in enumerate(weights) if w * profits[i] > 0 and abs(w) <= room]
    answer = _pack_positive(
        Instance(
            [abs(weights[item]) for item in free],
            [abs(profits[item]) for item in free],
            room,
            None if target is None else target - base,
        ),
        budget,
    )
    for item, flipped in zip(free, answer.counts or ()):
        counts[item] ^= flipped
    return Answer(counts, answer.settled, None if answer.bound is None else answer.bound + base)


def _pack_positive(instance: Instance, budget: Budget) -> Answer:
    weights, profits, capacity, target = instance
    if sum(weights) <= capacity:
        return Answer([1] * len(weights), True)
    if target is not None and not 0 < target <= sum(profits):
        return Answer([0] * len(weights), True)
    if ties := near_ties(profits):
        goal = None if target is None else ties.at_least(target)
        answer = _pack_positive(Instance(weights, ties.numbers, capacity, goal), budget)
        return answer._replace(bound=answer.bound and ties.restored(answer.bound))
    if ties := near_ties(weights):
        weights, capacity = ties.numbers, ties.at_most(capacity)
    if (unit := math.gcd(*weights)) > 1:
        weights, capacity = [weight // unit for weight in weights], capacity // unit
    if (unit := math.gcd(*profits)) > 1:
        profits = [profit // unit for profit in profits]
        target = None if target is None else -(-target // unit)
    repeats = len(weights) >= _BUNDLING_ITEMS and _mostly_repeats(weights, profits)
    search = _search_bundles if repeats else search_core
    answer = search(Instance(weights, profits, capacity, target), budget)
    return answer if answer.bound is None else answer._replace(bound=answer.bound * unit)


def _mostly_repeats(weights: Sequence[int], profits: Sequence[int]) -> bool:
    return 3 * len(set(zip(weights, profits))) <= len(weights)


def _search_bundles(instance: Instance, budget: Budget) -> Answer:
    """Tie equal items into bundles of 1, 2, 4, ... and the rest, which make up every count."""
    weights, profits, capacity, target = instance
    equal = defaultdict(list)
    for item, numbers in enumerate(zip(weights, profits)):
        equal[numbers].append(item)
    bundles = [
        items[(1 << power) - 1 : (2 << power) - 1]
        for items in equal.values()
        for power in range(len(items).bit_length())
    ]
    answer = search_core(
        Instance(
            [weights[bundle[0]] * len(bundle) for bundle in bundles],
            [profits[bundle[0]] * len(bundle) for bundle in bundles],
            capacity,
            target,
        ),
        budget,
    )
    counts = [0] * len(weights)
    for bundle, taken in zip(bundles, answer.counts or ()):
        for item in bundle:
            counts[item] = taken
    return answer._replace(counts=counts)
