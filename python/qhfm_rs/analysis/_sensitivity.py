"""The sensitivity test by itself. Pickles name this module."""

from __future__ import annotations

import random
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from .. import Params, _variant
from .._bits import BitString
from ..authors import Program
from . import _arguments, _corpora, _draws, _published, _subjects
from ._battery import sensitivity as test
from ._battery.interface import Entry
from ._render import html, plots, text
from ._sample import Edits
from ._verdict import Finding, Statistic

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
    params: str | None = None
    """For QHFM, the name of the parameters that it ran with."""
    seed: int | None = None

    def to_dict(self) -> dict[str, Any]:
        """Plain data, ready for json.dump."""
        return {"label": label_of(self), **asdict(self)}

    def to_text(self) -> str:
        """A table for a terminal."""
        return text.page(test.TEST.tables([self._entry()]))

    def figure(self) -> Figure:
        """The paper's Figure 1. It needs Matplotlib."""
        return plots.draw(test.chart(self._entry()))

    def _repr_html_(self) -> str:
        return html.fragment(test.TEST.tables([self._entry()]), "")

    def _entry(self) -> Entry:
        return Entry(label_of(self), self.digest_bits, 8, 1, finding_of(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        # The first release kept only the name, which for QHFM is that of its parameters.
        if "params" not in state:
            with suppress(ValueError):
                state = {**state, "params": Params.from_name(state["name"]).name}
        vars(self).update(state)


def sensitivity(
    hash: _subjects.HashSpec = _published.PLOTTED,
    *,
    message: str | bytes | None = None,
    corpus: _corpora.Source = None,
    format: _corpora.Format | None = None,
    field: str | None = None,
    encoding: str | None = None,
    seed: int = 0,
    authors: Program | None = None,
    progress: bool = False,
) -> Sensitivity:
    """Hashes a message as it is, and with a random bit flipped, inserted and deleted.

    Without `message`, one is drawn from `corpus`. The other arguments are as for analyze.
    """
    _arguments.check(seed=seed, authors=authors)
    subject = _subjects.resolve(hash, authors, threads=1)
    texts = _corpora.Corpus(
        corpus, _corpora.Reading(format, field, encoding), seed, progress=progress
    )
    if message is None:
        drawn, _ = _draws.sample(texts, 1, random.Random(f"sample {seed}"))
        source = texts.description
    elif corpus is None:
        drawn, source = [_corpora.as_message(message, "message")], "the caller"
        if not message:
            raise ValueError("message is empty, so it has no bit to flip")
    else:
        raise ValueError("give a message or a corpus, not both")
    edits = hash_edits(subject, _draws.as_bits(drawn, authors)[0], source, seed)
    return from_finding(
        subject, test.measure(edits, subject.digest_bits, subject.instance_name), seed
    )


def hash_edits(subject: _subjects.Subject, message: BitString, source: str, seed: int) -> Edits:
    positions, messages = _draws.edits(message, random.Random(f"sensitivity {seed}"))
    return Edits(source, message.length, positions, subject.hash_all(messages))


def from_finding(subject: _subjects.Subject, finding: Finding, seed: int) -> Sensitivity:
    details = finding.details
    conditions = [
        Condition(change, position, hexdigest, finding.figures.get(change))
        for change, position, hexdigest in details["conditions"]
    ]
    return Sensitivity(
        *(subject.name, subject.digest_bits, details["source"], details["message_bits"]),
        conditions,
        subject.params.name if subject.params else None,
        seed,
    )


def finding_of(result: Sensitivity) -> Finding:
    return Finding(
        {c.change: c.changed_bits for c in result.conditions if c.changed_bits},
        {
            "source": result.source,
            "message_bits": result.message_bits,
            "conditions": [(c.change, c.position, c.hexdigest) for c in result.conditions],
        },
    )


def params_of(result: Sensitivity) -> Params | None:
    return Params.from_name(result.params) if result.params else None


def label_of(result: Sensitivity) -> str:
    return _variant.label(result.name, params_of(result))
