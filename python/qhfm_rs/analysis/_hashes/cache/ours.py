"""Describes what belongs to qhfm_rs, by its public name and its value.

Our digests never change, so that is enough, and no change to our code can reach a stored cache.
"""

import functools
import hashlib
import sys
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

from .... import Hasher, Params, Walk, authors, schemes
from ...._subjects import ownership
from ....schemes import Operator, Scheme, SchemeHasher, Steps

# Nothing public shows which walk a hasher takes, but where these bytes lead does.
_PROBE = bytes(range(256))


def name_of(value: Any) -> str | None:
    """For a module, class, function or table of ours."""
    if name := _public_names().get(id(value)):
        return name
    if issubclass(type(value), ModuleType | FunctionType | type) and is_ours(value):
        return str(value.__name__)
    return None


def is_ours(code: Any) -> bool:
    """By its file, since the modules that the command loads are named as parts of this package."""
    if type(code) is FunctionType:
        names = code.__globals__
    else:
        module = code if isinstance(code, ModuleType) else sys.modules.get(str(code.__module__))
        names = ownership.names_of(module) if isinstance(module, ModuleType) else {}
    return ownership.is_ours(ownership.file_of(names) or "")


def value_of(value: Any) -> object:
    """None for any other kind of object."""
    kind = type(value)
    if issubclass(kind, Operator):
        return value.shape, _digest(*value.nonzeros())
    if issubclass(kind, Steps):
        return list(map(value_of, value))
    if issubclass(kind, Scheme):
        cut = value.nodes, value.bits_per_node, value.digits, value.rounding
        return list(map(value_of, value.steps)), _digest(value.start, value.node_of), cut
    if kind is Params:
        return value.name
    if kind in (Hasher, SchemeHasher, Walk):
        twin = value.copy()
        twin.update(_PROBE)
        ends = _digest(value.probabilities(), twin.probabilities())
        return ends, value.steps if kind is Walk else twin.digest()
    return None


def without_private(attributes: dict[str, Any]) -> dict[str, Any]:
    """Those that a user's subclass has added."""
    return {name: each for name, each in attributes.items() if name not in _private_attributes()}


@functools.cache
def _private_attributes() -> frozenset[str]:
    samples = Operator([[1]]), Steps([[[1]]]), Scheme([[[1]]] * 2, [1], 1)
    return frozenset(name for sample in samples for name in vars(sample))


@functools.cache
def _public_names() -> dict[int, str]:
    return {
        id(value): f"{module.__name__}.{name}"
        for module in (sys.modules["qhfm_rs"], authors, schemes)
        for name in module.__all__
        if (value := getattr(module, name)) is not None
    }


def _digest(*arrays: np.ndarray[Any, Any]) -> bytes:
    total = hashlib.sha256()
    for array in arrays:
        total.update(array.astype(array.dtype.newbyteorder("<")).tobytes())
    return total.digest()
