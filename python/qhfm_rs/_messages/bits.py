"""Messages whose length is any number of bits."""

from typing import NamedTuple, Self


class BitString(NamedTuple):
    """Bits packed from the most significant on. The last `spare` bits of `data` are unused."""

    data: bytes
    spare: int = 0

    @classmethod
    def parse(cls, digits: str) -> Self:
        spare = -len(digits) % 8
        value = int(digits or "0", 2) << spare
        return cls(value.to_bytes((len(digits) + spare) // 8), spare)

    @property
    def length(self) -> int:
        return 8 * len(self.data) - self.spare

    def made(self) -> Self:
        return self

    def digits(self, start: int = 0, stop: int | None = None) -> str:
        """A stretch of the message as "0" and "1"."""
        stop = self.length if stop is None else stop
        covering = self.data[start // 8 : (stop + 7) // 8]
        digits = f"{int.from_bytes(covering):0{8 * len(covering)}b}"
        return digits[start % 8 :][: stop - start]

    def fitted(self, size: int | None) -> Self:
        """Cut to so many bytes, or filled with zeros. None leaves it as it is."""
        return type(self)(self.data[:size].ljust(size, b"\0")) if size else self

    def flipped(self, position: int) -> Self:
        data = bytearray(self.data)
        data[position // 8] ^= 0x80 >> position % 8
        return type(self)(bytes(data), self.spare)
