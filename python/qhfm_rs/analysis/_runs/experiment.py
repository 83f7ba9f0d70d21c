"""One run: the same draws for every hash, their digests, and the tests on those."""

import itertools
import os
from collections.abc import Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from ... import __version__
from ..._io.progress import Progress
from ..._io.text import printable
from ..._subjects.subject import Subject
from ...authors import Program
from .._battery import determinism
from .._battery.draws.pairs import MAX_DRAWS_A_LENGTH
from .._battery.draws.parts import Messages
from .._battery.interface import Test
from .._battery.sample import Alike, Edits, Flipped, Pairs, Sample
from .._corpora import Corpus
from .._hashes.executors import RepeatOnly
from .._hashes.hashing import Hashing
from .._hashes.inputs import Watch
from .._hashes.repetition import Repetition
from .._reports.hash_result import HashResult
from .._reports.run import Run
from . import assembly
from .notices import Notices
from .trial import Trial

if TYPE_CHECKING:
    from .._hashes.cache import Cache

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
    watch: Watch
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
        bar = Progress("", " messages", enabled=self.shows_progress)
        warn = Notices(bar)
        with self._opened_cache(subjects, warn) as cache:
            drawn = Messages.draw(self.corpus, self.draws, self.seed, self.authors)
            fitted = lru_cache(1)(lambda size: drawn.fitted(size) if size else drawn)
            awkward = {size: fitted(size).awkward() for size in {s.message_bytes for s in subjects}}
            hashings = [Hashing(subject, self.watch, cache) for subject in subjects]
            with bar:
                trial = Trial(self.tests, awkward, self.executor, bar, warn)
                repetitions, results = trial.run(hashings), []
                for number, hashing in enumerate(hashings):
                    subject, place = hashing.subject, f"{number + 1}/{len(subjects)} "
                    label = place * (len(subjects) > 1) + printable(subject.name)
                    messages = fitted(subject.message_bytes)
                    sample = self._sample(hashing, messages, repetitions[number], label, bar)
                    results.append(self._test(subject, sample))
        return self._record(drawn), results

    def _opened_cache(
        self, subjects: Sequence[Subject], warn: Notices
    ) -> AbstractContextManager["Cache | None"]:
        if self.cache is None:
            return nullcontext()
        from .._hashes.cache import opened  # Not every Python has SQLite.

        if not any(subject.caller for subject in subjects):
            warn(f"the cache {os.fsdecode(self.cache)} is not used: it is for your own functions")
        return opened(self.cache, self.watch, warn)

    def _sample(
        self,
        hashing: Hashing,
        messages: Messages,
        repetition: Repetition,
        label: str,
        bar: Progress,
    ) -> Sample:
        subject, parts = hashing.subject, {part for test in self.tests for part in test.needs}
        lists, has_lookalikes = messages.lists(parts), "lookalikes" in parts
        required = list(itertools.chain(*lists))
        optional = messages.lookalikes.messages if has_lookalikes else []
        workers = None if isinstance(self.executor, RepeatOnly) else self.executor
        digests = hashing.all(required, optional, workers, bar, label)
        ends = np.cumsum(list(map(len, lists)))
        drawn, *short, edits, flipped, alike = np.split(digests.table, ends)
        refusals = {place - len(required): why for place, why in digests.refusals.items()}
        return Sample(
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
            alike=Alike(messages.lookalikes, alike, refusals) if has_lookalikes else None,
            repetition=repetition,
            message_bytes=subject.message_bytes,
            flipped=Flipped(messages.flips.positions, flipped) if "flips" in parts else None,
        )

    def _test(self, subject: Subject, sample: Sample) -> HashResult:
        findings = {test.name: test.measure(sample) for test in self.tests}
        # A failure of determinism shows even if that test was left out, as it voids the others.
        if determinism.TEST not in self.tests and sample.repetition and sample.repetition.changes:
            findings[determinism.TEST.name] = determinism.TEST.measure(sample)
        return assembly.result_of(subject, sample, findings, self.seed)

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
