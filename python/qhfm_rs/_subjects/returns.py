"""Reads what a user's function returns, as a number and its length in bits."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .user_hash import Hash


class Unreadable(Exception):
    """Says what the function must return, what it gave, and what may help."""


def read(result: object, hash: Hash) -> tuple[int, int]:
    if hash.returns == "hex":
        return _from_hex(result)
    if hash.returns == "bits":
        return _from_bits(result)
    if hash.returns == "blocks":
        return _from_blocks(result, int(hash.block_bits or 8))
    if isinstance(result, bytes | bytearray):
        return int.from_bytes(result), 8 * len(result)
    raise Unreadable(
        "bytes or a hash object, or an int if Hash has its bits", _kind(result), _option_for(result)
    )


def _from_hex(result: object) -> tuple[int, int]:
    digits = _digits(result, "0x", "[0-9a-f]+")
    if digits is None:
        raise Unreadable("a str of hex digits", _kind(result), _option_for(result, "hex"))
    return int(digits, 16), 4 * len(digits)


def _from_bits(result: object) -> tuple[int, int]:
    if (digits := _digits(result, "0b", "[01]+")) is not None:
        return int(digits, 2), len(digits)
    array = _whole_numbers(result)
    if array is None or array.max() > 1:
        raise Unreadable("a str or an array of 0 and 1", _kind(result), _option_for(result, "bits"))
    return int.from_bytes(np.packbits(array).tobytes()) >> -len(array) % 8, len(array)


def _from_blocks(result: object, width: int) -> tuple[int, int]:
    array = _whole_numbers(result)
    if array is None:
        wanted = "an array of whole numbers from 0 up"
        raise Unreadable(wanted, _kind(result), _option_for(result, "blocks"))
    if (largest := int(array.max())) >> width:
        raise Unreadable(f"blocks of {width} bits", largest, "give their width as block_bits=")
    return int("".join(f"{block:0{width}b}" for block in array.tolist()), 2), width * len(array)


def _digits(result: object, prefix: str, pattern: str) -> str | None:
    if not isinstance(result, str):
        return None
    digits = "".join(result.split()).lower().removeprefix(prefix)
    return digits if re.fullmatch(pattern, digits) else None


def _whole_numbers(result: Any) -> NDArray[np.uint64] | None:
    """Floats will do, as np.floor gives them. A grid of nodes is read row by row."""
    try:
        array = np.asarray(list(result) if isinstance(result, bytes) else result)
    except ValueError:
        return None
    if (
        array.dtype.kind not in "biuf"
        or not array.ndim
        or not array.size
        or np.ma.is_masked(result)
    ):
        return None
    with np.errstate(invalid="ignore"):
        whole = array.astype(np.uint64)
    return whole.ravel() if (array >= 0).all() and (whole == array).all() else None


def _kind(result: object) -> str:
    return type(result).__name__


def _option_for(result: object, tried: str | None = None) -> str:
    array, option = _whole_numbers(result), None
    if isinstance(result, int | np.integer):
        return "give the digest's length as Hash(..., bits=N), with no returns="
    if tried and isinstance(result, bytes | bytearray):
        return "leave out returns="
    if _digits(result, "0b", "[01]+") or (array is not None and array.max() <= 1):
        option = "bits"
    elif _digits(result, "0x", "[0-9a-f]+"):
        option = "hex"
    elif array is not None:
        option = "blocks"
    return f'use Hash(..., returns="{option}")' if option not in (None, tried) else ""
