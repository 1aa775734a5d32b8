"""The ordered step-off of Gilmore and Gomory, on the losses against the most efficient item.

Let that item have weight ``w`` and profit ``p``; the *loss* of another is ``p * weight - w *
profit``. A *state* is a multiset of the others, topped up with copies of the best. Its *cost* is
its loss plus ``p`` times the room left over, and its profit is ``(p * capacity - cost) / w``.
"""

from collections.abc import Sequence
from heapq import heappop, heappush

from equikern.solvers.packing.kernels.primitives import packed


def step_off(
    weights: list[int],
    losses: list[int],
    shape: tuple[int, int, int, int],
    tables: tuple[list[int], list[int], list[int]],
    waiting: Sequence[int],
    cursor: tuple[int, int, int, int],
    stops: tuple[int, int],
) -> tuple[Sequence[int], Sequence[int], tuple[int, int, int, int]]:
    """Extend states by rising weight; the best is optimal once none is waiting.

    Items are sorted by rising loss. `shape` holds ``w``, ``p``, the capacity and a ring size above
    every weight. `tables` holds the loss and last item of each waiting state, by weight modulo the
    ring size, and the least loss seen by weight modulo ``w``; losses are stored plus one. `cursor`
    holds the highest cost still of use, the best state's weight, and the latest weight with the
    least cost of reaching it. `stops` holds the steps to take and the cost that is good enough.

    Return the weights still waiting, the weight and last item of each state kept, and the cursor.
    """
    best_weight, best_profit, capacity, ring = shape
    pending, last_items, least = tables
    allowed, winner, previous, reached = cursor
    heap = list(waiting)
    kept = heap[:0]
    steps = 0
    while heap and steps < stops[0] and allowed >= stops[1]:
        weight = heappop(heap)
        slot, residue = weight % ring, weight % best_weight
        loss, last = pending[slot] - 1, last_items[slot]
        pending[slot] = 0
        steps += 8
        # A lighter state, padded with empty room or with copies of the best item, dominates.
        reached = min(reached + best_profit * (weight - previous), allowed + 1)
        previous = weight
        if least[residue]:
            reached = min(reached, least[residue] - 1)
        if loss >= reached:
            continue
        reached, least[residue] = loss, loss + 1
        kept.append(weight)
        kept.append(last)
        cost = loss + best_profit * ((capacity - weight) % best_weight)
        if cost <= allowed:
            allowed, winner = cost - best_weight, weight
        # Items join in falling order, so each multiset is built once.
        for item in range(last + 1):
            stored = loss + losses[item] + 1
            if stored > allowed + 1:
                break
            steps += 1
            if weight + weights[item] > capacity:
                continue
            place = slot + weights[item]
            place -= ring if place >= ring else 0
            held = pending[place]
            if held == 0:
                heappush(heap, weight + weights[item])
            if held == 0 or stored < held or (stored == held and item < last_items[place]):
                pending[place], last_items[place] = stored, item
    return packed(heap), packed(kept), (allowed, winner, previous, reached)
