"""What it takes to repeat a run."""

from dataclasses import KW_ONLY, dataclass

from ...authors import Program
from .._battery import zhou_lu


@dataclass(frozen=True)
class Run:
    corpus: str
    corpus_size: int
    draws: int
    draws_per_length: int
    seed: int
    authors: Program | None
    _: KW_ONLY
    # These are None in a pickle from before they were kept.
    version: str | None = None
    """Of qhfm_rs."""
    skipped: int | None = None
    """How many of the corpus' texts were empty or null."""
    corpus_sha256: str | None = None
    """Of the messages in order, each after its length as 8 big-endian bytes."""
    format: str | None = None
    field: str | None = None
    encoding: str | None = None
    equal_draws: int | None = None
    """Ordered pairs of draws with the same two messages, which widen the sampling error."""


def in_short(run: Run) -> str:
    """For the note of a table that stands alone."""
    conventions = f", and the conventions of Zhou and Lu's {run.authors} program" * bool(
        run.authors
    )
    messages = "message" if run.corpus_size == 1 else "messages"
    return (
        f"Measured by qhfm-rs{f' {run.version}' if run.version else ''} on {run.draws:,} draws "
        f"with seed {run.seed}{conventions}. Corpus: {run.corpus}, {run.corpus_size:,} {messages}."
    )


def describe(run: Run) -> str:
    settings = {"format": run.format, "field": run.field, "encoding": run.encoding}
    given = ", ".join(f"{name} {value!r}" for name, value in settings.items() if value is not None)
    sentences = [
        f"{run.draws:,} draws with seed {run.seed} from {run.corpus_size:,} messages:",
        f"{run.corpus}.",
        given and f"Read with {given}.",
        run.skipped and f"Empty or null texts skipped: {run.skipped:,}.",
        run.corpus_sha256 and f"The messages' SHA-256 is {run.corpus_sha256}.",
        run.authors and f"Conventions: those of the authors' {run.authors} program.",
        run.version and f"Made by qhfm-rs {run.version}.",
        f"The paper is {zhou_lu.CITATION}.",
    ]
    return " ".join(sentence for sentence in sentences if isinstance(sentence, str) and sentence)
