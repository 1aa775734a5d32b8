"""One contender on one input, in a fresh process with pinned cores and hard limits (Linux)."""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

WARM_UP_SECONDS = 120.0
"""Time for imports and the warm-up call, which may compile code."""

GRACE_SECONDS = 2.0
"""A contender is killed this long after its limit."""

REPEAT_SECONDS = 1.0
"""A call is repeated only while the time spent on it is less than this."""

POLL_SECONDS = 0.2
"""How often the memory of a contender is looked at."""


@dataclass(frozen=True)
class Job:
    """The call ``contender(case, limit)``, after one on `warm_up` unless that is None."""

    contender: Callable[[Any, float], Any]
    case: Any
    limit: float
    warm_up: Any
    repeats: int


@dataclass(frozen=True)
class Run:
    """What one process did. With a `failure` there is no answer, and both times are the limit.

    `cold` is the process's start, imports, warm-up and first call; `warm` is its fastest call.
    """

    answer: Any
    cold: float
    warm: float
    peak_bytes: int
    failure: str | None = None


def isolated(job: Job, cores: Sequence[int], memory: int) -> Run:
    """Run a job in a new process, which is killed if it passes its time or `memory` bytes."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "job").write_bytes(pickle.dumps(job))
        with (folder / "log").open("wb") as log:
            process = subprocess.Popen(
                [sys.executable, "-c", f"from {__name__} import serve; serve()", scratch],
                env={**os.environ, "BENCHMARK_STARTED": repr(time.monotonic())},
                cwd=Path(__file__).parents[1],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=log,
                start_new_session=True,
            )
        os.sched_setaffinity(process.pid, cores)
        peak = _watch(process, memory)
        if (folder / "run").exists():
            run = pickle.loads((folder / "run").read_bytes())
            run = replace(run, peak_bytes=max(peak, run.peak_bytes))
            if run.peak_bytes <= memory:
                return run
            peak = run.peak_bytes
        failure = "out of memory" if peak > memory else _cause(process.returncode, folder / "log")
        return Run(None, job.limit, job.limit, peak, failure)


def _watch(process: subprocess.Popen[bytes], memory: int) -> int:
    """Wait for a process, end it and its children if they pass `memory`, and return their peak."""
    import psutil

    peak = 0
    try:
        while process.poll() is None and peak <= memory:
            with contextlib.suppress(subprocess.TimeoutExpired, psutil.Error):
                parent = psutil.Process(process.pid)
                family = [parent, *parent.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
                process.wait(POLL_SECONDS)
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
    return peak


def _cause(code: int, log: Path) -> str:
    if code == -signal.SIGALRM:
        return "time limit"
    lines = log.read_text(errors="replace").strip().splitlines()
    return lines[-1] if lines else f"exit code {code}"


def serve() -> None:
    """Be the new process: do the job in the folder named on the command line."""
    folder = Path(sys.argv[1])
    # The default action of the alarm ends the process, even inside a solver's native code.
    signal.setitimer(signal.ITIMER_REAL, WARM_UP_SECONDS)
    job = pickle.loads((folder / "job").read_bytes())
    if job.warm_up is not None:
        job.contender(job.warm_up, WARM_UP_SECONDS)
    answer, first = _timed(job)
    cold = time.monotonic() - float(os.environ["BENCHMARK_STARTED"])
    peak = _own_peak()
    times = [first]
    while len(times) <= job.repeats and sum(times) < min(REPEAT_SECONDS, job.limit):
        times.append(_timed(job)[1])
    (folder / "run").write_bytes(pickle.dumps(Run(answer, cold, min(times), peak)))
    os._exit(0)


def _timed(job: Job) -> tuple[Any, float]:
    signal.setitimer(signal.ITIMER_REAL, job.limit + GRACE_SECONDS)
    start = time.perf_counter()
    answer = job.contender(job.case, job.limit)
    seconds = time.perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)
    return answer, seconds


def _own_peak() -> int:
    # getrusage would report the parent's peak if that is higher.
    status = Path("/proc/self/status").read_text().splitlines()
    return max((int(line.split()[1]) << 10 for line in status if "VmHWM" in line), default=0)
