"""Tells plain data from references, whose bytes are addresses that change from run to run."""

import re
import sys

# PEP 3118's objects, pointers and functions, and ctypes' strings. Zd and its like are complex.
_REFERENCE = re.compile(r"[OP&Xz]|Z(?![efdg])")
_FIELD_NAME = re.compile(r":[^:]*:")


def holds_references(exporter: object, item_format: str | None) -> bool:
    """`item_format` is None if the exporter gives none, as NumPy does for dates."""
    # NumPy and ctypes know more than they export: to ctypes, a union is just bytes.
    owner = exporter.obj if isinstance(exporter, memoryview) else exporter
    if (numpy := sys.modules.get("numpy")) and isinstance(owner, numpy.ndarray | numpy.generic):
        return bool(owner.dtype.hasobject)
    if (ctypes := sys.modules.get("ctypes")) and isinstance(
        owner, ctypes.Array | ctypes.Structure | ctypes.Union
    ):
        return _has_pointer(type(owner))
    return bool(item_format and _REFERENCE.search(_FIELD_NAME.sub("", item_format)))


def _has_pointer(kind: type) -> bool:
    import ctypes

    if issubclass(kind, ctypes.Array):
        return _has_pointer(getattr(kind, "_type_"))  # noqa: B009 - the stubs make it a property
    if issubclass(kind, ctypes.Structure | ctypes.Union):
        fields = (field for base in kind.__mro__ for field in vars(base).get("_fields_", ()))
        return any(_has_pointer(field[1]) for field in fields)
    code = getattr(kind, "_type_", None)
    return not isinstance(code, str) or bool(_REFERENCE.match(code))
