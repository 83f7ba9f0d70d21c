"""The processes of `--processes`."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager

from ... import _native

# Windows can wait for no more.
_MOST_ON_WINDOWS = 61


@contextmanager
def pool(processes: int | None) -> Iterator[Executor | None]:
    """They are spawned on every system, as a fork would copy the locks that our threads hold."""
    if processes in (None, 1):
        yield None
        return
    # Ctrl-C ends the command at once, and Python would then warn of the semaphores that it frees.
    quiet = "ignore:resource_tracker:UserWarning"
    os.environ["PYTHONWARNINGS"] = ",".join(filter(None, [os.environ.get("PYTHONWARNINGS"), quiet]))
    most = _MOST_ON_WINDOWS if sys.platform == "win32" else max(64, 4 * _native.cores())
    context = multiprocessing.get_context("spawn")
    executor = ProcessPoolExecutor(min(processes or 1, most), context, _start_worker)
    # A dead worker's closed pipe is for the pool to report.
    previous = None if sys.platform == "win32" else signal.signal(signal.SIGPIPE, signal.SIG_IGN)
    try:
        yield executor
    finally:
        executor.shutdown(cancel_futures=True)
        if sys.platform != "win32":
            signal.signal(signal.SIGPIPE, previous)


def _start_worker() -> None:
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.stdout = sys.stderr  # What the user's code prints must not end up in the JSON.
    threading.Thread(target=_end_with_the_command, daemon=True).start()


def _end_with_the_command() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
