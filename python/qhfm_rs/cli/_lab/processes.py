"""The processes of `--processes`, or else one that checks the user's function."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from multiprocessing.util import Finalize
from pathlib import Path
from typing import ParamSpec, TypeVar

from ... import _native
from ...analysis._hashes.executors import RepeatOnly

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

# Windows can wait for no more.
_MOST_ON_WINDOWS = 61
_PATIENT_SECONDS, _SECONDS_TO_CLOSE_A_POOL = 15, 2


@contextmanager
def pool(processes: int | None) -> Iterator[Executor]:
    # Python would warn of the semaphores that it frees after Ctrl-C, or after a pool of theirs.
    quiet = "ignore:resource_tracker:UserWarning"
    os.environ["PYTHONWARNINGS"] = ",".join(filter(None, [os.environ.get("PYTHONWARNINGS"), quiet]))
    with _SecondProcess() if processes in (None, 1) else _spawned(processes or 1) as executor:
        yield executor


class _SecondProcess(RepeatOnly):
    """For the test of determinism. It starts on first use, and is killed if it hangs."""

    def __init__(self) -> None:
        self._stack, self._began = ExitStack(), time.monotonic()
        self._pool: Executor | None = None

    def submit(
        self,
        function: Callable[_Arguments, _Result],
        /,
        *args: _Arguments.args,
        **kwargs: _Arguments.kwargs,
    ) -> Future[_Result]:
        if not self._pool:
            # By now this process has loaded their code and hashed the same messages.
            self._patience = _PATIENT_SECONDS + 5 * (time.monotonic() - self._began)
            pool = self._stack.enter_context(_spawned(1))
            self._pid, self._pool = pool.submit(_fall_silent).result(), pool
        future = self._pool.submit(function, *args, **kwargs)
        if not wait([future], self._patience).done:
            os.kill(self._pid, getattr(signal, "SIGKILL", signal.SIGTERM))
            raise TimeoutError(f"no answer in {self._patience:.0f} s")
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._stack.close()


def _fall_silent() -> int:
    """The main process has already shown whatever the user's code prints."""
    with Path(os.devnull).open("wb") as nowhere:
        for descriptor in (1, 2):
            os.dup2(nowhere.fileno(), descriptor)
    return os.getpid()


@contextmanager
def _spawned(processes: int) -> Iterator[Executor]:
    """They are spawned on every system, as a fork would copy the locks that our threads hold."""
    most = _MOST_ON_WINDOWS if sys.platform == "win32" else max(64, 4 * _native.cores())
    context = multiprocessing.get_context("spawn")
    executor = ProcessPoolExecutor(min(processes, most), context, _start_worker)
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
    multiprocessing.set_start_method(None, force=True)  # Their pools start as in the command.
    # If the user's code keeps a pool open, this worker would wait for it for ever at exit.
    Finalize(None, _end_their_pools, exitpriority=0)
    threading.Thread(target=_end_with_the_command, daemon=True).start()


def _end_with_the_command() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        _end_their_processes()
        os._exit(1)


def _end_their_pools() -> None:
    if not multiprocessing.active_children():
        return
    _end_their_processes()
    # A broken pool's thread now closes a pipe, to which Python would write as it exits.
    deadline = time.monotonic() + _SECONDS_TO_CLOSE_A_POOL
    for thread in threading.enumerate():
        if not thread.daemon and thread is not threading.current_thread():
            thread.join(max(deadline - time.monotonic(), 0))


def _end_their_processes() -> None:
    for child in multiprocessing.active_children():
        child.terminate()
