"""What the HTML report and the plots draw, reduced to a size that fits a picture."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from equikern.exact import Number
from equikern.problems import CuttingStock, LoadBalancing, Pattern, Schedule
from equikern.reductions.outcome import RowReport
from equikern.report.figures import counted, full, short

BEFORE = "#a9b4c2"
AFTER = "#2b7de9"
ALERT = "#d9622b"
MERGED = "#c3c8cf"
JOB_COLOURS = (
    *("#7fb2f0", "#f5b266", "#84cf9b", "#f09393", "#b9a2ea", "#6fd0d6"),
    *("#e8d166", "#f0a3cf", "#b3cc6e", "#cfae8f", "#9aa7f2", "#a5c6bd"),
)
"""Light enough for dark labels, on a light page or a dark one. They repeat after twelve types."""

DOUBLE_BITS = 53
"""The bits of an integer that a floating-point solver holds exactly."""

NARROWEST = 0.004
"""A share of the picture's width below which pieces are not drawn apart."""

PROFILE_COLUMNS = 400
"""The most columns in the picture of all rows."""

PROFILE_AXIS = "rows, sorted by bits in each series"


@dataclass(frozen=True)
class Segment:
    """The jobs of one type on one machine, or all those too narrow to draw.

    `width` is a share of the picture's width, to be drawn as `pieces` equal parts.
    """

    label: str
    colour: str
    width: float
    pieces: int


@dataclass(frozen=True)
class Plan:
    """A schedule or a cutting plan: its patterns, the most used first, on one scale.

    Attributes
    ----------
    holder, item
        The words for what is filled, and for what fills it.
    marks
        The limits on a load, by name.
    span
        The load that takes the picture's whole width.
    """

    problem: LoadBalancing | CuttingStock
    patterns: Sequence[Pattern]
    holder: str
    item: str
    lengths: Sequence[Number]
    totals: Sequence[int]
    marks: Sequence[tuple[str, Number]]
    span: Number

    def share(self, length: Number) -> float:
        """Return a length as a share of the picture's width."""
        return float(Fraction(length) / self.span)

    def name(self, job: int) -> str:
        """Return a job type's name, or its length if it has none."""
        return self.problem.names[job] if self.problem.names else full(self.lengths[job])

    def contents(self, pattern: Pattern) -> list[tuple[int, int]]:
        """Return the (type, count) pairs of a pattern, the longest type first."""
        present = [(job, count) for job, count in enumerate(pattern.jobs) if count]
        return sorted(present, key=lambda pair: self.lengths[pair[0]], reverse=True)

    def segments(self, pattern: Pattern) -> list[Segment]:
        """Divide one machine's load into what can be seen. Counts are never expanded."""
        kerf = self.problem.kerf if isinstance(self.problem, CuttingStock) else 0
        left = self.share(self.problem.load(pattern))
        segments, hidden = [], 0
        for job, count in self.contents(pattern):
            # The saw cut after the last piece is not part of the load.
            width = min(left, self.share(min(count * (self.lengths[job] + kerf), self.span)))
            if width < NARROWEST:
                hidden += count
                continue
            pieces = count if count <= width / (2 * NARROWEST) else 1
            label = self.name(job) if count == 1 else times(short(count), self.name(job))
            segments.append(Segment(label, job_colour(job), width, pieces))
            left -= width
        if hidden:
            segments.append(Segment(counted(hidden, f"short {self.item}"), MERGED, left, 1))
        return segments


def plan_of(problem: LoadBalancing | CuttingStock, schedule: Schedule) -> Plan:
    """Lay a schedule or a cutting plan out."""
    used = [pattern for pattern in schedule if pattern.machines]
    used.sort(key=lambda pattern: (pattern.machines, problem.load(pattern)), reverse=True)
    if isinstance(problem, CuttingStock):
        marks, span = [("capacity", problem.capacity)], problem.capacity or 1
        return Plan(problem, used, "bar", "piece", problem.sizes, problem.demands, marks, span)
    longest = max(map(problem.load, used), default=0)
    window = (("least load", problem.min_load), ("limit", problem.max_load))
    # A limit far beyond every load would squeeze the picture into a corner.
    marks = [(name, load) for name, load in window if load and 0 < load <= 2 * longest]
    span = max([longest, *(load for _, load in marks)]) or 1
    return Plan(problem, used, "machine", "job", problem.times, problem.counts, marks, span)


def job_colour(job: int) -> str:
    """Return the colour of a job type."""
    return JOB_COLOURS[job % len(JOB_COLOURS)]


def times(count: str, name: str) -> str:
    """Write a count before a name."""
    return f"{count} \N{MULTIPLICATION SIGN} {name}"


def profile(rows: Sequence[RowReport]) -> tuple[list[int], list[int], list[int]]:
    """Return the edges of columns of rows, and the columns' bits before and after.

    Each series is sorted on its own, widest first, and a column shows its widest row.
    """
    columns = min(len(rows), PROFILE_COLUMNS)
    edges = [column * len(rows) // columns for column in range(columns + 1)]
    before = sorted((row.bits_before for row in rows), reverse=True)
    after = sorted((row.bits_after for row in rows), reverse=True)
    return edges, [before[edge] for edge in edges[:-1]], [after[edge] for edge in edges[:-1]]
