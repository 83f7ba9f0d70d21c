"""Calls a user's function, and checks every result."""

import time
from collections.abc import Iterable
from functools import partial
from numbers import Integral

from .._messages.bits import BitString
from . import blame, deadline, returns
from .user_hash import Hash, HashFunction

# To learn the digest's length. The second is for a function that refuses short messages.
_PROBES = [BitString(b"size"), BitString(b"The size of it. " * 64)]
_SIGNS_OF_WANTING_TEXT = (TypeError, ValueError, AttributeError, LookupError, AssertionError)
# For the empty message: so many seconds, and so many times the slowest call yet.
_PATIENCE_SECONDS, _PATIENCE_IN_CALLS = 3, 50


class Fault(ValueError):
    """A fault in the user's function. As a ValueError, the command reports it in one line."""


class NotADigest(Fault, TypeError):
    pass


def add_advice(error: BaseException, advice: str) -> None:
    if isinstance(error, Fault):
        error.args = (f"{error}. {advice}",)
    else:
        error.add_note(advice)


class Caller:
    """It pickles if the function does, and so can go to another process."""

    def __init__(self, spec: Hash | HashFunction) -> None:
        self.hash = spec if isinstance(spec, Hash) else Hash(spec)
        function = self.hash.function
        self.name = self.hash.name or str(getattr(function, "__name__", type(function).__name__))
        self._is_bare, self._has_returned = spec is not self.hash, False
        self._slowest, self._ends_on_the_empty = 0.0, False
        self.bits = self.hash.bits or self._probe()
        self.size = (self.bits + 7) // 8
        if self.bits < 2:
            raise Fault(f"{self.name} must give a digest of at least one byte")
        if self.hash.block_bits and self.bits % self.hash.block_bits:
            raise Fault(
                f"{self.name} has {self.bits} bits, which block_bits={self.hash.block_bits} does "
                "not divide: if zeros in front fill its first byte, say so with bits="
            )

    def many(self, messages: Iterable[BitString]) -> list[bytes]:
        return list(map(self.digest, messages))

    def digest(self, message: BitString) -> bytes:
        result, bits, size = self._call_in_time(message), self.bits, self.size
        if self.hash.bits and not self.hash.returns and isinstance(result, Integral):
            result = int(result)
            if result < 0 or result.bit_length() > bits:
                raise Fault(f"{self.name} gave no number of {bits} bits for {self._kind(message)}")
            return result.to_bytes(size)
        number, length = self._read(result, message)
        # Hex and bytes may have zeros in front, up to a whole byte.
        is_padded = self.hash.bits and self.hash.returns in (None, "hex")
        if not bits <= length <= (8 * size if is_padded else bits):
            unit, width = ("bits", 1) if self.hash.returns else ("bytes", 8)
            raise Fault(
                f"{self.name} must give digests of one length, {-(-bits // width)} {unit}, but "
                f"gave {length // width} for {self._kind(message)}"
                + ": keep the zeros in front"
                * (self.hash.returns in ("hex", "bits"))
            )
        digest = number.to_bytes(size)
        if number >> bits:
            raise Fault(
                f"{self.name} must give {bits} bits with zeros in front, "
                f"but gave a first byte of {digest[0]:#04x} for {self._kind(message)}"
            )
        return digest

    def _probe(self) -> int:
        message, longer = (probe.fitted(self.hash.message_bytes) for probe in _PROBES)
        try:
            result = self._call_in_time(message)
        except Exception as first_error:
            try:
                result = self._call_in_time(message := longer)
            except Exception:
                raise first_error from first_error.__cause__
        return self._read(result, message)[1]

    def _call_in_time(self, message: BitString) -> object:
        """A function that repeats a message until it is long enough never ends on the empty one."""
        if message.data or self._ends_on_the_empty:
            began, result = time.monotonic(), self._call(message)
            self._slowest = max(self._slowest, time.monotonic() - began)
            return result
        try:
            patience = _PATIENCE_SECONDS + _PATIENCE_IN_CALLS * self._slowest
            result = deadline.within(patience, partial(self._call, message))
        except deadline.Overdue:
            raise Fault(f"{self.name} does not finish on the empty message") from None
        self._ends_on_the_empty = True
        return result

    def _call(self, message: BitString) -> object:
        data, spare = message
        if (size := self.hash.message_bytes) and (spare or len(data) != size):
            raise Fault(f"{self.name} takes only messages of {size} bytes, not of {len(data)}")
        try:
            if self.hash.takes_bits:
                result = self.hash.function(message.digits())
            else:  # The count of unused bits keeps a bit string apart from its padding.
                result = self.hash.function(data + bytes([spare]) if spare else data)
            result = result.digest() if hasattr(result, "digest") else result
        except (Exception, SystemExit) as error:
            place = f"{self.name} failed on {self._kind(message)}"
            # A function that is not wrapped in a Hash keeps its own exceptions, for its caller.
            raised = error if self._is_bare else Fault(f"{place}: {blame.describe(error)}")
            if self._is_bare:
                error.add_note(place)
            is_first = not self._has_returned and not self.hash.takes_bits
            if is_first and isinstance(error, _SIGNS_OF_WANTING_TEXT):
                advice = "If it wants a str of 0 and 1, use Hash(..., takes_bits=True)"
                length = ", and if it takes one length only, message_bytes=N"
                add_advice(raised, advice + length * (not size))
            if self._is_bare:
                raise
            raise raised from error
        self._has_returned = True
        return result

    def _read(self, result: object, message: BitString) -> tuple[int, int]:
        try:
            return returns.read(result, self.hash)
        except returns.Unreadable as error:
            wanted, found, advice = error.args
            raise NotADigest(
                f"{self.name} must return {wanted}, but gave {found} for {self._kind(message)}"
                + f": {advice}" * bool(advice)
            ) from None

    def _kind(self, message: BitString) -> str:
        if self.hash.takes_bits:
            return f"a message of {message.length} bits"
        return f"a message of {len(message.data) + bool(message.spare)} bytes"
