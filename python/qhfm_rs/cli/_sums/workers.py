"""A small pool of threads. concurrent.futures would import logging, and slow the start."""

from __future__ import annotations

from _thread import allocate_lock

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from queue import SimpleQueue

# A digest for each instance, or why there is none.
Outcome = list[bytes] | OSError


class Task:
    """Work that a thread of the pool does, or else whoever asks for its outcome."""

    def __init__(self, work: Callable[[], Outcome], *, is_quick: bool = False) -> None:
        self._work, self._is_quick = work, is_quick
        self._result: Outcome | BaseException | None = None
        self.handed_over = allocate_lock()

    def is_ready(self) -> bool:
        return self._is_quick or self._result is not None

    def outcome(self) -> Outcome:
        with self.handed_over:
            result = self._work() if self._result is None else self._result
        if not isinstance(result, list | OSError):
            raise result
        return result

    def run_for_another_thread(self) -> None:
        try:
            self._result = self._work()
        except BaseException as error:  # The thread lives on, or later tasks would wait for ever.
            self._result = error
        finally:
            self.handed_over.release()


class Workers:
    def __init__(self, most: int) -> None:
        self._most, self._started = most, 0
        self._tasks: SimpleQueue[Task | None] | None = None

    def take(self, task: Task) -> None:
        """Leaves the task alone if the system gives no thread."""
        import queue
        import threading

        self._tasks = self._tasks or queue.SimpleQueue()
        if self._started < self._most:
            try:
                threading.Thread(target=_serve, args=[self._tasks], daemon=True).start()
                self._started += 1
            except RuntimeError:
                self._most = self._started
        if self._started:
            task.handed_over.acquire()
            self._tasks.put(task)

    def dismiss(self) -> None:
        if self._tasks:
            for _ in range(self._started):
                self._tasks.put(None)


def _serve(tasks: SimpleQueue[Task | None]) -> None:
    while task := tasks.get():
        task.run_for_another_thread()
