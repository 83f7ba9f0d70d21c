"""Tells the user what a run has taken from the cache."""

from ...._subjects.subject import Subject
from ..inputs import Watch
from .store import Store


class Reuse:
    def __init__(self, store: Store, watch: Watch) -> None:
        self._store, self._watch = store, watch
        self._name, self._taken, self._sampled, self._is_by_code = "", 0, 0, True

    def note(self, subject: Subject, taken: int, sampled: int, *, is_by_code: bool) -> None:
        """The points of a sweep add up, and get one line at its end."""
        self._name = subject.made_by or subject.name
        self._taken, self._sampled = self._taken + taken, self._sampled + sampled
        self._is_by_code &= is_by_code
        if not subject.made_by:
            self.close()

    def close(self) -> None:
        compared = f"its name, its code and data, its files ({len(self._watch.files):,})"
        if not self._is_by_code:
            compared = "its name and files, as far as an earlier release recorded them,"
        if self._taken:
            self._store.warn(
                f"{self._taken:,} digests of {self._name} come from the cache {self._store.name}. "
                f"Compared were {compared} and a sample of {self._sampled:,} digests. If anything "
                "else has changed, start afresh: delete the cache, or name another"
            )
        self._taken, self._sampled, self._is_by_code = 0, 0, True
