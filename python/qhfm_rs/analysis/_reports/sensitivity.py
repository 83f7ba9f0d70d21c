"""The outcome of the sensitivity test, in each of its forms."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from .._battery import sensitivity as test
from .._battery.cells import Table
from .._battery.interface import Entry
from . import html, latex, manuscript, plots, text
from .conditions import Conditions, finding_of, label_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Sensitivity(Conditions):
    """The paper's four conditions for one hash."""

    def to_dict(self) -> dict[str, Any]:
        """Plain data, ready for json.dump."""
        return {"label": label_of(self), **asdict(self)}

    def to_text(self) -> str:
        """A table for a terminal."""
        return text.page([self._table()])

    def to_latex(self) -> str:
        """The table, for \\input into a document that uses booktabs."""
        run = "" if self.seed is None else f"The changes were chosen with seed {self.seed}."
        return latex.page([manuscript.standing_alone(self._table(), run)])

    def figure(self) -> Figure:
        """The paper's Figure 1. It needs Matplotlib."""
        return plots.draw(test.chart(self._entry()))

    def _repr_html_(self) -> str:
        return html.fragment([self._table()], "") if self.conditions else repr(self)

    def _table(self) -> Table:
        return test.TEST.tables([self._entry()])[0]

    def _entry(self) -> Entry:
        if not self.conditions:
            raise ValueError("the test sensitivity was left out of this run")
        return Entry(label_of(self), self.digest_bits, 8, 1, finding_of(self))
