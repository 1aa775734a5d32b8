"""A problem and the steps that rewrite it: checking them, and mapping solutions back."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from equikern.certificates.comparison import difference
from equikern.certificates.step import Step, require
from equikern.errors import CheckError
from equikern.problems import Problem


@dataclass(frozen=True)
class ReadOption:
    """An option that the original was read with, such as its number of machines."""

    name: str
    value: str


@dataclass(frozen=True, repr=False)
class Certificate:
    """All that is needed to confirm a reduction, and to map its solutions back.

    `equikern.reduce` makes one; `equikern.check` and `equikern.lift` take it or its file.
    """

    original: Problem
    steps: Sequence[Step[Any]] = ()
    options: Sequence[ReadOption] = ()

    def __repr__(self) -> str:
        return f"<Certificate: {', '.join([self.original.kind, *(s.rule for s in self.steps)])}>"

    @property
    def reduced(self) -> Problem:
        """The problem that the steps lead to."""
        return self._stages[-1]

    @property
    def caveats(self) -> tuple[str, ...]:
        """How the steps keep less than every solution and its value."""
        return tuple(dict.fromkeys(step.caveat for step in self.steps if step.caveat))

    @cached_property
    def _stages(self) -> list[Problem]:
        return self._replay(verify=False)

    def _replay(self, verify: bool) -> list[Problem]:
        stages = [self.original]
        for number, step in enumerate(self.steps, 1):
            with _refusing(f"step {number} ({step.rule})"):
                require(isinstance(stages[-1], step.accepts), "it is for another kind of problem")
                if verify:
                    step.verify(stages[-1])
                stages.append(step.apply(stages[-1]))
        return stages

    def confirm(self, original: Problem, reduced: Problem) -> None:
        """Raise CheckError unless sound steps lead from `original` to `reduced`."""
        if complaint := difference(self.original, original):
            raise CheckError(f"the input is not the one that was certified: {complaint}")
        if complaint := difference(self._replay(verify=True)[-1], reduced):
            raise CheckError(f"the output is not the one that was certified: {complaint}")

    def mapped_back(self, solution: Sequence[Any]) -> Sequence[Any]:
        """Map a solution of the reduced problem through the steps, without judging it."""
        for step, before in zip(reversed(self.steps), reversed(self._stages[:-1])):
            with _refusing(f"the solution cannot be mapped back through {step.rule}"):
                solution = step.lift(before, solution)
        return solution

    def lift(self, solution: Sequence[Any]) -> Sequence[Any]:
        """Map a solution back; raise CheckError, naming what breaks, unless it is valid."""
        lifted = self.mapped_back(solution)
        if complaint := self.original.violation(lifted):
            raise CheckError(complaint)
        return lifted


@contextmanager
def _refusing(place: str) -> Iterator[None]:
    """A step whose fields do not fit its problem is refused like one whose proof fails."""
    try:
        yield
    except CheckError as error:
        raise CheckError(f"{place}: {error}") from None
    except (ArithmeticError, LookupError, ValueError) as error:
        raise CheckError(f"{place}: it does not fit the problem ({error})") from None
