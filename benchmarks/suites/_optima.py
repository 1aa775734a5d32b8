"""What the scheduling and bin-packing suites share: inputs with optima, our entry, the judge."""

import csv
from typing import Any, NamedTuple

from benchmarks.harness import Bench, Verdict
from equikern.problems.scheduling import Schedule


class Case(NamedTuple):
    """A problem, read before the clock starts, and its known optimum."""

    problem: Any
    optimum: int


def published(bench: Bench, folder: str) -> dict[str, Case]:
    """Read the public instances of a folder. The folder of a file names its format."""
    import equikern

    bench.folder(folder)
    with bench.folder("answers.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["file"].startswith(f"{folder}/")]
    paths = {row["file"]: bench.folder(row["file"]) for row in rows}
    return {
        label: Case(equikern.read(path, format=path.parent.name), int(row["answer"]))
        for row, (label, path) in zip(rows, paths.items())
    }


def ours(case: Case, limit: float) -> Schedule | None:
    """Return our schedule if it is proved optimal."""
    import equikern

    result = equikern.solve(case.problem, time_limit=limit)
    return result.schedule if result.settled else None


def judge(case: Case, schedule: Schedule | None) -> Verdict:
    """Check exactly a schedule that its maker calls optimal."""
    if schedule is None:
        return Verdict.UNSOLVED
    right = not case.problem.violation(schedule) and case.problem.value(schedule) == case.optimum
    return Verdict.RIGHT if right else Verdict.WRONG
