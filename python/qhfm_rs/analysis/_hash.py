"""A user's own hash function, and the checks on what it returns."""

import operator
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any, Protocol

from .._bits import BitString


class _HashObject(Protocol):
    def digest(self) -> bytes: ...


HashFunction = Callable[[bytes], bytes | _HashObject]


@dataclass(frozen=True)
class Hash:
    """A function to test, with what the analysis can't find out by calling it.

    function: gives bytes or a hash object. With `bits`, it may also give an int.
    name: for the report. The default is the function's.
    bits: the digest's length, with zeros in front to fill its first byte, as in QHFM-195.
    takes_bits: the function gets a str of "0" and "1", in place of bytes.
    """

    function: Callable[[Any], bytes | int | _HashObject]
    _: KW_ONLY
    name: str | None = None
    bits: int | None = None
    takes_bits: bool = False

    def __post_init__(self) -> None:
        for field, is_right, kind in [
            ("function", callable(self.function), "callable"),
            ("name", isinstance(self.name, str | None), "a str or None"),
            ("bits", self.bits is None or hasattr(self.bits, "__index__"), "an int or None"),
            ("takes_bits", isinstance(self.takes_bits, bool), "True or False"),
        ]:
            if not is_right:
                raise TypeError(
                    f"{field} must be {kind}, not {type(getattr(self, field)).__name__}"
                )
        if self.bits is not None and self.bits < 2:
            raise ValueError(f"bits must be at least 2, not {self.bits}")
        if self.name == "":
            raise ValueError("name must not be empty")


class NotADigest(TypeError, ValueError):
    """A ValueError too, which the command reports in one line."""


def caller(spec: Hash | HashFunction) -> tuple[str, int, Callable[[BitString], bytes]]:
    """The name, the digest's bits, and a function whose every result has been checked."""
    hash = spec if isinstance(spec, Hash) else Hash(spec)
    name = hash.name or str(getattr(hash.function, "__name__", type(hash.function).__name__))

    def call(message: BitString) -> object:
        data, spare = message
        try:
            if hash.takes_bits:
                result = hash.function(message.digits())
            else:  # The count of unused bits keeps a bit string apart from its padding.
                result = hash.function(data + bytes([spare]) if spare else data)
            return result.digest() if hasattr(result, "digest") else result
        except (Exception, SystemExit) as error:
            place = f"{name} failed on {describe(message)}"
            if spec is not hash:  # Whoever gave a bare function may be catching its exceptions.
                error.add_note(place)
                raise
            raise ValueError(f"{place}: {type(error).__name__}: {error}") from error

    def describe(message: BitString) -> str:
        if hash.takes_bits:
            return f"a message of {message.length} bits"
        return f"a message of {len(message.data) + bool(message.spare)} bytes"

    def as_bytes(message: BitString) -> bytes:
        result = call(message)
        if hash.bits and isinstance(result, int):
            if result < 0 or result.bit_length() > bits:
                raise ValueError(f"{name} gave no number of {bits} bits for {describe(message)}")
            return result.to_bytes(size)
        if not isinstance(result, bytes | bytearray):
            raise NotADigest(
                f"{name} must return bytes or a hash object, or an int if Hash has its bits, "
                f"but gave {type(result).__name__} for {describe(message)}"
            )
        return bytes(result)

    def digest_of(message: BitString) -> bytes:
        digest = as_bytes(message)
        if len(digest) != size:
            raise ValueError(
                f"{name} must give digests of one length, {size} bytes, "
                f"but gave {len(digest)} for {describe(message)}"
            )
        if bits % 8 and digest[0] >> bits % 8:
            raise ValueError(
                f"{name} must give {bits} bits with zeros in front, "
                f"but gave a first byte of {digest[0]:#04x} for {describe(message)}"
            )
        return digest

    bits = operator.index(hash.bits) if hash.bits else 8 * len(as_bytes(BitString(b"size")))
    size = (bits + 7) // 8
    if size == 0:
        raise ValueError(f"{name} must give a digest of at least one byte")
    return name, bits, digest_of
