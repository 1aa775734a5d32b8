"""A decision diagram: the oracle for long rows whose partial sums are few."""

from collections.abc import Sequence

import numpy as np

from equikern.budget import Budget
from equikern.exact import dot
from equikern.vectors.oracles.base import Array, Extremes, binary_pieces, dtype_for

_NODE_BYTES = 48
_LAYER_COST = 2_000
"""What the NumPy calls for one layer cost, in array entries."""

_WIDE_NODE_COST = 16
"""How much more a node costs to build when its sum needs a big integer."""


class TooLarge(Exception):
    """The diagram would have more nodes than allowed."""


class DecisionDiagram:
    """One layer a binary piece of a range; one node a partial sum that still matters."""

    def __init__(
        self,
        weights: Sequence[int],
        ranges: Sequence[int],
        limits: Sequence[int],
        most_nodes: int,
        budget: Budget,
    ) -> None:
        pieces = [(j, piece) for j, size in enumerate(ranges) for piece in binary_pieces(size)]
        pieces.sort(key=lambda piece: -weights[piece[0]] * piece[1])
        self._pieces, self._width = pieces, len(weights)
        rest = dot(weights, ranges)
        sums: Array = np.zeros(1, dtype_for(2 * rest))
        most_nodes = min(most_nodes, budget.memory // _NODE_BYTES)
        if sums.dtype == object:
            most_nodes //= _WIDE_NODE_COST
        self._children: list[Array] = []
        for layer, (column, piece) in enumerate(pieces):
            budget.check()
            step = weights[column] * piece
            rest -= step
            # A sum above every limit, or too low ever to pass one, stands for all of its kind.
            reached = np.clip(
                np.concatenate([sums, sums + step]), min(limits) - rest, max(limits) + 1
            )
            sums, children = np.unique(reached, return_inverse=True)
            self._children.append(children.reshape(2, -1))
            most_nodes -= len(sums)
            if most_nodes < len(sums) * min(len(pieces) - layer - 1, 8):
                raise TooLarge
        self._inside = [np.asarray(sums <= limit, bool) for limit in limits]
        self._merge_equal_nodes()
        nodes = sum(children.shape[1] + _LAYER_COST for children in self._children)
        self.cost = 2 * nodes * len(limits)

    def _merge_equal_nodes(self) -> None:
        """Join neighbouring nodes from which the same completions lead to the same sides."""
        kinds: Array = np.sum(self._inside, axis=0)
        for layer in reversed(range(len(self._children))):
            children = self._children[layer]
            targets = kinds[children]
            first = np.ones(children.shape[1], bool)
            first[1:] = (targets[:, 1:] != targets[:, :-1]).any(axis=0)
            last = layer == len(self._children) - 1
            self._children[layer] = np.ascontiguousarray((children if last else targets)[:, first])
            kinds = np.cumsum(first) - 1

    def extremes(self, candidate: Array, count: int) -> list[Extremes]:
        """Return each side's best point, and the best that leave it at up to `count` layers."""
        gains = [int(candidate[column]) * piece for column, piece in self._pieces]
        losses = [-gain for gain in gains]
        return [
            Extremes(
                self._best_paths(gains, inside, count), self._best_paths(losses, ~inside, count)
            )
            for inside in self._inside
        ]

    def _best_paths(self, gains: list[int], wanted: Array, count: int) -> Array:
        barred = -2 * abs(sum(gains)) - 1
        best: Array = np.zeros(len(wanted), dtype_for(-barred))
        best[~wanted] = barred
        choices = []
        for children, gain in zip(reversed(self._children), reversed(gains)):
            skip, take = best[children]
            take += gain
            choices.append(take > skip)
            best = np.maximum(skip, take)

        # Walker k leaves the best path at layer k; the last walker never does.
        layers = len(gains)
        walkers = min(layers, count) + 1
        nodes = np.zeros(walkers, np.int64)
        points = np.zeros((self._width, walkers), np.int64)
        for layer, (children, (column, piece)) in enumerate(zip(self._children, self._pieces)):
            taken = choices.pop()[nodes].astype(np.int64)
            taken[layer * (walkers - 1) // layers] ^= layer * (walkers - 1) % layers < walkers - 1
            nodes = children[taken, nodes]
            points[column] += piece * taken
        return points.T[wanted[nodes]]
