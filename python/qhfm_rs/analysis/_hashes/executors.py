"""Runs a task over many messages, here or on an executor."""

import math
import pickle
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future
from queue import Empty, SimpleQueue

from ..._messages.bits import BitString
from ..._messages.lazy import Message
from ..._subjects.calling import Fault
from .tasks import Done, Task

# Each batch: the indices of its messages, and their digests.
Batches = Generator[tuple[list[int], Done], None, None]

# Messages that are worth a trip to another process.
_TASK, _TASK_BYTES = 32, 1 << 20
_MAX_TASKS = 2500
# An executor holds a task's messages until it ends, so the next ones wait here, unmade.
_MAX_BYTES_SUBMITTED = 128 << 20
# While no task ends, this is how often the cache can write, and Windows can notice Ctrl-C.
_WAIT_SECONDS = 0.1


class RepeatOnly(Executor):
    """An executor that only serves the test of determinism. The long work stays in this process."""


def mixed(
    messages: Sequence[Message], places: list[int], most: int, most_bytes: int = _TASK_BYTES
) -> Iterator[list[int]]:
    """Each group gets its share of the long messages, so that the bar's estimate is even."""
    count = math.ceil(len(places) / most)
    for first in range(count):
        group, held = list[int](), 0
        for place in places[first::count]:
            if held >= most_bytes:
                yield group
                group, held = [], 0
            group.append(place)
            held += messages[place].length // 8
        yield group


def made(messages: Sequence[Message], places: list[int]) -> list[BitString]:
    return [messages[place].made() for place in places]


def here(task: Task, messages: Sequence[Message], due: list[int]) -> Batches:
    for places in mixed(messages, due, _TASK):
        while places:
            done = task(made(messages, places))
            yield places[: len(done.results)], done
            places = places[len(done.results) :]


def on(executor: Executor, task: Task, messages: Sequence[Message], due: list[int]) -> Batches:
    unsent = deque(mixed(messages, due, max(_TASK, len(due) // _MAX_TASKS)))
    waiting: dict[Future[Done], list[int]] = {}
    finished: SimpleQueue[Future[Done]] = SimpleQueue()
    submitted_bytes = 0

    def bytes_of(places: list[int]) -> int:
        return sum(messages[place].length for place in places) // 8

    try:
        # An empty task goes first, as a ProcessPoolExecutor can hang on many that don't pickle.
        if due:
            executor.submit(task, []).result()
        while waiting or unsent:
            while unsent and submitted_bytes < _MAX_BYTES_SUBMITTED:
                future = executor.submit(task, made(messages, unsent[0]))
                waiting[future] = unsent.popleft()
                submitted_bytes += bytes_of(waiting[future])
                future.add_done_callback(finished.put)
            try:
                future = finished.get(timeout=_WAIT_SECONDS)
            except Empty:
                yield [], Done()
                continue
            places, done = waiting.pop(future), future.result()
            submitted_bytes -= bytes_of(places)
            yield places[: (count := len(done.results))], done
            # If the task ran out of time, split the rest into tasks of the size that it managed.
            are_few = len(waiting) + len(unsent) < _MAX_TASKS
            unsent.extend(mixed(messages, places[count:], count if are_few else len(places)))
    except BrokenExecutor as error:
        raise Fault(f"a worker died while it ran {task.caller.name}: {error}") from error
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        if "pickle" in str(error) or "local object" in str(error):
            error.add_note("For another process, define the function at the top of a module")
        raise
    finally:
        for future in waiting:
            future.cancel()
