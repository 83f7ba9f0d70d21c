"""Runs every test on every hash, with the same draws for all."""

from collections.abc import Iterable

from .._progress import Progress
from ..authors import Program
from . import _arguments, _corpora, _published
from ._experiment import Experiment, check_size
from ._report import Report
from ._subjects import HashSpec, named_apart, resolve


def analyze(
    hashes: HashSpec | Iterable[HashSpec] = _published.INSTANCES,
    *,
    corpus: _corpora.Source = None,
    format: _corpora.Format | None = None,
    field: str | None = None,
    encoding: str | None = None,
    draws: int = _published.DRAWS,
    seed: int = 0,
    authors: Program | None = None,
    threads: int | None = None,
    progress: bool = False,
) -> Report:
    """Runs the paper's four tests and the added ones. The same seed gives the same report.

    hashes: Params, instance names, hashlib names, Hash objects, or callables from bytes to a
        digest or to a hash object. The default is the paper's seven instances.
    corpus: the path of a CSV, TSV, JSON or text file, packed or not; "-" for standard input; or
        an iterable of messages. None means seeded, generated text.
    format: "csv", "tsv", "json", "jsonl" or "lines". None goes by the file's name and start.
    field: the column or key with the texts. None means "abstract", or else "text".
    encoding: for a file that is not in UTF-8, UTF-16 or UTF-32.
    draws: how many messages to draw, with replacement: from 2 to 1,000,000.
    authors: follow the conventions of this program of the paper's authors; see qhfm_rs.authors.
    progress: show a progress bar, if standard error is a terminal.
    """
    _arguments.check(seed=seed, authors=authors, draws=draws, threads=threads)
    specs = hashes if isinstance(hashes, Iterable) and not isinstance(hashes, str) else [hashes]
    subjects = list(named_apart([resolve(spec, authors, threads) for spec in specs]))
    if not subjects:
        raise ValueError("hashes must name at least one hash")
    for subject in subjects:
        check_size(subject, draws)
    texts = _corpora.Corpus(
        corpus, _corpora.Reading(format, field, encoding), seed, progress=progress
    )
    experiment = Experiment.draw(texts, draws, seed, authors)
    total = len(subjects) * experiment.messages
    with Progress("hashing", " messages", total, enabled=progress) as bar:
        results = [experiment.test(subject, bar) for subject in subjects]
    return Report(**vars(experiment.run), results=results)
