"""Gives a recipe's two messages to the real hash, which alone decides whether they collide."""

from collections.abc import Iterator

from .clock import OutOfTime
from .feeding import Feed, feed_to_the_end, seconds_to_hash
from .recipe import Recipe, between
from .result import Context
from .search import Search
from .streams import Stream, begin

SUFFIX_BYTES = 3

_TEXTS = [f"Other text, number {number}. ".encode()[: 5 + 2 * number] for number in range(1, 9)]
# Text in front means hashing all again, so a longer pair gets only one.
_SHORT_BYTES = 1 << 16
_BYTES_A_SUFFIX, _FEWEST_SUFFIXES = 8, 1 << 20
_ENOUGH_TO_JUDGE_SECONDS = 0.5


def most_suffixes(size: int) -> int:
    """For a pair of so many bytes. To try them takes a few times as long as to hash the pair."""
    return min(max(size // _BYTES_A_SUFFIX, _FEWEST_SUFFIXES), 1 << 8 * SUFFIX_BYTES)


class Confirmation:
    def __init__(self, search: Search, recipe: Recipe) -> None:
        self._search, self.recipe, self._clock = search, recipe, search.clock
        self._feeds, self._began = self._feeds_after(b""), self._clock.elapsed
        self._seconds_to_hash = 0.0

    def seconds_to_go(self) -> float:
        """An estimate for the bytes that are not hashed yet."""
        done, spent = (
            sum(feed.bytes_done for feed in self._feeds),
            self._clock.elapsed - self._began,
        )
        left = sum(self.recipe.sizes) - done
        if done and spent > _ENOUGH_TO_JUDGE_SECONDS:
            return spent * left / done
        return seconds_to_hash(self._search.subject, left / 2)

    @property
    def sha256(self) -> tuple[str, str]:
        return self._feeds[0].sum.hexdigest(), self._feeds[1].sum.hexdigest()

    def shared_digest(self) -> bytes | None:
        """None if the messages have two."""
        feed_to_the_end(self._feeds, self._clock)
        self._seconds_to_hash = self._clock.elapsed - self._began
        if self.sha256[0] == self.sha256[1]:
            raise ValueError("the recipe's two messages are the same")
        first, second = (feed.stream.digest() for feed in self._feeds)
        return first if first == second else None

    def digest_with_a_suffix(self) -> bytes | None:
        """If shared_digest() found none: adds bytes that give the messages one, if it finds any.

        Near probabilities, such as 0.12999999 and 0.13000001, may still round down to two blocks.
        """
        for suffix, first, second in self._with_suffixes():
            self._clock.check()
            self._search.compared += 1
            if (digest := first.digest()) == second.digest():
                self.recipe = between(b"", self.recipe, suffix)
                for feed, stream in zip(self._feeds, (first, second), strict=True):
                    feed.stream = stream
                    feed.sum.update(suffix)
                return digest
        return None

    def contexts(self) -> dict[str, Context]:
        """For a pair that collides. What there is no time for is left untried."""
        results: dict[str, list[bool]] = {"after": [], "before": [], "around": []}
        try:
            for text in _TEXTS:
                results["after"] += self._collide(self._feeds, text)
            for text in _TEXTS if max(self.recipe.sizes) <= _SHORT_BYTES else _TEXTS[:1]:
                if self._clock.left < self._seconds_to_hash:
                    break
                feed_to_the_end(feeds := self._feeds_after(text), self._clock)
                results["before"] += self._collide(feeds, b"")
                results["around"] += self._collide(feeds, text)
        except OutOfTime:
            pass
        return {place: Context(sum(tries), len(tries)) for place, tries in results.items()}

    def _feeds_after(self, text: bytes) -> list[Feed]:
        stream = begin(self._search.subject).after(text)
        return [Feed(stream, self.recipe.chunks(which)) for which in range(2)]

    def _with_suffixes(self) -> Iterator[tuple[bytes, Stream, Stream]]:
        tails = [bytes([byte]) for byte in range(256)]
        for number in range(most_suffixes(max(self.recipe.sizes)) // len(tails)):
            head = number.to_bytes(SUFFIX_BYTES - 1)
            first, second = (feed.stream.after(head) for feed in self._feeds)
            yield from ((head + tail, first.after(tail), second.after(tail)) for tail in tails)

    def _collide(self, feeds: list[Feed], text: bytes) -> list[bool]:
        """Empty if a function refuses the longer message."""
        self._clock.check()
        try:
            first, second = (feed.stream.after(text).digest() for feed in feeds)
        except Exception:
            return []
        return [first == second]
