"""Perfectly even loads for long machines, by rounding in a reduced basis.

If some job types have coprime times, their counts have a basis of short vectors in which one has
load 1 and the others load 0. Rounding a machine's fractional share of the jobs in that basis
keeps its load exactly and moves its counts little, so on long machines none becomes negative.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from flint import fmpz_mat

from equikern.exact import dot
from equikern.reductions.load_balancing.configurations import Configuration, combined
from equikern.solvers.scheduling.greedy import longest_first
from equikern.solvers.scheduling.instance import Instance, Plan, loads


def even_split(instance: Instance, plenty: Sequence[int]) -> Plan | None:
    """Even out all loads to within 1 using the types in `plenty`; None if that fails."""
    times = [instance.times[job] for job in plenty]
    counts = [instance.counts[job] for job in plenty]
    if math.gcd(*times) != 1:
        return None
    basis = _short_basis(times)
    solution = fmpz_mat(basis).transpose().solve(fmpz_mat([[count] for count in counts]))
    coordinates = [int(entry.p) for entry in solution.entries()]
    others = [0 if job in plenty else count for job, count in enumerate(instance.counts)]
    total, served, plan = dot(times, counts), 0, []
    for machines, jobs, lack in _lacking(instance, longest_first(replace(instance, counts=others))):
        # Rounding running totals makes the groups' shares add up exactly.
        before, served = served, served + machines * lack
        share = [z * served // total - z * before // total for z in coordinates]
        for first, beyond in pairwise(sorted({0, machines, *(z % machines for z in share)})):
            rounded = [z // machines + (first < z % machines) for z in share]
            held = [dot(rounded, column) for column in zip(*basis)]
            if min(held) < 0:
                return None
            plan.append((beyond - first, combined(jobs, zip(plenty, held))))
    return plan


def _short_basis(times: Sequence[int]) -> list[list[int]]:
    """Return a basis of the integer vectors; LLL makes their loads small, as they weigh most."""
    size = len(times)
    weight = max(times) << size
    rows = [[int(i == j) for j in range(size)] + [weight * times[i]] for i in range(size)]
    return [list(map(int, row[:-1])) for row in fmpz_mat(rows).lll().tolist()]


def _lacking(instance: Instance, start: Plan) -> list[tuple[int, Configuration, int]]:
    """Split a partial plan into groups, each with the load that its machines still lack."""
    level, higher = divmod(instance.total, instance.machines)
    groups = []
    for (machines, jobs), load in zip(start, loads(instance.times, start)):
        raised = min(machines, higher)
        higher -= raised
        groups += [(raised, jobs, level + 1 - load), (machines - raised, jobs, level - load)]
    return [group for group in groups if group[0]]
