"""Gives up on a call that never ends."""

import signal
import sys
import threading
from _thread import interrupt_main
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn, TypeVar

_Result = TypeVar("_Result")

# One that programs seldom use. It is only simulated, so the system never sends it.
if sys.platform == "win32":
    _SIGNAL = signal.SIGBREAK
else:
    _SIGNAL = signal.SIGVTALRM


class Overdue(BaseException):
    """No Exception, so that the code in the loop does not catch it."""


def within(seconds: float, call: Callable[[], _Result]) -> _Result:
    if threading.current_thread() is not threading.main_thread():
        _check_that_it_ends(seconds, call)
        return call()

    def interrupt(*_: object) -> NoReturn:
        raise Overdue

    timer = threading.Timer(seconds, interrupt_main, [_SIGNAL])
    earlier = signal.signal(_SIGNAL, interrupt)
    try:
        timer.start()
        try:
            return call()
        finally:
            timer.cancel()
            timer.join()
    finally:
        signal.signal(_SIGNAL, earlier or signal.SIG_DFL)


def _check_that_it_ends(seconds: float, call: Callable[[], object]) -> None:
    """Python can interrupt only the main thread, so this call is left running if it is overdue."""

    def quietly() -> None:
        with suppress(BaseException):
            call()

    thread = threading.Thread(target=quietly, daemon=True)
    thread.start()
    thread.join(seconds)
    if thread.is_alive():
        raise Overdue
