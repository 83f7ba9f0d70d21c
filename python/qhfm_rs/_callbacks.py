"""The Python that the compiled core calls.

A finalizer may call it at exit, when imports fail and this module's names may have been cleared.
So each function has what it needs as a default argument, and uses no global.
"""

from __future__ import annotations

import atexit
import io
import os
import select
import sys
import time

TYPE_CHECKING = False  # Importing typing would slow the start of `qhfm sum`.
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from _typeshed import FileDescriptorLike, StrOrBytesPath

is_finalizing = sys.is_finalizing


def numpy_names(kept: dict[str, Any] = {}) -> dict[str, Any]:  # noqa: B006
    """Imports NumPy on the first call."""
    if not kept:
        import numpy

        kept.update(vars(numpy))
    return kept


@atexit.register
def _keep_numpy_for_finalizers(modules: Any = sys.modules, numpy: Any = numpy_names) -> None:
    """The last moment at which it can be found. A program without it is not made to load it."""
    if modules.get("numpy"):
        numpy()


def float_array(data: bytearray, columns: int | None, numpy: Any = numpy_names) -> object:
    array = numpy()["frombuffer"](data, "float64")
    return array.reshape(-1, columns) if columns else array


def integer_range(start: int, end: int, numpy: Any = numpy_names) -> object:
    return numpy()["arange"](start, end, 1, "int64")


def open_file(
    path: StrOrBytesPath, to_name: Any = os.fspath, kind: type[io.FileIO] = io.FileIO
) -> io.FileIO:
    return kind(to_name(path))


def wait_for(
    file: FileDescriptorLike,
    event: str,
    select: Any = select,
    sleep: Callable[[float], None] = time.sleep,
) -> None:
    # Looked up now, since gevent replaces it.
    if poll := getattr(select, "poll", None):
        poller = poll()
        poller.register(file, getattr(select, event))
        poller.poll()
    else:  # Windows can't wait on a pipe.
        sleep(0.001)


def wait_to_read(file: FileDescriptorLike, wait: Any = wait_for) -> None:
    wait(file, "POLLIN")


def is_a(kind: type, library: str, *names: str) -> bool:
    """By name, since the library may not be loaded, or no longer be in sys.modules."""
    return any(
        base.__name__ in names and str(base.__module__).partition(".")[0] == library
        for base in kind.__mro__
    )


def is_one_message(messages: Any, is_a: Any = is_a) -> bool:
    """Whether it is a buffer that would fall apart into its bytes, as an mmap does."""
    if is_a(type(messages), "numpy", "ndarray"):
        return False
    try:
        with memoryview(messages) as view:
            return view.ndim == 1 and view.itemsize == 1
    except (TypeError, ValueError, BufferError):
        return False


def _holds_references(exporter: Any, item_format: str | None, is_a: Any = is_a) -> bool:
    def is_reference(codes: str) -> bool:
        """PEP 3118's objects, pointers and functions, and ctypes' strings."""
        for part in "efdg":  # Zd and its like are complex.
            codes = codes.replace(f"Z{part}", "")
        return any(code in codes for code in "OP&XzZ")

    def has_pointer(kind: Any) -> bool:
        if is_a(kind, "_ctypes", "Array"):
            return has_pointer(kind._type_)
        if is_a(kind, "_ctypes", "Structure", "Union"):
            fields = (field for base in kind.__mro__ for field in vars(base).get("_fields_", ()))
            return any(has_pointer(field[1]) for field in fields)
        code = getattr(kind, "_type_", None)
        return not isinstance(code, str) or is_reference(code)

    # NumPy and ctypes know more than they export: to ctypes, a union is just bytes.
    if is_a(type(exporter), "numpy", "ndarray", "generic"):
        return bool(exporter.dtype.hasobject)
    if is_a(type(exporter), "_ctypes", "Array", "Structure", "Union"):
        return has_pointer(type(exporter))
    # Names of fields stand between colons.
    return is_reference("".join((item_format or "").split(":")[::2]))


def is_masked(value: Any, is_a: Any = is_a) -> bool:
    """Whether any of it is. A mask has a byte for each item, or for each field of each."""
    return bool(is_a(type(value), "numpy", "MaskedArray") and 1 in value.mask.tobytes())


def fault_of_buffer(
    exporter: object,
    item_format: str | None,
    is_masked: Any = is_masked,
    holds_references: Any = _holds_references,
) -> str | None:
    """Why its bytes are not its contents. NumPy gives no format for dates."""
    owner = exporter.obj if isinstance(exporter, memoryview) else exporter
    if holds_references(owner, item_format):
        return (
            "holds references to objects, and their addresses change from run to run: "
            "hash the items themselves with hash_many, or convert them to bytes"
        )
    if is_masked(exporter):
        return "is masked, in whole or in part: fill in what is masked, or leave it out"
    return None
