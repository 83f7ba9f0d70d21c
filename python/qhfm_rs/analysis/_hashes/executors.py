"""Runs a task over many messages, here or on an executor."""

import math
import pickle
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future
from queue import Empty, SimpleQueue

from ..._messages.bits import BitString
from ..._subjects.calling import Fault
from .tasks import Done, Task

# Each batch: the indices of its messages, and their digests.
Batches = Generator[tuple[list[int], Done], None, None]

# Messages that are worth a trip to another process.
_TASK = 32
_MAX_TASKS = 2500
# While no task ends, this is how often the cache can write, and Windows can notice Ctrl-C.
_WAIT_SECONDS = 0.1


class RepeatOnly(Executor):
    """An executor that only serves the test of determinism. The long work stays in this process."""


def mixed(places: list[int], size: int) -> Iterator[list[int]]:
    """Each group gets its share of the long messages, so that the bar's estimate is even."""
    count = math.ceil(len(places) / size)
    return (places[first::count] for first in range(count))


def here(task: Task, messages: Sequence[BitString], due: list[int]) -> Batches:
    for places in mixed(due, _TASK):
        while places:
            done = task([messages[place] for place in places])
            yield places[: len(done.results)], done
            places = places[len(done.results) :]


def on(executor: Executor, task: Task, messages: Sequence[BitString], due: list[int]) -> Batches:
    waiting: dict[Future[Done], list[int]] = {}
    finished: SimpleQueue[Future[Done]] = SimpleQueue()

    def submit(places: list[int]) -> None:
        future = executor.submit(task, [messages[place] for place in places])
        waiting[future] = places
        future.add_done_callback(finished.put)

    try:
        # An empty task goes first, as a ProcessPoolExecutor can hang on many that don't pickle.
        if due:
            executor.submit(task, []).result()
        for places in mixed(due, max(_TASK, len(due) // _MAX_TASKS)):
            submit(places)
        while waiting:
            try:
                future = finished.get(timeout=_WAIT_SECONDS)
            except Empty:
                yield [], Done()
                continue
            places, done = waiting.pop(future), future.result()
            yield places[: (count := len(done.results))], done
            # If the task ran out of time, split the rest into tasks of the size that it managed.
            rest = places[count:]
            for piece in mixed(rest, count if len(waiting) < _MAX_TASKS else len(places)):
                submit(piece)
    except BrokenExecutor as error:
        raise Fault(f"a worker died while it ran {task.caller.name}: {error}") from error
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        if "pickle" in str(error) or "local object" in str(error):
            error.add_note("For another process, define the function at the top of a module")
        raise
    finally:
        for future in waiting:
            future.cancel()
