"""Run a search in a process of its own, which can be ended whatever the solver is doing.

HiGHS and CP-SAT can both tighten the bounds of wide integers step by step, for hours, without
looking at the clock or at a request to stop.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import IO, TypeVar

from equikern.budget import Budget
from equikern.problems.linear import LinearModel

Found = TypeVar("Found")

POLL_SECONDS = 0.05
"""How often a running search is compared with its budget."""

GRACE_SECONDS = 1.0
"""How long after the budget's end a search may still hand in its best result."""

_SERVE = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from equikern.engines.isolation import serve; serve()"
)


def has_wide_integer(model: LinearModel, width: int) -> bool:
    """Tell whether some integer variable has more than `width` values."""
    hulls = (variable.hull for variable in model.variables if variable.integer)
    return any(lower is None or upper is None or upper - lower >= width for lower, upper in hulls)


def isolated(search: Callable[[Budget], Found], budget: Budget) -> Found | None:
    """Return what a picklable search finds; None if it overran the budget or its process died."""
    pipe = subprocess.PIPE
    try:
        child = subprocess.Popen([sys.executable, "-P", "-c", _SERVE], stdin=pipe, stdout=pipe)
    except (OSError, TypeError):  # An embedded interpreter may have no executable.
        return search(budget)
    assert child.stdin is not None
    assert child.stdout is not None
    with suppress(BrokenPipeError), child, ThreadPoolExecutor(1) as pool:
        try:
            reply = pool.submit(child.stdout.read)
            _send(child.stdin, sys.path)
            _send(child.stdin, (search, budget.memory, budget.threads))
            while wait([reply], POLL_SECONDS).not_done and not budget.expired():
                pass
            child.stdin.close()
            if wait([reply], GRACE_SECONDS).done and reply.result():
                found: Found | Exception = pickle.loads(reply.result())
                if isinstance(found, Exception):
                    raise found
                return found
        finally:
            child.kill()
    return None


def serve() -> None:
    """Run the search that standard input holds, until that is closed; write out the result."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # Solvers may print.
    search, memory, threads = pickle.load(sys.stdin.buffer)
    budget = Budget(memory=memory, threads=threads)
    threading.Thread(target=_stop_with_input, args=[budget], daemon=True).start()
    try:
        found = search(budget)
    except Exception as error:
        found = error
    _send(replies, found)
    os._exit(0)


def _stop_with_input(budget: Budget) -> None:
    """End the search when the input closes, and this process soon after: its parent may be gone."""
    sys.stdin.buffer.read()
    budget.stop.set()
    time.sleep(2 * GRACE_SECONDS)
    os._exit(1)


def _send(stream: IO[bytes], message: object) -> None:
    stream.write(pickle.dumps(message))
    stream.flush()
