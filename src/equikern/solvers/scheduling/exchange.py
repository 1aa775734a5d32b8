"""Local search: pool the jobs of two machines and deal them out again by subset sum."""

import random
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from equikern.reductions.load_balancing.configurations import Configuration, combined, weigh
from equikern.reductions.load_balancing.tasks import Task
from equikern.solvers.scheduling.instance import Instance, Plan

POOLED_JOBS = 12
"""The most jobs that one machine puts into the pool."""

BITSET_LOAD = 1 << 19
"""The largest pool whose subset sums are kept as a bitset; beyond it, halves meet in the middle."""

PARTNERS = 40
"""The machines that are tried against the worst one before levelling stops."""


class _Group(NamedTuple):
    load: int
    machines: int
    jobs: Configuration


class Exchange:
    """A schedule that is moved towards the window of an instance, and never away from it."""

    def __init__(self, instance: Instance, plan: Plan) -> None:
        self._instance = instance
        self._groups = [_Group(weigh(instance.times, jobs), size, jobs) for size, jobs in plan]
        self._random = random.Random(0)
        self._effort = 0

    def plan(self) -> Plan:
        """Return the schedule as it stands."""
        return [(group.machines, group.jobs) for group in self._groups]

    def level(self) -> Task[None]:
        """Even out the worst machine with another, until all are in the window or none helps."""
        groups, excess = self._groups, self._instance.excess
        while True:
            groups.sort()
            last = len(groups) - 1
            ends = [end for end in (last, 0) if excess(groups[end].load)]
            ranks = range(min(PARTNERS, last))
            for worst, partner in ((end, k if end else last - k) for end in ends for k in ranks):
                gap = abs(groups[worst].load - groups[partner].load)
                if gap < 2:
                    continue
                one, other = self._dealt(groups[worst], groups[partner], None)
                yield self._effort + len(groups) // 8
                if abs(one.load - other.load) < gap:
                    self._replace(worst, partner, one, other)
                    break
            else:
                return

    def wander(self) -> Task[Plan | None]:
        """Level, then deal random pairs again until every load is in the window."""
        yield from self.level()
        groups, excess, pick = self._groups, self._instance.excess, self._random
        outside = [number for number, group in enumerate(groups) if excess(group.load)]
        while outside:
            if len(groups) == 1:
                return None
            first = pick.choice(outside) if pick.random() < 0.5 else pick.randrange(len(groups))
            second = (first + pick.randrange(1, len(groups))) % len(groups)
            before = groups[first].load, groups[second].load
            one, other = self._dealt(groups[first], groups[second], self._aim(sum(before)))
            yield self._effort
            if excess(one.load) + excess(other.load) <= sum(map(excess, before)):
                size = len(groups)
                self._replace(first, second, one, other)
                suspects = {*outside, first, second, *range(size, len(groups))}
                outside = [number for number in suspects if excess(groups[number].load)]
        return self.plan()

    def _aim(self, total: int) -> int:
        """Choose one of the two most uneven splits of `total` that are as good as an even one."""
        low, high = max(0, self._instance.low), self._instance.high
        high = total if high is None else high
        return self._random.choice((max(low, total - high), min(high, total - low)))

    def _replace(self, first: int, second: int, one: _Group, other: _Group) -> None:
        for position, group in ((first, one), (second, other)):
            old = self._groups[position]
            self._groups[position] = group
            if old.machines > group.machines:
                self._groups.append(old._replace(machines=old.machines - group.machines))

    def _dealt(self, one: _Group, other: _Group, aim: int | None) -> tuple[_Group, _Group]:
        """Deal again so that the first load is near `aim`, on the side of an even split."""
        times, total = self._instance.times, one.load + other.load
        given, taken = self._sample(one.jobs), self._sample(other.jobs)
        pool = [(job, -1) for job in given] + [(job, 1) for job in taken]
        self._random.shuffle(pool)
        sizes = [times[job] for job, _ in pool]
        base = one.load - sum(times[job] for job in given)
        goal = (total // 2 if aim is None else aim) - base
        side = 0 if aim is None else 1 if 2 * aim < total else -1
        if sum(sizes) <= BITSET_LOAD:
            chosen = _by_bitset(sizes, goal, side)
            self._effort = 20 + len(sizes) * (2 + sum(sizes) // 20_000)
        else:
            chosen = _by_halves(sizes, goal, side)
            self._effort = 20 + (1 << len(sizes) // 2)
        moves = [entry for k, entry in enumerate(pool) if (chosen >> k & 1) == (entry[1] > 0)]
        load, machines = one.load + weigh(times, tuple(moves)), min(one.machines, other.machines)
        return (
            _Group(load, machines, combined(one.jobs, moves)),
            _Group(total - load, machines, combined(other.jobs, ((j, -c) for j, c in moves))),
        )

    def _sample(self, configuration: Configuration) -> list[int]:
        jobs = [job for job, copies in configuration for _ in range(min(copies, POOLED_JOBS))]
        return jobs if len(jobs) <= POOLED_JOBS else self._random.sample(jobs, POOLED_JOBS)


def _miss(total: int, goal: int, side: int) -> tuple[bool, int]:
    """Rank a sum: first those not on the wrong `side` of the goal, then the nearest."""
    return (total - goal) * side < 0, abs(total - goal)


def _by_bitset(sizes: Sequence[int], goal: int, side: int) -> int:
    """Return, as a mask, a subset whose sum misses the goal least."""
    reach = [1]
    for size in sizes:
        reach.append(reach[-1] | reach[-1] << size)
    goal = min(max(goal, 0), sum(sizes))
    upper = reach[-1] >> goal
    below = (reach[-1] & (2 << goal) - 1).bit_length() - 1
    above = goal + (upper & -upper).bit_length() - 1
    rest = min(below, above, key=lambda total: _miss(total, goal, side))
    chosen = 0
    for position in reversed(range(len(sizes))):
        if not reach[position] >> rest & 1:
            chosen |= 1 << position
            rest -= sizes[position]
    return chosen


def _by_halves(sizes: Sequence[int], goal: int, side: int) -> int:
    """Return what `_by_bitset` does, for sizes of any length."""
    half = len(sizes) // 2
    goal = min(max(goal, 0), sum(sizes))
    left, right = _subset_sums(sizes[:half]), _subset_sums(sizes[half:])
    ranked = sorted(right)
    below, above = (0, 0), (sum(sizes), len(left) - 1)
    for mask, part in enumerate(left):
        position = bisect_left(ranked, goal - part)
        if position < len(ranked) and part + ranked[position] < above[0]:
            above = part + ranked[position], mask
        if position and part + ranked[position - 1] > below[0]:
            below = part + ranked[position - 1], mask
    total, mask = min(below, above, key=lambda entry: _miss(entry[0], goal, side))
    return mask | right.index(total - left[mask]) << half


def _subset_sums(sizes: Sequence[int]) -> list[int]:
    sums = [0]
    for size in sizes:
        sums += [total + size for total in sums]
    return sums
