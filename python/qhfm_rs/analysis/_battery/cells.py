"""Tables and charts as plain data. The tests fill them, and the renderers lay them out."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, Self

from .verdict import STANDARD_ERRORS, Statistic

# After a figure that is outside sampling error.
MARK = "*"


@dataclass(frozen=True)
class Words:
    text: str = ""


@dataclass(frozen=True)
class Digest:
    text: str


@dataclass(frozen=True)
class Number:
    value: float | None
    # As for format().
    spec: str = ""
    is_outside: bool = False

    @classmethod
    def measured(cls, figure: Statistic, spec: str) -> Self:
        return cls(figure.value, spec, not figure.within_sampling_error)

    @property
    def text(self) -> str:
        return "-" if self.value is None else format(self.value, self.spec)


@dataclass(frozen=True)
class Verdict:
    is_good: bool | None
    # For True, False and None.
    words: tuple[str, str, str] = ("yes", "NO", "-")

    @classmethod
    def of_all(cls, verdicts: Iterable[bool | None]) -> Self:
        known = [verdict for verdict in verdicts if verdict is not None]
        return cls(all(known) if known else None)

    @classmethod
    def of_test(cls, passed: bool | None) -> Self:
        return cls(passed, ("pass", "FAIL", "not judged"))

    @property
    def text(self) -> str:
        return self.words[2 if self.is_good is None else 1 - self.is_good]


@dataclass(frozen=True)
class Symbol:
    """What is mathematics in a paper."""

    text: str
    latex: str


@dataclass(frozen=True)
class Prose:
    """Words with symbols among them. A str that is added to it stays plain text."""

    parts: tuple[Words | Symbol, ...] = ()

    @property
    def text(self) -> str:
        return "".join(part.text for part in self.parts)

    def __add__(self, more: "str | Prose") -> "Prose":
        return Prose(self.parts + (more.parts if isinstance(more, Prose) else (Words(more),)))


_IN_LATEX = {
    "I_DC": r"I_\\mathrm{DC}",
    "KL": r"D_\\mathrm{KL}",
    "Δ": r"\\Delta ",
    " mod ": r" \\bmod ",
    r"\^(\d+)": r"^{\1}",
}


def prose(ours: str) -> Prose:
    """Only for this project's own text, in which symbols stand between dollar signs."""

    def symbol(text: str) -> Symbol:
        latex = text
        for plain, typeset in _IN_LATEX.items():
            latex = re.sub(plain, typeset, latex)
        return Symbol(text, latex)

    pieces = enumerate(ours.split("$"))
    return Prose(tuple(symbol(text) if at % 2 else Words(text) for at, text in pieces))


Cell = Words | Prose | Digest | Number | Verdict
Row = Sequence[Cell]
Heading = Words | Prose | Symbol
BLANK = Words()
OUTSIDE = f"a statistic more than {STANDARD_ERRORS} standard errors from a random function's"


@dataclass(frozen=True)
class Table:
    # For its label and its file.
    key: str
    title: str
    header: Sequence[Heading]
    # Rows that belong together, such as those of one hash. A row of one cell heads its group.
    groups: Sequence[Sequence[Row]]
    note: Prose = Prose()
    # The paper's.
    number: int | None = None
    # What MARK marks.
    marks: str = OUTSIDE
    # So many columns name a row. With any, a terminal may get the table in parts that repeat them.
    row_names: int = 0

    @property
    def caption(self) -> str:
        return f"Table {self.number}. {self.title}" if self.number else self.title

    @property
    def rows(self) -> list[Row]:
        return [row for group in self.groups for row in group if len(row) > 1]

    def holds_words(self, column: int) -> bool:
        return all(isinstance(row[column], Words | Prose | Digest) for row in self.rows)


def words(*texts: str) -> list[Words]:
    return [Words(text) for text in texts]


@dataclass(frozen=True)
class Series:
    kind: Literal["curve", "steps", "stars", "bars", "points", "band"]
    x: Sequence[float] | Sequence[str]
    y: Sequence[float]
    label: str = ""
    # For a band, how far it reaches on either side of y.
    margins: Sequence[float] = ()


@dataclass(frozen=True)
class Level:
    """A line across a panel, or a band if it has a margin."""

    y: float
    margin: float = 0
    label: str = ""


@dataclass(frozen=True)
class Axis:
    label: str = ""
    limits: tuple[float | None, float | None] = (None, None)
    ticks: Sequence[float] = ()
    scale: Literal["linear", "log", "symlog"] = "linear"


@dataclass(frozen=True)
class Panel:
    series: Sequence[Series]
    y: Axis
    levels: Sequence[Level] = ()
    title: str = ""


@dataclass(frozen=True)
class Chart:
    title: str
    panels: Sequence[Panel]
    x: Axis = field(default_factory=Axis)
    side_by_side: bool = False
    # The paper's. It is not drawn in, as a manuscript numbers its figures itself.
    number: int | None = None

    @property
    def caption(self) -> str:
        return f"Figure {self.number}. {self.title}" if self.number else self.title


@dataclass(frozen=True)
class HeatMap:
    title: str
    # Each axis' name, and the names of its steps.
    x: tuple[str, Sequence[str]]
    y: tuple[str, Sequence[str]]
    # Row by row. None is left empty, with a cross.
    cells: Sequence[Sequence[Number | None]]
    meaning: str
    # For counts, the most that there can be.
    highest: int | None = None


@dataclass(frozen=True)
class ShareMap:
    """A heat map of shares that should be 50%, with too many columns to name."""

    caption: str
    x: str
    y: tuple[str, Sequence[str]]
    # Row by row, in per cent.
    shares: Sequence[Sequence[float]]
    meaning: str


@dataclass(frozen=True)
class Sheet:
    """Several charts in one figure."""

    title: str
    rows: Sequence[Sequence[Chart | HeatMap]]
