"""The hash and the message, from what users give."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from .. import INSTANCES, Hasher, Params
from .._subjects.names import names_of_walks, walk_named
from ..schemes import Scheme, SchemeHasher
from ._limits import MAX_GATES, TooManyGatesError

if TYPE_CHECKING:
    from .._native import _Data


def walk_of(hash: Params | Scheme | str) -> Params | Scheme:
    if isinstance(hash, Params | Scheme):
        return hash
    if not isinstance(hash, str):
        raise TypeError(
            "a circuit is made from a walk's matrices, so hash must be a name, a Params or a "
            f"Scheme, not {type(hash).__name__}"
        )
    if walk := walk_named(hash):
        return walk
    raise ValueError(f"{hash!r} is no quantum walk that is known: choose from {names_of_walks()}")


def hashed(walk: Params | Scheme, data: _Data, bits: str | None) -> Hasher | SchemeHasher:
    hasher = walk.new(data) if isinstance(walk, Scheme) else Hasher(data, walk)
    if bits is not None:
        if memoryview(data).nbytes:  # type: ignore[arg-type, unused-ignore]
            raise TypeError("give data or bits, not both")
        hasher.update_bits(bits)
    return hasher


def choices_of(data: _Data, bits: str | None, steps: int) -> NDArray[np.uint8]:
    """The number of each step that the message picks, out of so many."""
    width = steps.bit_length() - 1
    length = len(bits) if isinstance(bits, str) else 0
    with suppress(TypeError, ValueError):
        length += 8 * memoryview(data).nbytes  # type: ignore[arg-type, unused-ignore]
    if length > width * MAX_GATES:
        raise TooManyGatesError
    hashed(INSTANCES["qhfm-120"], data, bits)  # It refuses what every hash would refuse.
    if bits is None:
        digits = np.unpackbits(np.frombuffer(bytes(data), np.uint8))
    else:
        digits = np.frombuffer(bits.encode(), np.uint8) & np.uint8(1)
    groups = np.pad(digits, (0, -len(digits) % width)).reshape(-1, width)
    return np.packbits(groups[:, ::-1], axis=1, bitorder="little").ravel()
