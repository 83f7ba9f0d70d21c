"""One run: the same draws for every hash, their digests, and the tests on those."""

import itertools
import os
from collections.abc import Sequence
from concurrent.futures import Executor
from contextlib import ExitStack
from dataclasses import dataclass

import numpy as np

from ... import __version__
from ..._bits import BitString
from ..._progress import Progress
from ...authors import Program
from .._battery.interface import Test
from .._battery.sample import Digests, Edits, Pairs, Sample
from .._corpora import Corpus
from .._draws import MAX_DRAWS_A_LENGTH, Messages, Part
from .._hashes import hashing
from .._hashes.calling import add_advice
from .._hashes.subjects import Subject
from .._results.cells import printable
from .._results.hash_result import HashResult
from .._results.run import Run
from . import assembly

CachePath = str | os.PathLike[str]


@dataclass(frozen=True)
class Experiment:
    corpus: Corpus
    draws: int
    seed: int
    authors: Program | None
    tests: Sequence[Test]
    executor: Executor | None
    cache: CachePath | None
    shows_progress: bool

    def __post_init__(self) -> None:
        if not isinstance(self.executor, Executor | None):
            raise TypeError(
                "executor must be a concurrent.futures.Executor, such as get_executor() of a Dask "
                f"client, not {type(self.executor).__name__}"
            )
        if not isinstance(self.cache, str | os.PathLike | None):
            raise TypeError(f"cache must be a path or None, not {type(self.cache).__name__}")

    def run(self, subjects: Sequence[Subject]) -> tuple[Run, list[HashResult]]:
        with ExitStack() as stack:
            cache = None
            if self.cache is not None:
                from .._hashes.cache import opened  # Not every Python has SQLite.

                cache = stack.enter_context(opened(self.cache))
            messages = Messages.draw(self.corpus, self.draws, self.seed, self.authors)
            lists = messages.lists({part for test in self.tests for part in test.needs})
            everything = list(itertools.chain(*lists))
            bar = stack.enter_context(Progress("", " messages", enabled=self.shows_progress))
            ends, awkward = np.cumsum([len(part) for part in lists[:-1]]), messages.awkward()
            tried = [self._try_awkward(s, awkward, bar) if s.caller else {} for s in subjects]
            results = []
            for number, (subject, known) in enumerate(zip(subjects, tried, strict=True), 1):
                place = f"{number}/{len(subjects)} " * (len(subjects) > 1)
                bar.begin(place + printable(subject.name), len(everything))
                digests = hashing.hash_all(subject, everything, known, self.executor, cache, bar)
                results.append(self._test(subject, messages, np.split(digests, ends)))
        return self._record(messages), results

    def _try_awkward(
        self, subject: Subject, by_part: dict[Part, list[BitString]], bar: Progress
    ) -> dict[BitString, bytes]:
        """So that a function fails at once, if at all, and not after hours."""
        known: dict[BitString, bytes] = {}
        for part, awkward in by_part.items():
            needing = [test.name for test in self.tests if part in test.needs]
            bar.begin(f"trying {printable(subject.name)}", len(awkward))
            for message in awkward if needing else []:
                try:
                    known[message] = known.get(message) or subject.hash_all([message])[0]
                except Exception as error:
                    others = [test.name for test in self.tests if test.name not in needing]
                    if known and others and part != "drawn":
                        add_advice(error, _how_to_leave_out(needing, others))
                    raise
                bar.advance(1)
        return known

    def _test(self, subject: Subject, messages: Messages, digests: list[Digests]) -> HashResult:
        drawn, *short, edits = digests
        sample = Sample(
            subject.digest_bits,
            subject.block_bits or min(8, subject.digest_bits),
            10**subject.walk.digits if subject.walk else 0,
            subject.instance_name,
            Pairs(drawn, messages.drawn.pairs, messages.drawn.overlap),
            {
                length: Pairs(table, draws.pairs, draws.overlap)
                for table, (length, draws) in zip(short, messages.short.items(), strict=True)
            },
            Edits(self.corpus.description, messages.edits, [row.tobytes() for row in edits]),
            knows_its_blocks=subject.block_bits is not None,
        )
        findings = {test.name: test.measure(sample) for test in self.tests}
        return assembly.result_of(subject, sample.block_bits, findings, self.seed)

    def _record(self, messages: Messages) -> Run:
        return Run(
            self.corpus.description,
            messages.corpus_size,
            self.draws,
            min(self.draws, MAX_DRAWS_A_LENGTH),
            self.seed,
            self.authors,
            version=__version__,
            skipped=self.corpus.skipped,
            corpus_sha256=self.corpus.fingerprint,
            equal_draws=messages.drawn.overlap.same_pair,
            **vars(self.corpus.reading),
        )


def _how_to_leave_out(needing: list[str], others: list[str]) -> str:
    subject, them = ("tests {} need", "them") if len(needing) > 1 else ("test {} needs", "it")
    names = ",".join(others)
    return (
        f"Only the {subject.format(' and '.join(needing))} such a message: leave {them} out with "
        f'--tests {names}, or with tests="{names}" in Python'
    )
