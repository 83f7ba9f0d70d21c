"""Gives a recipe's two messages to the real hash."""

import hashlib
import time
from collections.abc import Iterable, Iterator

from .clock import OutOfTime
from .recipe import Recipe, followed_by
from .result import Context
from .search import Search
from .streams import Stream, begin

_TEXTS = [f"Other text, number {number}. ".encode()[: 5 + 2 * number] for number in range(1, 9)]
# Text in front means hashing all again, so a longer pair gets only one.
_SHORT_BYTES = 1 << 16
_SECONDS_A_PIECE = 0.05
_MENDING_BYTES = 3
# The suffixes to try, in batches of 256, take about as long as the pair did.
_BYTES_A_BATCH, _FEWEST_BATCHES, _MOST_BATCHES = 1 << 13, 4, 1 << 16


class Confirmation:
    def __init__(self, search: Search, recipe: Recipe) -> None:
        self._search, self.recipe, self._clock = search, recipe, search.clock
        self._sums = hashlib.sha256(), hashlib.sha256()
        self._streams: list[Stream] = []
        self._began, self._bytes_done = self._clock.elapsed, 0

    @property
    def seconds_needed(self) -> float | None:
        """An estimate for both messages, from those of their bytes that are hashed so far."""
        if not self._bytes_done:
            return None
        return (self._clock.elapsed - self._began) * sum(self.recipe.sizes) / self._bytes_done

    @property
    def sha256(self) -> tuple[str, str]:
        return self._sums[0].hexdigest(), self._sums[1].hexdigest()

    def shared_digest(self) -> bytes | None:
        """None if the messages have two."""
        digests = []
        for which in range(2):
            self._streams.append(self._fed(b"", self._summed(which)))
            digests.append(self._streams[-1].digest())
        if self.sha256[0] == self.sha256[1]:
            raise ValueError("the recipe's two messages are the same")
        return digests[0] if digests[0] == digests[1] else None

    def mended(self) -> bytes | None:
        """If shared_digest() found none: looks for one more suffix, and gives the pair's digest.

        The real hash's rounding moves both messages' probabilities alike, by about a tenth of a
        last digit in 10 GB of QHFM. So the two are still near, and only the suffix was wrong.
        """
        if (size := max(self.recipe.sizes)) + _MENDING_BYTES > self._search.max_bytes:
            return None
        tails = [bytes([byte]) for byte in range(256)]
        for batch in range(min(max(size // _BYTES_A_BATCH, _FEWEST_BATCHES), _MOST_BATCHES)):
            head = batch.to_bytes(_MENDING_BYTES - 1)
            first, second = (stream.after(head) for stream in self._streams)
            for tail in tails:
                self._clock.check()
                self._search.compared += 1
                if (digest := first.after(tail).digest()) == second.after(tail).digest():
                    self._streams = [first.after(tail), second.after(tail)]
                    self.recipe = followed_by(self.recipe, head + tail)
                    for each in self._sums:
                        each.update(head + tail)
                    return digest
        return None

    def contexts(self) -> dict[str, Context]:
        """For a pair that collides. What there is no time for is left untried."""
        results: dict[str, list[bool]] = {"after": [], "before": [], "around": []}
        seconds = self._clock.elapsed - self._began
        try:
            for text in _TEXTS:
                results["after"] += self._collide(self._streams, text)
            for text in _TEXTS if max(self.recipe.sizes) <= _SHORT_BYTES else _TEXTS[:1]:
                if self._clock.left < seconds:
                    break
                streams = [self._fed(text, self.recipe.chunks(which)) for which in range(2)]
                results["before"] += self._collide(streams, b"")
                results["around"] += self._collide(streams, text)
        except OutOfTime:
            pass
        return {place: Context(sum(tries), len(tries)) for place, tries in results.items()}

    def _collide(self, streams: list[Stream], text: bytes) -> list[bool]:
        """Empty if a function refuses the longer message."""
        self._clock.check()
        try:
            return [streams[0].after(text).digest() == streams[1].after(text).digest()]
        except Exception:
            return []

    def _summed(self, which: int) -> Iterator[bytes]:
        for chunk in self.recipe.chunks(which):
            self._sums[which].update(chunk)
            yield chunk

    def _fed(self, text: bytes, chunks: Iterable[bytes]) -> Stream:
        """In pieces that grow while they are quick, as a large scheme takes long over one byte."""
        stream, size = begin(self._search.subject).after(text), 1
        for chunk in chunks:
            self._clock.check()
            at = 0
            while at < len(chunk):
                self._clock.check()
                piece, began = chunk[at : at + size], time.monotonic()
                stream = stream.after(piece)
                at, self._bytes_done = at + len(piece), self._bytes_done + len(piece)
                if len(piece) == size and time.monotonic() - began < _SECONDS_A_PIECE:
                    size *= 2
        return stream
