"""Opens one object: the facts that it is made of, and the objects that it holds."""

import functools
import hashlib
import types
from collections.abc import Hashable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from ...._subjects import ownership
from . import ours

Inner = list[tuple[Hashable, object]]
Opened = tuple[object, Inner]

PLAIN = {bool, int, float, complex, str, bytes, type(None), type(...)}
# A longer list of plain values is read in one go. A shorter one is read item by item, since an item
# may be a count of calls, which is left out.
_FEW = 16
_HEAP_TYPE, _IMMUTABLE_TYPE = 1 << 9, 1 << 8
# Objects of these packages hold process numbers and the like, and nothing that decides a digest.
_MACHINERY = {
    *("_thread", "asyncio", "concurrent", "distributed", "joblib", "logging", "multiprocessing"),
    *("os", "queue", "socket", "subprocess", "tempfile", "threading", "tqdm"),
}
# Around a function, these add only memos, compiled code, or the way to find it again.
_WRAPPERS, _MEMOISED = {"numba", "qhfm_rs"}, type(functools.cache(id))
_ATTRIBUTES: dict[type, tuple[str, ...]] = {
    types.CodeType: (
        *("co_code", "co_consts", "co_names", "co_varnames", "co_freevars", "co_flags"),
        *("co_argcount", "co_posonlyargcount", "co_kwonlyargcount", "co_exceptiontable"),
    ),
    types.CellType: ("cell_contents",),
    types.MethodType: ("__func__", "__self__"),
    types.BuiltinFunctionType: ("__qualname__", "__self__"),
    staticmethod: ("__func__",),
    classmethod: ("__func__",),
    property: ("fget", "fset"),
}


def plain(value: Any) -> object:
    if type(value) is bytes:
        return hashlib.sha256(value).digest()
    return hex(value) if type(value) is int else ascii(value)  # A long int has no repr.


def is_compiled(kind: type) -> bool:
    return kind.__flags__ & (_HEAP_TYPE | _IMMUTABLE_TYPE) != _HEAP_TYPE


def named(value: object, *names: str) -> Inner:
    inner: Inner = []
    for name in names:
        with suppress(AttributeError, ValueError):  # An empty cell raises the second.
            inner.append((name, getattr(value, name)))
    return inner


def opened(value: Any) -> Opened:
    kind = type(value)
    if kind in (tuple, list):
        return _sequence(kind.__name__, value)
    if kind in (set, frozenset):
        return _sequence(kind.__name__, sorted(value, key=_order))
    if kind in (dict, types.MappingProxyType):
        items = list(value.items())
        if all(isinstance(key, str) and key.isidentifier() for key, _ in items):
            return "dict", [(str(key), item) for key, item in items]
        if len(items) > _FEW:
            return "dict", list(enumerate(zip(*items, strict=True)))
        return "dict", list(enumerate(items))
    if kind in _ATTRIBUTES:
        return kind.__name__, named(value, *_ATTRIBUTES[kind])
    return _object(value)


def _object(value: Any) -> Opened:
    kind, attributes = type(value), _attributes(value)
    if facts := ours.value_of(value):
        added = None if ours.is_ours(kind) else ours.without_private(attributes)
        return facts, [("its class", kind), ("its own", added)]
    if not (is_theirs := _is_theirs(kind)):
        package, wrapped = str(kind.__module__).partition(".")[0], attributes.get("__wrapped__")
        if (
            package in _MACHINERY
            or (wrapped is not None and package in _WRAPPERS)
            or kind is _MEMOISED
        ):
            return "machinery", [(0, wrapped)]
    for read in (_as_array, _as_pickled, _as_buffer, _as_hasher):
        with suppress(Exception):
            facts, inner = read(value)
            # A class may leave out of its pickle what it still uses, or pickle by name.
            own = attributes if is_theirs or not inner else None
            return facts, [*inner, ("its class", kind), ("its own", own)]
    return "closed", [("its class", kind), ("its own", attributes)]


def _is_theirs(kind: type) -> bool:
    return not is_compiled(kind) and ownership.is_their_class(kind)


def _sequence(kind: str, items: Any) -> Opened:
    if len(items) > _FEW and set(map(type, items)) <= PLAIN:
        with suppress(ValueError):
            return (kind, plain(ascii(items).encode())), []
    return kind, list(enumerate(items))


def _order(item: object) -> str:
    """The same in every process, as that of a set of strings is not."""
    if type(item) in PLAIN:
        return ascii(plain(item))
    if isinstance(item, tuple | frozenset):
        keys: Iterable[str] = map(_order, item)
        return ascii(list(keys) if isinstance(item, tuple) else sorted(keys))
    return str(getattr(item, "__qualname__", None) or getattr(item, "name", ""))


def _attributes(value: object) -> dict[str, Any]:
    found = {}
    with suppress(AttributeError):
        found.update(object.__getattribute__(value, "__dict__"))
    for base in type(value).__mro__:
        for name, slot in vars(base).items() if "__slots__" in vars(base) else []:
            if isinstance(slot, types.MemberDescriptorType):
                with suppress(AttributeError):
                    found[name] = slot.__get__(value)
    return found


def _as_array(value: Any) -> Opened:
    """NumPy's own, or a tensor, whose pickle holds its address."""
    is_a_tensor = hasattr(type(value), "__dlpack__") and not isinstance(value, np.ndarray)
    if not (is_a_tensor or type(value) in (np.ndarray, np.memmap)):
        raise TypeError
    array = np.asarray(value)
    if array.dtype.hasobject:
        return array.shape, [(0, array.tolist())]
    content = hashlib.sha256(array.ravel().view(np.uint8).data).digest()
    return (str(array.dtype), array.shape, content), []


def _as_pickled(value: Any) -> Opened:
    reduced = value.__reduce_ex__(4)
    if isinstance(reduced, str):
        return reduced, []
    items = (each and list(each) for each in reduced[3:5])  # A list's and a dict's, as iterators.
    return "pickled", list(enumerate([*reduced[:3], *items]))


def _as_buffer(value: Any) -> Opened:
    with memoryview(value) as view:
        return plain(view.tobytes()), []


def _as_hasher(value: Any) -> Opened:
    """One of hashlib's that has taken a key or a prefix."""
    if not is_compiled(type(value)) or not hasattr(value, "digest_size"):
        raise TypeError
    twin = value.copy()
    return plain(twin.digest() if twin.digest_size else twin.digest(32)), []
