"""One message, and three that differ from it by a bit: section 4.1 of the paper."""

from __future__ import annotations

import math
import random
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from .._bits import BitString
from ..authors import Program
from . import _arguments, _corpus, _draws, _figures, _published, _subjects
from ._layout import Table, as_text
from ._verdict import Estimate, Statistic, normal

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Condition:
    """The digest of the original message, or of one change to it."""

    change: str
    """One of "original", "flipped", "inserted" and "deleted"."""
    position: int | None
    """The bit of the message that was changed, from 0."""
    hexdigest: str
    changed_bits: Statistic | None
    """How many bits of the digest differ from the original's."""


@dataclass(frozen=True)
class Sensitivity:
    """The paper's four conditions for one hash."""

    name: str
    digest_bits: int
    source: str
    """Where the message came from."""
    message_bits: int
    conditions: list[Condition]

    def to_dict(self) -> dict[str, Any]:
        """Plain data, ready for json.dump."""
        return {"label": _subjects.label(self.name), **asdict(self)}

    def to_text(self) -> str:
        """A table for a terminal."""
        return as_text([table(self)])

    def figure(self) -> Figure:
        """The paper's Figure 1. It needs Matplotlib."""
        digests = {_describe(c): int(c.hexdigest, 16) for c in self.conditions}
        return _figures.sensitivity(self.name, self.digest_bits, digests)


def sensitivity(
    hash: _subjects.HashSpec = _published.PLOTTED,
    *,
    message: str | bytes | None = None,
    corpus: _corpus.Corpus = None,
    seed: int = 0,
    authors: Program | None = None,
    progress: bool = False,
) -> Sensitivity:
    """Hashes a message as it is, and with a random bit flipped, inserted and deleted.

    Without `message`, one is drawn from `corpus`. The other arguments are as for analyze.
    """
    _arguments.check(seed=seed, authors=authors)
    subject = _subjects.resolve(hash, authors, threads=1)
    if message is None:
        messages = _corpus.messages(corpus, seed, progress=progress)
        drawn, _ = _draws.sample(messages, 1, random.Random(f"sample {seed}"))
        source = _corpus.describe(corpus)
    elif corpus is None:
        drawn, source = [_corpus.given(message, "message")], "the caller"
    else:
        raise ValueError("give a message or a corpus, not both")
    return measure(subject, _draws.as_bits(drawn, authors)[0], source, seed)


def measure(subject: _subjects.Subject, message: BitString, source: str, seed: int) -> Sensitivity:
    rng = random.Random(f"sensitivity {seed}")
    bits = message.digits()
    flip, insert, delete = (_draws.below(len(bits) + extra, rng) for extra in (0, 1, 0))
    changes = {
        ("original", None): message,
        ("flipped", flip): message.flipped(flip),
        ("inserted", insert): BitString.parse(
            f"{bits[:insert]}{_draws.below(2, rng)}{bits[insert:]}"
        ),
        ("deleted", delete): BitString.parse(bits[:delete] + bits[delete + 1 :]),
    }
    digests = [row.tobytes() for row in subject.digests(list(changes.values()))]
    printed = _published.SENSITIVITY_DIGESTS
    conditions = []
    for index, ((change, position), digest) in enumerate(zip(changes, digests, strict=True)):
        changed = (int.from_bytes(digest) ^ int.from_bytes(digests[0])).bit_count()
        estimate = Estimate(
            changed, subject.digest_bits / 2, normal(math.sqrt(subject.digest_bits) / 2)
        )
        published = (
            (printed[index] ^ printed[0]).bit_count()
            if subject.name == _published.PLOTTED
            else None
        )
        figure = estimate.judge(published, comparable=True) if index else None
        conditions.append(Condition(change, position, digest.hex(), figure))
    return Sensitivity(subject.name, subject.digest_bits, source, message.length, conditions)


def table(result: Sensitivity) -> Table:
    rows = []
    for condition in result.conditions:
        cells = ["", "", "", ""]
        if figure := condition.changed_bits:
            verdict = "yes" if figure.within_sampling_error else "NO"
            cells = [
                f"{figure.value:.0f}",
                f"{figure.ideal:g}",
                verdict,
                f"{figure.published or '-'}",
            ]
        rows.append([_describe(condition), condition.hexdigest, *cells])
    return Table(
        f"Sensitivity of {_subjects.label(result.name)}",
        ["message", "digest", "changed bits", "ideal", "within error", "published"],
        [rows],
        f"The message has {result.message_bits:,} bits, and comes from {result.source}. "
        "Published counts are for another message.",
    )


def _describe(condition: Condition) -> str:
    if condition.position is None:
        return condition.change
    return f"bit {condition.position} {condition.change}"
