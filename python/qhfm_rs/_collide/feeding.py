"""Hashes two long messages side by side, and never for long without a look at the clock."""

import hashlib
import itertools
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor

from .. import _native
from .._subjects.subject import Subject
from .clock import Clock
from .streams import Stream, begin

_SECONDS_A_PIECE, _SECONDS_A_TURN = 0.02, 0.1


class Feed:
    """One message on its way through the hash."""

    def __init__(self, stream: Stream, chunks: Iterable[bytes]) -> None:
        self.stream, self.sum, self.bytes_done = stream, hashlib.sha256(), 0
        self._pieces = self._hash_pieces(chunks)

    def take_a_turn(self) -> bool:
        """Whether there is more to do."""
        end = time.monotonic() + _SECONDS_A_TURN
        return any(now > end for now in self._pieces)

    def _hash_pieces(self, chunks: Iterable[bytes]) -> Iterator[float]:
        """They grow while they are quick, as a large scheme takes long over one byte."""
        size = 1
        for chunk in chunks:
            at = 0
            yield time.monotonic()
            while at < len(chunk):
                piece, began = chunk[at : at + size], time.monotonic()
                self.stream = self.stream.after(piece)
                self.sum.update(piece)
                at, self.bytes_done = at + len(piece), self.bytes_done + len(piece)
                if (now := time.monotonic()) - began < _SECONDS_A_PIECE and len(piece) == size:
                    size *= 2
                yield now


def feed_to_the_end(feeds: list[Feed], clock: Clock) -> None:
    """A user's function is not called here, and so never from two threads."""
    with ThreadPoolExecutor(min(len(feeds), _native.default_threads())) as pool:
        clock.check()
        # Most pairs are done in the first turn, and need no thread.
        feeds = [feed for feed in feeds if feed.take_a_turn()]
        while feeds:
            clock.check()
            feeds = list(itertools.compress(feeds, pool.map(Feed.take_a_turn, feeds)))


def seconds_to_hash(subject: Subject, size: float) -> float:
    """An estimate for two messages of so many bytes, from one turn."""
    noise = hashlib.shake_128().digest(1 << 16)
    feed, began = Feed(begin(subject), iter(lambda: noise, None)), time.monotonic()
    feed.take_a_turn()
    return (
        size
        * (time.monotonic() - began)
        / max(feed.bytes_done, 1)
        * 2
        / min(_native.default_threads(), 2)
    )
