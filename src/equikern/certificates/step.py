"""What every certificate step can do."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, Generic, TypeVar

from equikern.errors import CheckError
from equikern.problems import Problem

P = TypeVar("P", bound=Problem)
T = TypeVar("T")


class Step(ABC, Generic[P]):
    """One rewrite of a problem: a frozen dataclass whose fields are its line in the file.

    Every field comes from a file that nobody vouches for, so `verify` trusts none of them.
    """

    rule: ClassVar[str]
    """The step's name in certificates and reports."""

    accepts: ClassVar[type[Problem]]
    """The type of problem that the step applies to."""

    caveat: ClassVar[str | None] = None
    """What the step keeps, if that is less than every solution; `check` passes it on."""

    @abstractmethod
    def verify(self, before: P) -> None:
        """Raise CheckError unless the rewrite is sound for this problem."""

    @abstractmethod
    def apply(self, before: P) -> Problem:
        """Return the rewritten problem. This is cheap, and proves nothing."""

    def lift(self, before: P, solution: Sequence[Any]) -> Sequence[Any]:
        """Map a valid solution of the rewritten problem to one of `before`."""
        return solution


def require(condition: object, complaint: str) -> None:
    """Refuse a certificate unless the condition holds."""
    if not condition:
        raise CheckError(complaint)


def entry(items: Sequence[T], position: int, what: str) -> T:
    """Look up a position that a certificate names; a negative one is refused too."""
    require(0 <= position < len(items), f"a step names a {what} that the problem does not have")
    return items[position]
