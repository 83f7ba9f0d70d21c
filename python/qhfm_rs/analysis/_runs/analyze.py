"""Runs every test on every hash, with the same draws for all."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor

from ..._io.progress import Progress
from ..._subjects.subject import HashSpec, named_apart, resolve
from ...authors import Program
from ...schemes._integers import integer
from .. import _corpora
from .._battery import zhou_lu
from .._hashes.inputs import Watch
from .._reports.report import Report
from . import arguments
from .experiment import CachePath, Experiment


def analyze(
    hashes: HashSpec | Iterable[HashSpec] = zhou_lu.INSTANCES,
    *,
    corpus: _corpora.Source = None,
    format: _corpora.Format | None = None,
    field: str | None = None,
    encoding: str | None = None,
    draws: int = zhou_lu.DRAWS,
    seed: int = 0,
    authors: Program | None = None,
    threads: int | None = None,
    progress: bool = False,
    tests: str | Iterable[str] | None = None,
    executor: Executor | None = None,
    cache: CachePath | None = None,
) -> Report:
    """Runs the paper's four tests and the added ones. The same seed gives the same report.

    hashes: Params, Schemes, their instances' names, hashlib names, Hash objects, or callables from
        bytes to a digest or to a hash object. The default is the paper's seven instances.
    corpus: the path of a CSV, TSV, JSON or text file, packed or not, or of a folder of texts;
        "-" for standard input; or an iterable of messages. None means generated text.
    format: "csv", "tsv", "json", "jsonl", "lines" or "files". None goes by the file itself.
    field: the column or key with the texts. None means "abstract", or else "text".
    encoding: for a file that is not in UTF-8, UTF-16 or UTF-32.
    draws: how many messages to draw, with replacement: from 2 to 1,000,000.
    authors: follow the conventions of this program of the paper's authors; see qhfm_rs.authors.
    progress: show a progress bar, on a terminal or in a notebook.
    tests: the names of those to run, or "paper" for the paper's four. The rest are not judged.
    executor: runs your own functions, as a ProcessPoolExecutor does on every core. It also
        shows whether they give the same digests in another process.
    cache: an SQLite file that keeps your own functions' digests, for a later run to go on from.
    """
    seed, draws = integer("seed", seed), arguments.checked_draws(draws)
    authors = arguments.checked_authors(authors)
    arguments.check_threads(threads)
    chosen = arguments.chosen_tests(tests)
    if isinstance(hashes, Mapping) and any(map(callable, hashes.values())):
        raise TypeError("hashes must be a list, not a mapping: name each with Hash(f, name=...)")
    specs = hashes if isinstance(hashes, Iterable) and not isinstance(hashes, str) else [hashes]
    watch = Watch.of_a_run(has_a_cache=cache is not None)
    with Progress("", " hashes", enabled=progress) as bar, watch.recording():
        bar.begin("preparing", 0)
        subjects = list(named_apart([resolve(spec, authors, threads) for spec in specs]))
    if not subjects:
        raise ValueError("hashes must name at least one hash")
    for subject in subjects:
        arguments.check_size(subject, draws)
    texts = _corpora.Corpus(
        corpus, _corpora.Reading(format, field, encoding), seed, progress=progress
    )
    experiment = Experiment(texts, draws, seed, authors, chosen, executor, cache, watch, progress)
    run, results = experiment.run(subjects)
    return Report(**vars(run), results=results)
