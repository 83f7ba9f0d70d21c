"""The time that a search may take."""

import copy
import math
import time

from .._io.progress import Progress


class OutOfTime(Exception):
    pass


class Clock:
    """It may stop work or put it off, but decides no choice: a seed must always give one pair."""

    def __init__(self, seconds: float, bar: Progress) -> None:
        self._began, self.seconds = time.monotonic(), seconds
        self._bar, self._shown = bar, 0

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    @property
    def left(self) -> float:
        return self.seconds - self.elapsed

    @property
    def is_endless(self) -> bool:
        return self.seconds >= 1e9

    def with_seconds_left(self, seconds: float) -> "Clock":
        shorter = copy.copy(self)
        shorter.seconds = self.elapsed + seconds
        return shorter

    def begin(self, label: str) -> None:
        """The bar shows this work's name, and the seconds spent of all those allowed."""
        self._shown = int(self.elapsed)
        self._bar.begin(label, 0 if self.is_endless else math.ceil(self.seconds), self._shown)

    def check(self) -> None:
        elapsed = self.elapsed
        if elapsed >= self._shown + 1:
            self._bar.advance(int(elapsed) - self._shown)
            self._shown = int(elapsed)
        if elapsed >= self.seconds:
            raise OutOfTime
