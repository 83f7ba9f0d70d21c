"""A user's own hash function, and what they say about it."""

import operator
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, Protocol, get_args

import numpy as np


class _HashObject(Protocol):
    def digest(self) -> bytes: ...


HashFunction = Callable[[bytes], bytes | _HashObject]
Returns = Literal["hex", "bits", "blocks"]

MAX_BLOCK_BITS = 32
MAX_MESSAGE_BYTES = 1 << 16


@dataclass(frozen=True)
class Hash:
    """A function to test, with what the analysis can't find out by calling it.

    function: gives bytes or a hash object. With `bits`, it may also give an int.
    name: for the report. The default is the function's.
    bits: the digest's length, with zeros in front to fill its first byte, as in QHFM-195.
    takes_bits: the function gets a str of "0" and "1", in place of bytes.
    block_bits: the bits that each node gives the digest. Without it, each width is tried.
    returns: the function gives "hex" text; "bits", as a str or an array of 0 and 1; or "blocks",
        an array with a number of block_bits bits for each node.
    message_bytes: the function takes this one length, and gets no other. Texts are cut or filled
        with zeros to fit, and a test that needs other lengths is not judged.
    """

    function: Callable[[Any], object]
    _: KW_ONLY
    name: str | None = None
    bits: int | None = None
    takes_bits: bool = False
    block_bits: int | None = None
    returns: Returns | None = None
    message_bytes: int | None = None

    def __post_init__(self) -> None:
        for field, is_right, kind in [
            ("function", callable(self.function), "callable"),
            ("name", isinstance(self.name, str | None), "a str or None"),
            ("bits", _is_count(self.bits), "an int or None"),
            ("takes_bits", isinstance(self.takes_bits, bool | np.bool_), "True or False"),
            ("block_bits", _is_count(self.block_bits), "an int or None"),
            ("returns", isinstance(self.returns, str | None), "a str or None"),
            ("message_bytes", _is_count(self.message_bytes), "an int or None"),
        ]:
            if not is_right:
                raise TypeError(
                    f"{field} must be {kind}, not {type(getattr(self, field)).__name__}"
                )
        # Python's own types: NumPy's integers would wrap round, and its scalars are not JSON.
        plain: dict[str, Callable[[Any], object]] = {
            "takes_bits": bool,
            "name": str,
            "returns": str,
        }
        plain |= dict.fromkeys(["bits", "block_bits", "message_bytes"], operator.index)
        for field, convert in plain.items():
            if (value := getattr(self, field)) is not None:
                object.__setattr__(self, field, convert(value))
        if self.bits is not None and self.bits < 2:
            raise ValueError(f"bits must be at least 2, not {self.bits}")
        if self.block_bits is not None and not 1 <= self.block_bits <= MAX_BLOCK_BITS:
            raise ValueError(
                f"block_bits must be from 1 to {MAX_BLOCK_BITS}, not {self.block_bits}"
            )
        if self.message_bytes is not None and not 1 <= self.message_bytes <= MAX_MESSAGE_BYTES:
            raise ValueError(
                f"message_bytes must be from 1 to {MAX_MESSAGE_BYTES}, not {self.message_bytes}"
            )
        if self.returns not in (None, *get_args(Returns)):
            raise ValueError(
                f"returns must be 'hex', 'bits', 'blocks' or None, not {self.returns!r}"
            )
        if self.name == "":
            raise ValueError("name must not be empty")


def _is_count(value: object) -> bool:
    return value is None or hasattr(value, "__index__")
