"""Hashes a run's messages: in batches, one by one, on an executor, or not again at all."""

import math
import pickle
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, as_completed
from contextlib import closing
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ..._bits import BitString
from ..._progress import Progress
from .calling import Caller, Fault
from .subjects import Subject

if TYPE_CHECKING:
    from collections.abc import Generator

    from .cache import Cache

    # The places of some messages, and their digests.
    _Hashed = Generator[tuple[Sequence[int], list[bytes]]]

# Messages at a time: enough to fill every core, and to be worth a trip to another process.
_BATCH, _TASK = 2000, 32
_MAX_TASKS = 2500


def hash_all(
    subject: Subject,
    messages: Sequence[BitString],
    known: dict[BitString, bytes],
    executor: Executor | None,
    cache: "Cache | None",
    bar: Progress,
) -> NDArray[np.uint8]:
    """A row for each message. `known` has the digests that a user's function has just given."""
    caller, size = subject.caller, subject.digest_size
    table = bytearray(len(messages) * size)
    shelf = cache.shelf(caller, messages, known) if cache and caller else None
    due = []
    for place, message in enumerate(messages):
        if digest := (shelf.get(message) if shelf else known.get(message)):
            table[place * size : (place + 1) * size] = digest
        else:
            due.append(place)
    bar.skip(len(messages) - len(due))

    if caller and executor:
        hashed = _on_executor(executor, caller, messages, due)
    else:
        hashed = _here(subject, messages, due)
    with closing(hashed):
        for places, digests in hashed:
            for place, digest in zip(places, digests, strict=True):
                table[place * size : (place + 1) * size] = digest
            if shelf:
                shelf.add([messages[place] for place in places], digests)
            bar.advance(len(places))
    return np.frombuffer(table, np.uint8).reshape(-1, size)


def _mixed(places: list[int], size: int) -> Iterator[list[int]]:
    """Groups that each have their share of the long messages, so the first foretell the rest."""
    count = math.ceil(len(places) / size)
    return (places[first::count] for first in range(count))


def _here(subject: Subject, messages: Sequence[BitString], due: list[int]) -> "_Hashed":
    for group in _mixed(due, _TASK if subject.caller else _BATCH):
        for places in ([place] for place in group) if subject.caller else [group]:
            yield places, subject.hash_all([messages[place] for place in places])


def _on_executor(
    executor: Executor, caller: Caller, messages: Sequence[BitString], due: list[int]
) -> "_Hashed":
    tasks: dict[Future[list[bytes]], list[int]] = {}
    try:
        # Alone first, as a ProcessPoolExecutor can hang on many tasks that don't pickle.
        if due:
            executor.submit(caller.many, []).result()
        for places in _mixed(due, max(_TASK, len(due) // _MAX_TASKS)):
            tasks[executor.submit(caller.many, [messages[place] for place in places])] = places
        for task in as_completed(list(tasks)):
            yield tasks.pop(task), task.result()
    except BrokenExecutor as error:
        raise Fault(f"a worker died while it ran {caller.name}: {error}") from error
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        if "pickle" in str(error) or "local object" in str(error):
            error.add_note("For another process, define the function at the top of a module")
        raise
    finally:
        for task in tasks:
            task.cancel()
