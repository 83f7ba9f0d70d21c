"""The outcome of an analysis, in each of its forms."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from .._plotting import render
from ..authors import Program
from . import _figures, _layout, _published, _tables
from ._results import HashResult
from ._subjects import label
from ._verdict import STANDARD_ERRORS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CAPTIONS = {
    "sensitivity": "Figure 1: the digests of a message and of three one-bit changes",
    "uniformity": "Figure 2: how often each digest bit changes",
    "by_length": "Avalanche against message length",
}


@dataclass(frozen=True)
class Report:
    """What analyze found. report["qhfm-264"] gives one hash's results."""

    corpus: str
    corpus_size: int
    draws: int
    draws_per_length: int
    seed: int
    authors: Program | None
    results: list[HashResult]

    def __getitem__(self, name: str) -> HashResult:
        for result in self.results:
            if result.name == name:
                return result
        raise KeyError(name)

    def to_dict(self) -> dict[str, Any]:
        """Plain data, ready for json.dump, with the earlier schemes' published figures."""
        data = asdict(self)
        for entry, result in zip(data["results"], self.results, strict=True):
            entry.update(label=label(result.name), passed=result.passed)
        data["published_not_measured"] = {
            name: dict(_published.FIGURES[name]) for name in _published.EARLIER_SCHEMES
        }
        return data

    def to_text(self) -> str:
        """Tables for a terminal."""
        return _layout.as_text(self._tables(), self._introduction())

    def to_html(self) -> str:
        """One page with the tables and the figures. It needs Matplotlib."""
        images = {_CAPTIONS[name]: render(figure) for name, figure in self.figures().items()}
        return _layout.as_html(
            "Statistical tests of hash functions", self._introduction(), self._tables(), images
        )

    def figures(self) -> dict[str, Figure]:
        """The figures "sensitivity", "uniformity" and "by_length". They need Matplotlib.

        The first two are the paper's. They show qhfm-195, as it does, or else the first hash.
        """
        return {
            "sensitivity": self._featured().sensitivity.figure(),
            "uniformity": _figures.uniformity(self._featured()),
            "by_length": _figures.by_length(self.results),
        }

    def _featured(self) -> HashResult:
        return next((r for r in self.results if r.name == _published.PLOTTED), self.results[0])

    def _tables(self) -> list[_layout.Table]:
        return _tables.all_tables(self.results, self._featured(), self.draws_per_length)

    def _introduction(self) -> str:
        sentences = [
            f"{self.draws:,} draws with seed {self.seed}",
            f"from {self.corpus_size:,} messages: {self.corpus}.",
            "The ideal is what a random function gives. Published values are Zhou and Lu's.",
            f"{_layout.MARK} marks a measured figure more than {STANDARD_ERRORS} standard errors "
            "from the ideal, or a published one that far from the measured.",
        ]
        if self.authors:
            sentences.insert(2, f"Conventions: those of the authors' {self.authors} program.")
        if self.draws != _published.DRAWS:
            sentences.append(
                f"The paper made {_published.DRAWS:,} draws, so its values get no verdict here."
            )
        return " ".join(sentences)
