"""Where reports are made: on threads of this process, or on a Dask cluster."""

import os
import pkgutil
import sys
import time
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager

from ..errors import InputError
from ..running.quoting import command_line

FILES_PER_JOB = 40  # a kernel's sockets and pipes, with a margin
FIRST_WORKER, LOST_WORKERS = 60, 20  # seconds to wait for a cluster's first worker, and for one to come back


def affordable(jobs: int) -> int:
    """As many jobs as the limit on open files allows."""
    if sys.platform == "win32":
        return jobs
    limit = os.sysconf("SC_OPEN_MAX")
    return jobs if limit < 0 else max(1, min(jobs, limit // FILES_PER_JOB - 1))


@contextmanager
def workers(count: int, scheduler: str | None) -> Iterator[tuple[Executor, Callable[[], bool]]]:
    """An executor, and a function that says whether any of its workers is alive."""
    if scheduler is None:
        pool = ThreadPoolExecutor(affordable(count))  # each thread only waits on its own kernel process
        try:
            yield pool, lambda: True
        finally:
            pool.shutdown(cancel_futures=True)
        return
    try:
        from distributed import Client
    except ImportError:
        install = command_line("pip", "install", ".[dask]")
        raise InputError(f"--scheduler needs Dask. In this project's folder, run: {install}") from None
    try:
        client = Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"No Dask scheduler answers at {scheduler}; check the address and that it is running."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=FIRST_WORKER)
            for run in (client.run_on_scheduler, client.run):
                run(pkgutil.resolve_name, "eoslib:__version__")
        except TimeoutError:
            raise InputError(
                f"The Dask scheduler at {scheduler} has no workers; start some and try again."
            ) from None
        except ImportError:
            raise InputError(
                f"The Dask cluster at {scheduler} lacks eoslib. Install this version on its scheduler and on"
                " every worker."
            ) from None
        yield client.get_executor(pure=False), lambda: client.status == "running" and bool(client.nthreads())


def finishing(futures: Collection[Future], alive: Callable[[], bool]) -> Iterator[Future]:
    """Each future as it finishes. This ends early if no worker has been alive for a while."""
    pending, last_seen = set(futures), time.monotonic()
    while pending and time.monotonic() - last_seen < LOST_WORKERS:
        done, pending = wait(pending, timeout=1, return_when=FIRST_COMPLETED)
        yield from done
        if done or alive():
            last_seen = time.monotonic()
