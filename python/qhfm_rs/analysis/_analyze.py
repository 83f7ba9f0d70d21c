"""Runs every test on every hash, with the same draws for all."""

import random
from collections.abc import Iterable

import numpy as np

from .._progress import Progress
from ..authors import Program
from . import _arguments, _avalanche, _blocks, _collisions, _corpus, _published, _sensitivity
from ._draws import Draws, as_bits, random_messages, sample
from ._report import Report
from ._results import HashResult, LengthResult
from ._subjects import Digests, HashSpec, Subject, resolve
from ._verdict import judge_all

_LENGTHS = (1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 32)
_MAX_DRAWS_A_LENGTH = 3000
# Messages hashed between two moves of the progress bar.
_STRIDE = 2000


def analyze(
    hashes: HashSpec | Iterable[HashSpec] = _published.INSTANCES,
    *,
    corpus: _corpus.Corpus = None,
    draws: int = _published.DRAWS,
    seed: int = 0,
    authors: Program | None = None,
    threads: int | None = None,
    progress: bool = False,
) -> Report:
    """Runs the paper's four tests and the two added ones. The same seed gives the same report.

    hashes: Params, instance names, hashlib names, or callables from bytes to a digest or to a
        hash object. The default is the paper's seven instances.
    corpus: the path of a file of arXiv records or of one message a line, or an iterable of
        messages. None means seeded, generated text.
    draws: how many messages to draw, with replacement: from 2 to 1,000,000.
    authors: follow the conventions of this program of the paper's authors; see qhfm_rs.authors.
    progress: show a progress bar, if standard error is a terminal.
    """
    _arguments.check(seed=seed, authors=authors, draws=draws, threads=threads)
    specs = hashes if isinstance(hashes, Iterable) and not isinstance(hashes, str) else [hashes]
    subjects = [resolve(spec, authors, threads) for spec in specs]
    if not subjects:
        raise ValueError("hashes must name at least one hash")

    rng = random.Random(f"sample {seed}")
    drawn, corpus_size = sample(_corpus.messages(corpus, seed, progress=progress), draws, rng)
    main = Draws.flipping(as_bits(drawn, authors), rng)
    count = min(draws, _MAX_DRAWS_A_LENGTH)
    rng = random.Random(f"lengths {seed}")
    short = {
        length: Draws.flipping(random_messages(length, count, rng), rng) for length in _LENGTHS
    }

    source = _corpus.describe(corpus)
    with Progress(
        "hashing", " messages", len(subjects) * len(main.messages), enabled=progress
    ) as bar:
        results = [
            _test(
                subject,
                main,
                _hash(subject, main, bar),
                short,
                _sensitivity.measure(subject, main.messages[0], source, seed),
            )
            for subject in subjects
        ]
    return Report(source, corpus_size, draws, count, seed, authors, results)


def _hash(subject: Subject, draws: Draws, bar: Progress) -> Digests:
    parts = []
    for start in range(0, len(draws.messages), _STRIDE):
        parts.append(subject.digests(draws.messages[start : start + _STRIDE]))
        bar.advance(len(parts[-1]))
    return np.concatenate(parts)


def _test(
    subject: Subject,
    draws: Draws,
    digests: Digests,
    short: dict[int, Draws],
    sensitivity: _sensitivity.Sensitivity,
) -> HashResult:
    bits, overlap, published = subject.digest_bits, draws.overlap, subject.published
    originals, modified = digests[draws.pairs.T]
    differences = originals ^ modified
    flips = _avalanche.flips_by_position(differences, bits)
    diffusion = _avalanche.diffusion(_avalanche.changed_bits(differences), bits, overlap)
    collisions = _collisions.collisions(originals, modified, bits, overlap)
    paper_theory = _collisions.grouped(np.exp(_collisions.log_theory(digests.shape[1])))
    residues = _blocks.residues(_blocks.split(digests, subject), subject)
    return HashResult(
        name=subject.name,
        digest_bits=bits,
        block_bits=subject.block_bits,
        sensitivity=sensitivity,
        diffusion=judge_all(diffusion, published, overlap.draws),
        uniformity=judge_all(_avalanche.uniformity(flips, overlap), published, overlap.draws),
        flips_by_position=[int(count) for count in flips],
        collisions=judge_all(collisions, published, overlap.draws),
        paper_hit_theory=[overlap.draws * share for share in paper_theory],
        block_sum=_blocks.concentration(residues, subject.block_bits).judge(),
        block_sum_range=_blocks.shortest_arc(residues, subject.block_bits),
        by_length=[_test_length(subject, length, pairs) for length, pairs in short.items()],
    )


def _test_length(subject: Subject, length: int, draws: Draws) -> LengthResult:
    digests = subject.digests(draws.messages)
    originals, modified = digests[draws.pairs.T]
    changed = _avalanche.changed_bits(originals ^ modified)
    blocks = _blocks.split(digests, subject)
    return LengthResult(
        length,
        _avalanche.diffusion(changed, subject.digest_bits, draws.overlap)["p"].judge(),
        _blocks.zero_blocks(blocks, subject.block_bits).judge(),
        _blocks.concentration(_blocks.residues(blocks, subject), subject.block_bits).judge(),
    )
