"""How rows are to be shrunk."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from equikern.reductions.workers import Workers


@dataclass(frozen=True)
class RowSettings:
    """The method, and where the work runs. `progress` is told the rows done and their total."""

    method: str = "smallest"
    keep_relaxation: bool = False
    workers: "Workers | None" = None
    progress: Callable[[int, int], None] | None = None


DEFAULTS = RowSettings()
