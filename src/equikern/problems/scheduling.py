"""Load balancing and cutting stock. Counts are big integers and are never expanded."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import ClassVar, TypeAlias

from equikern.errors import InputError
from equikern.exact import Number, dot, exact, exact_or_none, exact_tuple, readable, text, whole
from equikern.problems.base import Problem, checked_names, store

OBJECTIVES = ("cmax", "cmin", "envy")


@dataclass(frozen=True, slots=True)
class Pattern:
    """`machines` machines, or bins, that each hold `jobs[j]` jobs of type j."""

    machines: int
    jobs: Sequence[int]

    def __post_init__(self) -> None:
        store(self, machines=whole(self.machines, "a pattern's number of machines", 0))
        store(self, jobs=_counts(self.jobs, "a pattern's number of jobs"))


Schedule: TypeAlias = Sequence[Pattern]


@dataclass(frozen=True)
class LoadBalancing(Problem):
    """Put `counts[j]` jobs of length `times[j]` on identical machines.

    With `min_load` or `max_load` the question is whether every load can lie in that window.
    With neither, `objective` is optimised: the least largest load (``"cmax"``), the greatest
    smallest load (``"cmin"``), or the least difference of the two (``"envy"``).
    """

    kind: ClassVar[str] = "load-balancing"

    times: Sequence[Number]
    counts: Sequence[int]
    machines: int
    min_load: Number | None = None
    max_load: Number | None = None
    objective: str = "cmax"
    names: Sequence[str] | None = None

    def __post_init__(self) -> None:
        store(self, times=exact_tuple(self.times), counts=_counts(self.counts, "a job count"))
        store(self, machines=whole(self.machines, "the number of machines", 1))
        store(self, min_load=exact_or_none(self.min_load), max_load=exact_or_none(self.max_load))
        store(self, names=checked_names(self.names, len(self.times)))
        if len(self.times) != len(self.counts):
            raise InputError(f"there are {len(self.times)} times for {len(self.counts)} counts")
        if min(self.times, default=0) < 0:
            raise InputError("a processing time cannot be negative")
        if self.objective not in OBJECTIVES:
            raise InputError(f"the objective must be one of {', '.join(OBJECTIVES)}")

    @property
    def has_window(self) -> bool:
        """Whether this is a yes/no question."""
        return self.min_load is not None or self.max_load is not None

    def load(self, pattern: Pattern) -> Number:
        """Return the load of one machine of a pattern."""
        return _length(self.times, pattern)

    def violation(self, solution: Schedule) -> str | None:
        """Say what a schedule breaks and by how much; None if it is valid."""
        if complaint := _miscount(solution, self.counts, self.names):
            return complaint
        machines = sum(pattern.machines for pattern in solution)
        if machines != self.machines:
            return f"the schedule has {text(machines)} machines, not {text(self.machines)}"
        return _misload(solution, self, self.min_load, self.max_load)

    def value(self, solution: Schedule) -> Number | None:
        """Return a schedule's exact objective value; None for a yes/no question."""
        if self.has_window:
            return None
        loads = [self.load(pattern) for pattern in solution if pattern.machines]
        low, high = min(loads), max(loads)
        return {"cmax": high, "cmin": low, "envy": exact(high - low)}[self.objective]


@dataclass(frozen=True)
class CuttingStock(Problem):
    """Cut `demands[j]` pieces of length `sizes[j]` from the fewest bars of length `capacity`.

    The saw takes `kerf` between any two neighbouring pieces of a bar.
    """

    kind: ClassVar[str] = "cutting-stock"

    sizes: Sequence[Number]
    demands: Sequence[int]
    capacity: Number
    kerf: Number = 0
    names: Sequence[str] | None = None

    def __post_init__(self) -> None:
        store(self, sizes=exact_tuple(self.sizes), demands=_counts(self.demands, "a demand"))
        store(self, capacity=exact(self.capacity), kerf=exact(self.kerf))
        store(self, names=checked_names(self.names, len(self.sizes)))
        if len(self.sizes) != len(self.demands):
            raise InputError(f"there are {len(self.sizes)} sizes for {len(self.demands)} demands")
        if min(*self.sizes, self.capacity, self.kerf) < 0:
            raise InputError("sizes, the capacity and the kerf cannot be negative")

    def load(self, pattern: Pattern) -> Number:
        """Return the length that one bar of a pattern uses, saw cuts included."""
        return exact(_length(self.sizes, pattern) + self.kerf * max(sum(pattern.jobs) - 1, 0))

    def violation(self, solution: Schedule) -> str | None:
        """Say what a cutting plan breaks and by how much; None if it is valid."""
        complaint = _miscount(solution, self.demands, self.names)
        return complaint or _misload(solution, self, None, self.capacity)

    def value(self, solution: Schedule) -> int:
        """Return the number of bars that a cutting plan uses."""
        return sum(pattern.machines for pattern in solution)


def _counts(values: Sequence[int], what: str) -> tuple[int, ...]:
    plain = type(values) in (list, tuple) and set(map(type, values)) <= {int}
    if plain and min(filter(None, values), default=0) >= 0:
        return tuple(values)
    return tuple(whole(count, what, 0) for count in exact_tuple(values))


def _length(lengths: Sequence[Number], pattern: Pattern) -> Number:
    return exact(dot(compress(lengths, pattern.jobs), filter(None, pattern.jobs)))


def _miscount(schedule: Schedule, counts: Sequence[int], names: Sequence[str] | None) -> str | None:
    totals = [0] * len(counts)
    types = list(range(len(counts)))
    for number, pattern in enumerate(schedule, 1):
        if len(pattern.jobs) != len(counts):
            return f"pattern {number} has {len(pattern.jobs)} counts for {len(counts)} job types"
        for job in compress(types, pattern.jobs):
            totals[job] += pattern.machines * pattern.jobs[job]
    for job, (placed, count) in enumerate(zip(totals, counts)):
        if placed != count:
            name = names[job] if names else job + 1
            return f"job type {name} is placed {text(placed)} times, not {text(count)}"
    return None


def _misload(
    schedule: Schedule,
    problem: LoadBalancing | CuttingStock,
    lower: Number | None,
    upper: Number | None,
) -> str | None:
    if lower is None and upper is None:
        return None
    for number, pattern in enumerate(schedule, 1):
        load = problem.load(pattern)
        if pattern.machines and upper is not None and load > upper:
            return f"pattern {number} is over the limit by {readable(load - upper)}"
        if pattern.machines and lower is not None and load < lower:
            return f"pattern {number} is under the least load by {readable(lower - load)}"
    return None
