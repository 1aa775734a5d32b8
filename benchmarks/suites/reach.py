"""How long a random 256-bit row can be, in 60 s and 2 GB, and what checking it costs."""

import time
from statistics import geometric_mean

from benchmarks.harness import Bench, Table, Target, duration, figure, megabytes
from benchmarks.suites._rows import random_rows

SEEDS = {12: 3, 20: 3, 28: 3, 36: 3, 40: 3, 44: 3, 46: 2, 48: 1}
"""How many rows are tried at each length."""

MEMORY = 2 << 30


def reduced(model, limit):
    """Return the reduction, leaving a moment to hand it over."""
    import equikern

    return equikern.reduce(model, time_limit=0.98 * limit, memory_limit=MEMORY)


def checked(reduction, limit):
    """Return the seconds that the check took."""
    import equikern

    start = time.perf_counter()
    equikern.check(reduction.original, reduction.problem, reduction.certificate)
    return time.perf_counter() - start


def run(bench: Bench) -> list[Table]:
    """Reduce and check rows of rising length."""
    lines, minimal_to, near_to = [], 0, 0
    all_minimal = all_near = True
    tiny = reduced(random_rows(8, 0), 60)
    for terms in bench.sample(list(SEEDS)):
        models = [random_rows(terms, seed) for seed in range(SEEDS[terms])]
        runs = [
            bench.run(reduced, m, limit=60, warm_up=random_rows(8, 0), repeats=0) for m in models
        ]
        checks = [
            run.answer and bench.run(checked, run.answer, limit=60, warm_up=tiny, repeats=0)
            for run in runs
        ]
        if not all(check and not check.failure for check in checks):
            lines.append([terms, "failed", *[""] * 5])
            break
        reports = [run.answer.rows[0] for run in runs]
        excess = max(report.l1_after / report.lower_bound for report in reports) - 1
        peak = max(run.peak_bytes for run in runs)
        all_minimal &= excess == 0 and peak <= MEMORY
        all_near &= excess <= 0.05 and peak <= MEMORY
        minimal_to, near_to = terms if all_minimal else minimal_to, terms if all_near else near_to
        lines.append(
            [
                terms,
                f"{sum(report.minimal for report in reports)} of {len(reports)}",
                f"{figure(100 * excess)}%" if excess else "0",
                max(report.bits_after for report in reports),
                duration(geometric_mean(run.warm for run in runs)),
                duration(geometric_mean(check.answer for check in checks)),
                megabytes(peak),
            ]
        )
    target = Target(
        "reach on random 256-bit rows, 60 s, 2 GB",
        "",
        "minimal to 28 terms; within 5% to 44",
        f"minimal to {minimal_to} terms; within 5% to {near_to}",
        minimal_to >= 28 and near_to >= 44,
    )
    columns = ["terms", "proved minimal", "worst gap", "bits", "reduce", "check", "peak memory"]
    return [Table("reach", columns, lines, [target])]
