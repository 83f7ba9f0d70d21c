"""A tqdm bar on a terminal or in a notebook, once the work has proved long."""

from __future__ import annotations

import sys
import time
from _thread import allocate_lock
from collections.abc import Callable

TYPE_CHECKING = False  # Importing typing would slow the start of `qhfm sum`.
if TYPE_CHECKING:
    from typing import NoReturn

    from tqdm import tqdm

_DELAY_SECONDS, _TICK_SECONDS = 0.5, 0.2
# tqdm takes longer to import than most runs of `qhfm sum` take, so the import waits too.
_IMPORT_SECONDS = 0.3


class Progress:
    """Any thread may advance it. A total of 0 means unknown."""

    def __init__(self, label: str, unit: str, total: int = 0, *, enabled: bool = True) -> None:
        self._label, self._unit, self.total, self._done = label, unit, total, 0
        self._enabled, self._began = enabled and _is_seen(), time.monotonic()
        self._lock, self._is_ticking = allocate_lock(), False
        self._bar: tqdm[NoReturn] | None = None

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *_: object) -> None:
        self._enabled = False
        self.begin("", 0)

    def begin(self, label: str, total: int, done: int = 0) -> None:
        """Starts a new bar, with its own estimate. Its clock runs even while nothing advances."""
        with self._lock:
            if self._bar is not None:
                self._try(self._bar.close)
            self._bar, self._label, self.total, self._done = None, label, total, done
        if self._enabled and not self._is_ticking:
            from threading import Thread

            self._is_ticking = True
            self._try(Thread(target=self._tick, daemon=True).start)

    def advance(self, amount: int) -> None:
        with self._lock:
            self._done += amount
            if self._enabled and time.monotonic() - self._began > _IMPORT_SECONDS:
                self._try(self._update)

    def hidden(self, show: Callable[[], object]) -> None:
        """Keeps the bar off the line while something else is printed."""
        with self._lock:
            if self._bar is not None:
                self._try(self._bar.clear)
            show()

    def _tick(self) -> None:
        while self._enabled:
            time.sleep(_TICK_SECONDS)
            self.advance(0)

    def _update(self) -> None:
        if self._bar is None:
            from threading import RLock

            from tqdm import tqdm

            # We close each bar ourselves. tqdm's __del__ prints a traceback for a half-made one.
            changes = {"monitor_interval": 0, "__del__": lambda _: None}
            bar_class: type[tqdm[NoReturn]] = type("tqdm", (tqdm,), changes)
            # tqdm's own lock would fix multiprocessing's start method for the whole program.
            bar_class.set_lock(RLock())
            self._bar = bar_class(
                desc=self._label[:30],
                unit=self._unit,
                unit_scale=True,
                total=self.total,
                initial=self._done,
                delay=max(self._began + _DELAY_SECONDS - time.monotonic(), 0),
                leave=False,
                miniters=0,
                smoothing=0,
                nrows=20,  # Else a terminal that reports no size shows nothing.
            )
        self._bar.total = self.total
        self._bar.update(self._done - self._bar.n)

    def _try(self, draw: Callable[[], object]) -> None:
        """A wrong TQDM_ setting or a lost terminal costs the bar, and not the work."""
        try:
            draw()
        except Exception:
            if self._bar is not None:
                self._bar.disable = True
            self._enabled = False


def _is_seen() -> bool:
    """tqdm's own test takes a notebook for a log file."""
    try:
        return "ipykernel" in sys.modules or sys.stderr.isatty()
    except (AttributeError, ValueError):  # It is missing or closed.
        return False
