"""Stops a loop of Python code that never ends."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class Overdue(BaseException):
    """No Exception, so that the code in the loop does not catch it."""


@contextmanager
def within(seconds: float) -> Iterator[None]:
    """By tracing, which works on any thread and system, but makes the code many times slower."""
    end, earlier = time.monotonic() + seconds, sys.gettrace()

    def check(*_: object) -> Any:
        if time.monotonic() > end:
            raise Overdue
        return check

    sys.settrace(check)
    try:
        yield
    finally:
        sys.settrace(earlier)
