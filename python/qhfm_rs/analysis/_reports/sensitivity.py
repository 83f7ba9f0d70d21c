"""The outcome of the sensitivity test, in each of its forms."""

from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from ... import Params, _variant
from .._battery import sensitivity as test
from .._battery.cells import Table
from .._battery.interface import Entry
from .._battery.verdict import Finding, Statistic
from . import html, latex, manuscript, plots, text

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
    """One message's digest, and its digests with a bit flipped, inserted and deleted."""

    name: str
    digest_bits: int
    source: str
    """Where the message came from."""
    message_bits: int
    conditions: list[Condition]
    """Empty if the test was left out."""
    params: str | None = None
    """For QHFM, the name of the parameters that it ran with."""
    seed: int | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        # The first release kept only the name, which for QHFM is that of its parameters.
        if "params" not in state:
            with suppress(ValueError):
                state = {**state, "params": Params.from_name(state["name"]).name}
        vars(self).update(state)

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

    def figure(self) -> "Figure":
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
