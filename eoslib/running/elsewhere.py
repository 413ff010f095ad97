"""Work that another Python process does, while this one gets on with something else.

multiprocessing would do, but it imports the caller's script again in each process, and most scripts do not expect that.
"""

import pickle
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from ..paths import PACKAGE

Answer = TypeVar("Answer")
WORKER = "import pickle, sys; pickle.dump(pickle.load(sys.stdin.buffer)(), sys.stdout.buffer)"


def start_elsewhere(work: Callable[[], Answer]) -> Callable[[], Answer]:
    """Start the work, and return a function that waits for its answer. The work must be one that pickle can send.

    If the other process fails for any reason, that function does the work itself, and so raises any error here.
    """
    # Starting in the package's folder makes the process import this same copy of eoslib.
    run: Callable[..., Any] = partial(
        subprocess.run, input=pickle.dumps(work), capture_output=True, cwd=PACKAGE.parent
    )
    running = ThreadPoolExecutor(1).submit(run, [sys.executable, "-c", WORKER])

    def answer() -> Answer:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            return pickle.loads(running.result().stdout)
        return work()

    return answer
