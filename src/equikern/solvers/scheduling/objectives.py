"""Optimise the largest load, the smallest, or their difference, by asking about windows."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from equikern.reductions.load_balancing.configurations import Refutation
from equikern.reductions.load_balancing.greedy import longest_first
from equikern.reductions.load_balancing.instance import Instance, Plan, Verdict, loads
from equikern.reductions.load_balancing.tasks import Lane, Task, limited, race
from equikern.solvers.scheduling.bounds import greatest_minimum, least_makespan
from equikern.solvers.scheduling.exchange import Exchange, is_exchangeable
from equikern.solvers.scheduling.window import Workspace, decide

LEVELLING_EFFORT = 2_000
"""The effort, for each job type, that goes into evening out the first schedule."""

WIDE_GAP = 1 << 12
"""Above this gap, bisection takes so many steps that better plans deserve as much effort."""

DESCENT_DELAY = 100_000
"""The effort spent on raising the bound before some goes into small steps from above."""


@dataclass
class Bracket:
    """The best plan so far and a proved bound, for a score that is minimised.

    `ask` decides whether a score of at most its argument can be had.
    """

    plan: Plan
    bound: int
    score: Callable[[Plan], int]
    ask: Callable[[int], Task[Verdict]]

    def __post_init__(self) -> None:
        self.value = self.score(self.plan)
        self._asked: set[int] = set()

    def close(self, costly_proofs: bool = False) -> Task[None]:
        """Narrow the gap from both ends until the plan is proved optimal.

        With `costly_proofs`, each no is expected to need an exhaustive search.
        """
        toll = 1 if costly_proofs and self.value - self.bound > WIDE_GAP else 8
        yield from race(Lane(self._climb()), Lane(self._descend(), DESCENT_DELAY, toll))

    def _climb(self) -> Task[bool]:
        """Ask at the bound, where the answer mostly lies, then in growing strides above it."""
        stride = 0
        while self.bound < self.value:
            target = min(self.bound + stride, (self.bound + self.value - 1) // 2)
            yield from self._try(target)
            leapt = self.bound > target + 1
            stride = 0 if leapt else max(2 * stride + 1, (self.value - self.bound) // 64)
        return True

    def _descend(self) -> Task[bool]:
        """Ask for better plans, in strides that grow for as long as they are found."""
        stride = 1
        while self.bound < self.value:
            before = self.value
            yield from self._try(max(before - stride, (self.bound + before) // 2))
            stride = 2 * stride if self.value < before else 1
        return True

    def _try(self, target: int) -> Task[None]:
        """Settle one score, unless the other end of the search does so first."""
        while target in self._asked and self.bound <= target < self.value:
            yield DESCENT_DELAY
        self._asked.add(target)
        task = self.ask(target)
        while self.bound <= target < self.value:
            try:
                yield next(task)
            except StopIteration as stop:
                if isinstance(stop.value, Refutation):
                    self.bound = max(self.bound, target + 1)
                else:
                    self.plan, self.value = stop.value, self.score(stop.value)


class Optimiser:
    """Solves an instance without a window. At any pause `plan` and `bound` are valid."""

    def __init__(self, instance: Instance, objective: str, memory: int) -> None:
        self._instance = instance
        self._objective = objective
        self._work = Workspace(memory)
        self.plan = longest_first(instance)
        # A schedule better than `plan` has one load of at least `_top`, one of at most `_bottom`.
        self._top = least_makespan(instance)
        self._bottom = greatest_minimum(instance)

    def score(self, plan: Plan) -> int:
        """Return the value of a plan, negated if it is to be maximised."""
        found = loads(self._instance.times, plan)
        return self._combine(max(found), min(found))

    @property
    def bound(self) -> int:
        """No plan has a lower score."""
        return min(self.score(self.plan), self._combine(self._top, self._bottom))

    def _combine(self, top: int, bottom: int) -> int:
        return {"cmax": top, "cmin": -bottom, "envy": top - bottom}[self._objective]

    def run(self) -> Task[None]:
        """Work until `plan` is proved optimal."""
        if self._objective == "cmax":
            self.plan = yield from self._levelled(replace(self._instance, high=self._top))
            yield from self._lower_top(self.plan, 0)
        elif self._objective == "cmin":
            self.plan = yield from self._levelled(replace(self._instance, low=self._bottom))
            yield from self._raise_bottom(self.plan, None)
        else:
            yield from self._least_envy()

    def _least_envy(self) -> Task[None]:
        """Walk along the schedules in which neither extreme load can improve but for the other."""
        ideal = replace(self._instance, low=self._bottom, high=self._top)
        self.plan = yield from self._levelled(ideal)
        if self.bound < self.score(self.plan):
            verdict = yield from limited(decide(ideal, self._work), 3 * DESCENT_DELAY)
            if isinstance(verdict, list):
                self.plan = verdict
        if self.bound < self.score(self.plan):
            yield from self._raise_bottom(self.plan, None)
        while self.bound < self.score(self.plan):
            low = self._top - self.score(self.plan) + 1
            high = self._bottom + self.score(self.plan) - 1
            start = yield from self._ask(low, high)
            if isinstance(start, Refutation):
                self._top = high + 1
                return
            start = yield from self._lower_top(start, low)
            yield from self._raise_bottom(start, max(loads(ideal.times, start)))
            self._top += 1

    def _levelled(self, ideal: Instance) -> Task[Plan]:
        if not is_exchangeable(ideal):
            return self.plan
        exchange = Exchange(ideal, self.plan)
        yield from limited(exchange.level(), LEVELLING_EFFORT * len(ideal.order))
        return exchange.plan()

    def _ask(self, low: int, high: int | None) -> Task[Verdict]:
        verdict = yield from decide(replace(self._instance, low=low, high=high), self._work)
        if isinstance(verdict, list):
            self.plan = min(self.plan, verdict, key=self.score)
        return verdict

    def _lower_top(self, start: Plan, low: int) -> Task[Plan]:
        """Minimise the largest load among the schedules with no load below `low`."""
        times = self._instance.times
        bracket = Bracket(
            start, self._top, lambda plan: max(loads(times, plan)), lambda top: self._ask(low, top)
        )
        for effort in bracket.close(self._instance.machines < len(self._instance.order)):
            self._top = bracket.bound
            yield effort
        self._top = bracket.bound
        return bracket.plan

    def _raise_bottom(self, start: Plan, high: int | None) -> Task[None]:
        """Maximise the smallest load among the schedules with no load above `high`."""
        times = self._instance.times
        bracket = Bracket(
            start,
            -self._bottom,
            lambda plan: -min(loads(times, plan)),
            lambda score: self._ask(-score, high),
        )
        for effort in bracket.close(self._instance.machines < len(self._instance.order)):
            if high is None:
                self._bottom = -bracket.bound
            yield effort
        if high is None:
            self._bottom = -bracket.bound
