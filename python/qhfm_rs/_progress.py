"""A progress bar that shows only on a terminal, and only once the work has proved long."""

from __future__ import annotations

import sys
import time
from _thread import allocate_lock

TYPE_CHECKING = False  # Importing typing would slow the start of `qhfm sum`.
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Never, Self, TypeVar

    from tqdm import tqdm

    _Result = TypeVar("_Result")

_DELAY_SECONDS = 0.5


class Progress:
    """Any thread may advance it. A total of 0 means unknown."""

    def __init__(self, label: str, unit: str, total: int = 0, *, enabled: bool = True) -> None:
        self._label, self._unit = label, unit
        self._total, self._done = total, 0
        self._enabled = enabled and sys.stderr is not None and sys.stderr.isatty()
        self._started = time.monotonic()
        self._lock = allocate_lock()
        self._bar: tqdm[Never] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._enabled = False
            if self._bar is not None:
                self._bar.close()

    def expect(self, amount: int) -> None:
        self._total += amount

    def advance(self, amount: int) -> None:
        with self._lock:
            self._done += amount
            if not self._enabled:
                return
            if self._bar is not None:
                self._bar.total = self._known_total()
                self._bar.update(amount)
            elif time.monotonic() - self._started >= _DELAY_SECONDS:
                try:
                    self._bar = self._open_bar()
                except (OSError, ImportError):  # No descriptor is free for the import just now.
                    self._started = time.monotonic()

    def hidden(self, show: Callable[[], _Result]) -> _Result:
        """Keeps the bar off the line while something else is printed."""
        with self._lock:
            if self._bar is not None:
                self._bar.clear()
            return show()

    def _known_total(self) -> int | None:
        return self._total if self._total >= self._done else None

    def _open_bar(self) -> tqdm[Never]:
        from tqdm import tqdm

        return tqdm(
            desc=self._label,
            unit=self._unit,
            unit_scale=True,
            initial=self._done,
            total=self._known_total(),
            leave=False,
        )
