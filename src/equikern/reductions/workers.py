"""Where independent pieces of work run: here, in local processes, or on any executor."""

import os
import signal
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from equikern.budget import Budget

Task = TypeVar("Task")
Done = TypeVar("Done")

_POLL_SECONDS = 0.05
_GRACE_SECONDS = 2.0
"""How long after the deadline a worker may still hand in its best result."""


@dataclass(frozen=True)
class Workers:
    """An executor that runs `count` tasks at a time."""

    executor: Executor
    count: int

    def run(
        self,
        work: Callable[[Task, Budget], Done],
        tasks: Sequence[Task],
        budget: Budget,
        need: Callable[[Task], float] = lambda _: 0,
    ) -> Iterator[tuple[int, Done]]:
        """Yield each task's position and result as it ends, sharing the time that is left evenly.

        No task gets fewer seconds than its `need`, or all could fail where some would finish.
        A task whose worker fails or dies is run here instead. Tasks still open when the budget
        ends are left out.
        """
        waiting, failed = deque(range(len(tasks))), []
        running: dict[Future[Done], int] = {}
        patience = Budget(budget.deadline + _GRACE_SECONDS, stop=budget.stop)
        memory, threads = budget.memory // self.count, max(1, budget.threads // self.count)
        while (running or (waiting and not budget.expired())) and not patience.expired():
            while waiting and len(running) < self.count and not budget.expired():
                seconds = _share(budget, len(waiting) / self.count, need(tasks[waiting[0]]))
                position = waiting.popleft()
                try:
                    call = partial(_within, work, tasks[position], seconds, memory, threads)
                    running[self.executor.submit(call)] = position
                except RuntimeError:  # The executor is broken or shut down.
                    failed.append(position)
            for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                position = running.pop(future)
                if future.cancelled() or future.exception():
                    failed.append(position)
                else:
                    yield position, future.result()
        for future in running:
            future.cancel()
        for place, result in run_here(work, [tasks[position] for position in failed], budget, need):
            yield failed[place], result


def run_here(
    work: Callable[[Task, Budget], Done],
    tasks: Sequence[Task],
    budget: Budget,
    need: Callable[[Task], float] = lambda _: 0,
) -> Iterator[tuple[int, Done]]:
    """Do what `Workers.run` does, in this thread. Time left by a task goes to later ones."""
    for position, task in enumerate(tasks):
        if not budget.expired():
            yield (
                position,
                work(task, budget.within(_share(budget, len(tasks) - position, need(task)))),
            )


def _share(budget: Budget, turns: float, need: float) -> float:
    """Return the seconds for the next of so many turns."""
    return min(budget.remaining(), max(budget.remaining() / turns, need))


def _within(
    work: Callable[[Task, Budget], Done], task: Task, seconds: float, memory: int, threads: int
) -> Done:
    """Clocks differ between machines, so a worker starts its own."""
    return work(task, Budget(memory=memory, threads=threads).within(seconds))


def _start_worker() -> None:
    """Leave Ctrl-C to the parent, and the other cores to the other workers."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Once glibc has freed a block this large it reuses memory, and stops mapping each table anew.
    bytes(30 << 20)


@contextmanager
def local_processes(count: int) -> Iterator[Executor]:
    """Provide fresh processes, which start on first use and end with the block."""
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _start_worker)
    try:
        yield pool
    finally:
        for process in pool._processes.values():  # Python 3.14 has terminate_workers for this.
            process.terminate()
        pool.shutdown(cancel_futures=True)
