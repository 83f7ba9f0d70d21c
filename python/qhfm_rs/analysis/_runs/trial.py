"""Tries a few awkward messages first, so that a function fails at once, and not after hours."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass

from ..._io.progress import Progress
from ..._io.text import printable
from ..._messages.lazy import Message
from ..._subjects.calling import add_advice
from .._battery import determinism
from .._battery.draws.parts import Part
from .._battery.interface import Test
from .._hashes.executors import RepeatOnly
from .._hashes.hashing import Hashing
from .._hashes.repetition import Repetition, repeat
from .notices import Notices


@dataclass(frozen=True)
class Trial:
    tests: Sequence[Test]
    # By a hash's message_bytes.
    awkward: Mapping[int | None, Mapping[Part, Sequence[Message]]]
    executor: Executor | None
    bar: Progress
    warn: Notices

    def run(self, hashings: Sequence[Hashing]) -> list[Repetition]:
        for hashing in hashings:
            self._try(hashing)
        repetitions = list(map(self._repeat, hashings))
        if isinstance(self.executor, RepeatOnly):
            self.executor.shutdown()
        return repetitions

    def _try(self, hashing: Hashing) -> None:
        for part, awkward in self.awkward[hashing.subject.message_bytes].items():
            if not (needing := [test.name for test in self.tests if part in test.needs]):
                continue
            self.bar.begin(f"trying {printable(hashing.subject.name)}", len(awkward))
            for message in awkward:
                try:
                    hashing.first(message, may_refuse=part == "lookalikes")
                except Exception as error:
                    others = [test.name for test in self.tests if test.name not in needing]
                    if hashing.known and others and part != "drawn":
                        add_advice(error, _how_to_leave_out(needing, others))
                    raise
                self.bar.advance(1)

    def _repeat(self, hashing: Hashing) -> Repetition:
        name, by_part = hashing.subject.name, self.awkward[hashing.subject.message_bytes]
        self.bar.begin(f"trying {printable(name)} again", 0)
        # The test of determinism gets every awkward message, whichever other tests are chosen.
        for awkward in by_part.values() if determinism.TEST in self.tests else []:
            for message in awkward:
                hashing.first(message, may_refuse=True)
        repetition = repeat(hashing, self.executor, self.warn)
        if repetition.cause:
            self.warn(f"{name} fails determinism, as {repetition.cause}")
            hashing.leave_the_cache("it gives one message different digests")
        return repetition


def _how_to_leave_out(needing: list[str], others: list[str]) -> str:
    subject, them = ("tests {} need", "them") if len(needing) > 1 else ("test {} needs", "it")
    names = ",".join(others)
    return (
        f"Only the {subject.format(' and '.join(needing))} such a message: leave {them} out with "
        f'--tests {names}, or with tests="{names}" in Python. If the function takes one length '
        "only, say so with Hash(..., message_bytes=N)"
    )
