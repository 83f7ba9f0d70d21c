"""The draws of one run, which every hash gets alike, and the tests on each hash's digests."""

import random
from dataclasses import dataclass
from typing import Self

import numpy as np

from .._progress import Progress
from ..authors import Program
from . import _draws
from ._battery import TESTS
from ._corpora import Corpus
from ._draws import LENGTHS, MAX_DRAWS_A_LENGTH, Draws
from ._results import HashResult, result_of
from ._run import Run
from ._sample import Pairs, Sample
from ._sensitivity import hash_edits
from ._subjects import Subject

MAX_DIGEST_BYTES = 2 << 30
# Messages hashed between two moves of the progress bar.
_STRIDE = 2000


def check_size(subject: Subject, draws: int) -> None:
    digests = 2 * (draws + len(LENGTHS) * min(draws, MAX_DRAWS_A_LENGTH))
    needed = digests * ((subject.digest_bits + 7) // 8)
    if needed > MAX_DIGEST_BYTES:
        raise ValueError(
            f"{draws:,} draws of {subject.name} would hold {needed / (1 << 30):,.1f} GiB of "
            f"digests in memory, and the limit is {MAX_DIGEST_BYTES >> 30} GiB: make fewer draws"
        )


@dataclass(frozen=True)
class Experiment:
    run: Run
    drawn: Draws
    short: dict[int, Draws]

    @classmethod
    def draw(cls, corpus: Corpus, draws: int, seed: int, program: Program | None) -> Self:
        rng = random.Random(f"sample {seed}")
        originals, size = _draws.sample(corpus, draws, rng)
        drawn = Draws.flipping(_draws.as_bits(originals, program), rng)
        count = min(draws, MAX_DRAWS_A_LENGTH)
        rng = random.Random(f"lengths {seed}")
        short = {
            length: Draws.flipping(_draws.random_messages(length, count, rng), rng)
            for length in LENGTHS
        }
        return cls(Run.of(corpus, size, draws, count, seed, program), drawn, short)

    @property
    def messages(self) -> int:
        return sum(len(draws.messages) for draws in [self.drawn, *self.short.values()])

    def test(self, subject: Subject, bar: Progress) -> HashResult:
        sample = Sample(
            subject.digest_bits,
            subject.block_bits,
            10**subject.params.digits if subject.params else 0,
            subject.instance_name,
            _hash(subject, self.drawn, bar),
            {length: _hash(subject, draws, bar) for length, draws in self.short.items()},
            hash_edits(subject, self.drawn.messages[0], self.run.corpus, self.run.seed),
        )
        findings = {test.name: test.measure(sample) for test in TESTS}
        return result_of(subject, findings, self.run.seed)


def _hash(subject: Subject, draws: Draws, bar: Progress) -> Pairs:
    digests = np.empty((len(draws.messages), (subject.digest_bits + 7) // 8), np.uint8)
    for start in range(0, len(digests), _STRIDE):
        batch = draws.messages[start : start + _STRIDE]
        digests[start : start + _STRIDE] = subject.digests(batch)
        bar.advance(len(batch))
    return Pairs(digests, draws.pairs, draws.overlap)
