"""How version 1 of the cache knew a function, to find its shelves. It must not change.

It follows the user's own functions, classes and modules by name, and so misses some edits.
"""

import dis
import functools
import hashlib
from collections.abc import Iterator
from contextlib import suppress
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from ...._subjects.calling import Caller
from ...._subjects.ownership import is_library
from ....schemes import Scheme
from .families import as_released

_CONSTANT = (bool, int, float, complex, str, bytes, type(None), type(...))
# It lists the methods of our classes too, and these came later.
_LATER = (Scheme.new,)


def fingerprint(caller: Caller) -> bytes:
    hash = caller.hash
    parts = _Reader().parts(hash.function, is_root=True)
    settings = ascii((caller.name, caller.bits, hash.takes_bits, hash.returns, hash.block_bits))
    code = hashlib.sha256(ascii(list(parts)).encode()).digest()
    return hashlib.sha256(code + settings.encode()).digest()


class _Reader:
    def __init__(self) -> None:
        self._seen: dict[int, object] = {}

    def parts(self, value: Any, *, is_root: bool = False) -> Iterator[object]:
        value = as_released(value)
        if isinstance(value, _CONSTANT):
            yield hex(value) if type(value) is int else value  # A long int has no repr.
        elif isinstance(value, tuple):
            yield [list(self.parts(item)) for item in value]
        elif isinstance(value, frozenset):
            yield sorted(ascii(list(self.parts(item))) for item in value)
        elif isinstance(value, CodeType):
            yield value.co_code, value.co_names
            yield from self.parts(value.co_consts)
        elif id(value) not in self._seen:
            self._seen[id(value)] = value
            yield from self._object(value, is_root=is_root)

    def _object(self, value: Any, *, is_root: bool) -> Iterator[object]:
        if isinstance(value, FunctionType):
            yield value.__qualname__
            if is_root or not is_library(value.__code__.co_filename):
                yield from self._function(value)
        elif isinstance(value, functools.partial):
            yield from self.parts(value.func, is_root=is_root)
            yield from self.parts((value.args, *value.keywords.items()))
        elif isinstance(value, MethodType):
            yield from self.parts((value.__func__, value.__self__))
        elif isinstance(value, type):
            yield value.__qualname__
            members = (member for base in value.__mro__[:-1] for member in vars(base).values())
            kinds = (FunctionType, staticmethod, classmethod)
            methods = (member for member in members if isinstance(member, kinds))
            yield from self.parts(tuple(method for method in methods if method not in _LATER))
        else:
            yield from self.parts(type(value))
        # Decorators such as functools.cache and Numba's keep the function here.
        if callable(value) and (wrapped := getattr(value, "__wrapped__", None)):
            yield from self.parts(wrapped, is_root=is_root)

    def _function(self, function: FunctionType) -> Iterator[object]:
        code = function.__code__
        yield from self.parts(
            (code, function.__defaults__, *(function.__kwdefaults__ or {}).items())
        )
        instructions = [item for inner in _codes(code) for item in dis.get_instructions(inner)]
        # What it assigns to is its state, such as a count of calls.
        assigned = {i.argval for i in instructions if i.opname in ("STORE_GLOBAL", "STORE_DEREF")}
        names = sorted({name for inner in _codes(code) for name in inner.co_names} - assigned)
        read = {name: function.__globals__[name] for name in names if name in function.__globals__}
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            with suppress(ValueError):  # The cell is empty.
                if name not in assigned:
                    read[name] = cell.cell_contents
        for value in read.values():
            if not isinstance(value, ModuleType):
                yield from self.parts(value)
            elif (file := getattr(value, "__file__", None)) and not is_library(file):
                yield from self.parts(tuple(vars(value).get(name) for name in names))


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)
