"""Brings a user's exception back from another process, even one that doesn't survive pickling."""

import pickle
import traceback
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ..._subjects import blame
from ..._subjects.calling import Fault


class RemoteTraceback(Exception):
    pass


class Failure:
    def __init__(self, error: BaseException) -> None:
        self.error = error

    def __reduce__(self) -> tuple[Any, ...]:
        """As bytes, since an executor breaks on a result that it can't unpickle."""
        error = self.error
        notes = [str(note) for note in getattr(error, "__notes__", [])]
        trace = "".join(traceback.format_exception(error))
        return _arrived, (list(_pickles(error)), str(error), blame.describe(error), notes, trace)


def _pickles(error: BaseException) -> Iterator[bytes]:
    """The whole error, and then simpler forms, in case its arguments or attributes don't pickle."""
    kind = type(error)
    for form in [error, (kind, error.args, vars(error)), (kind, (str(error),), {})]:
        with suppress(Exception):
            yield pickle.dumps(form)


def _arrived(
    pickles: list[bytes], text: str, summary: str, notes: list[str], trace: str
) -> Failure:
    error = next(_rebuilt(pickles, text), None) or Fault(": ".join([*notes[:1], summary]))
    if notes:
        error.__notes__ = notes
    error.__cause__ = RemoteTraceback(f"in the worker:\n{trace}")
    return Failure(error)


def _rebuilt(pickles: list[bytes], text: str) -> Iterator[BaseException]:
    for data in pickles:
        with suppress(Exception):
            error = pickle.loads(data)
            if isinstance(error, tuple):  # Without its __init__, which takes other arguments.
                kind, arguments, attributes = error
                error = kind.__new__(kind)
                error.args = arguments
                vars(error).update(attributes)
            if str(error) == text:
                yield error
