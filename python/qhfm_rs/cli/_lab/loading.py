"""Loads the user's own code for `-a`. This is the only place where the command runs it."""

import importlib
import inspect
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import replace
from functools import cache, partial
from operator import attrgetter
from pathlib import Path
from typing import Any

from ..._subjects import blame
from ...analysis import Hash
from ...analysis._hashes.inputs import Watch
from ...schemes import Scheme
from ...schemes._scheme import is_unnamed, renamed
from .._console import CommandError
from .._options import OUR_SCHEMES
from . import files, folders

ANY_HASH = {
    **OUR_SCHEMES,
    "a standard hash": "any name that hashlib knows, such as sha256",
    "your own hash": "file.py:attribute or module:attribute, where the attribute is a Scheme, an "
    "analysis.Hash, or a function from bytes to a digest",
}


@contextmanager
def user_code(cache: Path | None = None) -> Iterator[None]:
    """Goes around all that may load or run it."""
    files.forget()
    # What it prints must not end up in the JSON.
    with redirect_stdout(sys.stderr), Watch.begun_early(has_a_cache=cache is not None):
        yield


def is_code(name: str) -> bool:
    if name.endswith(".py"):
        raise ValueError(f"say which attribute to load, as in {name}:my_hash")
    return name.rpartition(":")[0].lower() not in ("", "qhfm")


def load_hash(name: str) -> str | Hash | Scheme:
    """Any other name is left for the analysis to look up."""
    return _as_hash(name, None) if is_code(name) else name


def load_maker(name: str) -> Callable[..., Hash | Scheme]:
    """The function of a sweep."""
    if not callable(function := _find(name)):
        raise ValueError(
            f"{name} must be a function that makes a Scheme or a Hash, not "
            f"{type(function).__name__}"
        )

    def make(**values: Any) -> Hash | Scheme:
        return _as_hash(name, values)

    make.__name__, vars(make)["__signature__"] = (
        name.rpartition(":")[2],
        inspect.signature(function),
    )
    return make


class _Loaded:
    """Their function, which another process finds by its name in place of pickling it."""

    def __init__(self, function: Callable[[Any], object], *origin: Any) -> None:
        self.__wrapped__, self._origin = function, origin

    def __call__(self, message: object) -> object:
        return folders.run_for(_source(self._origin[0]), lambda: self.__wrapped__(message))

    def __reduce__(self) -> tuple[Any, ...]:
        return _function_again, self._origin


_FOUND_AGAIN: dict[str, object] = {}


def _function_again(name: str, values: dict[str, Any] | None) -> object:
    key = repr((name, values))
    if key not in _FOUND_AGAIN:
        _FOUND_AGAIN.clear()
        _FOUND_AGAIN[key] = attrgetter("function")(_as_hash(name, values))
    return _FOUND_AGAIN[key]


def _as_hash(name: str, values: dict[str, Any] | None) -> Hash | Scheme:
    """With values, the attribute is a function that makes the hash from them."""
    found, attribute = _find(name), name.rpartition(":")[2]
    if values is not None:
        try:
            found = folders.run_for(_source(name), partial(found, **values))
        except ValueError as error:  # The point is not allowed.
            raise ValueError(f"{error}{blame.place_of(error)}") from None
        except (Exception, SystemExit) as error:
            raise CommandError(f"{attribute} failed on {values}: {blame.describe(error)}") from None
    if isinstance(found, Scheme):
        return renamed(found, attribute) if is_unnamed(found) else found
    if not isinstance(found, Hash) and not callable(found):
        verb = "be" if values is None else "return"
        raise CommandError(
            f"{name} must {verb} a callable, a Hash or a Scheme, not {type(found).__name__}"
        )
    hash = found if isinstance(found, Hash) else Hash(found)
    return replace(hash, function=_Loaded(hash.function, name, values), name=hash.name or attribute)


def _find(name: str) -> Any:
    source, _, attribute = name.rpartition(":")
    try:
        if source.endswith(".py"):
            load = partial(files.run, Path(source).absolute())
        else:
            load = partial(importlib.import_module, source)
            # Last, so that a stray file can't stand in for a library.
            if str(Path.cwd()) not in sys.path:
                sys.path.append(str(Path.cwd()))
        with Watch.recording_early():  # For the cache, a file that is read on import counts too.
            return attrgetter(attribute)(folders.run_for(_source(name), load))
    except (Exception, SystemExit) as error:
        raise CommandError(f"can't load {name}: {blame.describe(error)}") from None


@cache
def _source(name: str) -> str:
    """The same for each way to name one file."""
    source = name.rpartition(":")[0]
    return os.path.realpath(source) if source.endswith(".py") else source
