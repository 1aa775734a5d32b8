"""A Dask cluster as an executor."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from equikern.errors import InputError

_CONNECT_SECONDS = 10


@contextmanager
def connected(address: str) -> Iterator[tuple[Executor, int]]:
    """Provide the cluster's executor, and the number of tasks that it runs at a time."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask, which the extra 'dask' installs") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the scheduler at {address}: {error}") from None
    with client:
        slots = sum(client.nthreads().values())
        if not slots:
            raise InputError(f"the cluster at {address} has no workers")
        yield client.get_executor(pure=False), slots
