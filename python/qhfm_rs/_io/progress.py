"""A progress bar that shows only on a terminal, and only once the work has proved long.

A thread of its own draws it, by the clock, so nothing that goes wrong there can reach the work.
tqdm only formats the line: its own bars read settings from the environment, and share a lock that
an error leaves held.
"""

from __future__ import annotations

import os
import sys
import time
from _thread import allocate_lock, start_new_thread

from .streams import write_all

TYPE_CHECKING = False  # Importing typing would slow the start of `qhfm sum`.
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Self, TypeVar

    _Result = TypeVar("_Result")

_DELAY_SECONDS = 0.5
_TICK_SECONDS = 0.2


class Progress:
    """Any thread may advance it. A total of 0 means unknown."""

    def __init__(self, label: str, unit: str, total: int = 0, *, enabled: bool = True) -> None:
        self._label, self._unit, self._total = label, unit, total
        self._done = self._skipped = 0
        self._started = time.monotonic()
        # Otherwise it waits for news, and so keeps out of the way of someone who types.
        self._is_always_drawn = False
        self._enabled = enabled and _is_wanted()
        self._shown_width = 0
        self._counting, self._drawing, self._running = (allocate_lock() for _ in range(3))

    def __enter__(self) -> Self:
        self._running.acquire()
        try:
            if self._enabled:
                start_new_thread(self._draw_by_the_clock, ())
        except RuntimeError:  # The system gives no thread.
            self._enabled = False
        return self

    def __exit__(self, *_: object) -> None:
        self._enabled = False
        self._running.release()
        self.hidden(lambda: None)

    def begin(self, label: str, total: int) -> None:
        """Starts on another piece of work, which gets an estimate of its own."""
        with self._counting:
            self._label, self._total, self._done, self._skipped = label, total, 0, 0
            self._started, self._is_always_drawn = time.monotonic(), True

    def expect(self, amount: int) -> None:
        self._total += amount

    def advance(self, amount: int) -> None:
        with self._counting:
            self._done += amount

    def skip(self, amount: int) -> None:
        """Starts the estimate again, after work that tells nothing of the rest."""
        with self._counting:
            self._skipped = self._done = self._done + amount
            self._started = time.monotonic()

    def hidden(self, show: Callable[[], _Result]) -> _Result:
        """Keeps the bar off the line while something else is printed."""
        with self._drawing:
            if self._shown_width:
                self._write("", "\r")
            return show()

    def _draw_by_the_clock(self) -> None:
        pause, drawn = _DELAY_SECONDS, 0
        while self._enabled and not self._running.acquire(timeout=pause):
            pause = _TICK_SECONDS
            if self._is_always_drawn or self._done != drawn:
                try:
                    drawn, line = self._done, self._line()
                except OSError:  # No descriptor is free for the import just now.
                    continue
                except BaseException:
                    return
                with self._drawing:
                    if self._enabled:
                        self._write(line)

    def _line(self) -> str:
        from tqdm import tqdm

        try:
            columns = os.get_terminal_size(sys.stderr.fileno()).columns or 80
        except OSError:
            columns = 80
        with self._counting:
            return tqdm.format_meter(
                self._done,
                self._total if self._total >= self._done else 0,
                time.monotonic() - self._started,
                ncols=columns - 1,
                prefix=self._label[: columns // 3],
                ascii=not (sys.stderr.encoding or "").lower().startswith("utf"),
                unit=self._unit,
                unit_scale=True,
                initial=self._skipped,
            )

    def _write(self, line: str, end: str = "") -> None:
        text, self._shown_width = f"\r{line:{self._shown_width}}{end}", len(line)
        try:
            if hasattr(sys.stderr, "buffer"):
                write_all(sys.stderr.buffer, text.encode(sys.stderr.encoding, "replace"))
            else:
                print(text, end="", file=sys.stderr, flush=True)
        except Exception:
            self._enabled = False


def _is_wanted() -> bool:
    try:
        return sys.stderr.isatty() and not os.environ.get("TQDM_DISABLE")
    except (AttributeError, ValueError):  # It is missing or closed.
        return False
