"""The shapes of table that several tests share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from . import zhou_lu
from .cells import BLANK, OUTSIDE, Cell, Heading, Number, Prose, Row, Table, Verdict, Words, words
from .interface import Entry
from .verdict import is_of_a_width

# A figure's key -> its heading and format.
Columns = Mapping[str, tuple[Heading, str]]

ADDED = "Added test: "
PAPERS_THEORY = "paper's theory"


@dataclass(frozen=True)
class PaperTable:
    number: int
    key: str
    title: str
    columns: Columns
    note: Prose
    more_rows: Callable[[Entry], Mapping[str, Mapping[str, float]]] = lambda _: {}

    def in_detail(self, entries: Sequence[Entry]) -> list[Table]:
        """Each hash beside its ideal and its published row, and then the earlier schemes."""
        earlier = [
            self._given(name, _published(zhou_lu.draws_of(name), entries[0]), zhou_lu.FIGURES[name])
            for name in zhou_lu.EARLIER_SCHEMES
        ]
        header = [*words("hash", ""), *self._headings, *words("within error", "as published")]
        note = self.note + (
            " The ideal is a random function's. Published rows are as Zhou and Lu print them, and "
            "the schemes from Yang21-296 on were not measured."
        )
        groups = [*map(self._group, entries), earlier]
        marks = f"{OUTSIDE}, or a published one that far from the measured"
        return [Table(self.key, self.title, header, groups, note, self.number, marks)]

    def by_scheme(self, entries: Sequence[Entry]) -> Table:
        """One row for each, as the field prints them."""

        def printed(names: Sequence[str]) -> list[Row]:
            return [[Words(name), *self._numbers(zhou_lu.FIGURES[name])] for name in names]

        measured: list[Row] = [[Words(e.label), *self._measured(e)] for e in entries]
        groups: list[list[Row]] = [
            [words("Measured"), *measured],
            [words("QHFM, as published by Zhou and Lu"), *printed(zhou_lu.INSTANCES)],
            [
                words("Earlier schemes, as Zhou and Lu quote them"),
                *printed(zhou_lu.EARLIER_SCHEMES),
            ],
        ]
        note = self.note + (
            f" Published rows are for {zhou_lu.DRAWS:,} draws, and Cao18-195's for "
            f"{zhou_lu.draws_of('Cao18-195'):,}."
        )
        header = [Words("scheme"), *self._headings]
        return Table(self.key, self.title, header, groups, note, self.number)

    @property
    def _headings(self) -> list[Heading]:
        return [heading for heading, _ in self.columns.values()]

    def _numbers(self, values: Mapping[str, float]) -> list[Number]:
        return [Number(values.get(key), spec) for key, (_, spec) in self.columns.items()]

    def _measured(self, entry: Entry) -> list[Number]:
        figures = entry.finding.figures
        return [Number.measured(figures[key], spec) for key, (_, spec) in self.columns.items()]

    def _given(self, name: str, kind: str, values: Mapping[str, float]) -> Row:
        return [Words(name), Words(kind), *self._numbers(values), BLANK, BLANK]

    def _group(self, entry: Entry) -> list[Row]:
        figures = [(entry.finding.figures[key], spec) for key, (_, spec) in self.columns.items()]
        measured: Row = [
            *words(entry.label, "measured"),
            *self._measured(entry),
            Verdict.of_all(figure.within_sampling_error for figure, _ in figures),
            Verdict.of_all(figure.agrees_with_published for figure, _ in figures),
        ]
        ideals = {key: figure.ideal for key, figure in entry.finding.figures.items()}
        others = {"ideal": ideals, **self.more_rows(entry)}
        rows = [measured, *(self._given("", kind, values) for kind, values in others.items())]
        if any(figure.published is not None for figure, _ in figures):
            printed = (Number(f.published, s, f.agrees_with_published is False) for f, s in figures)
            rows.append([BLANK, Words(_published(zhou_lu.DRAWS, entry)), *printed, BLANK, BLANK])
        return rows


def _published(draws: int, beside: Entry) -> str:
    return "published" if draws == beside.draws else f"published, {draws:,} draws"


def added_table(
    key: str,
    title: str,
    headings: Sequence[str],
    entries: Sequence[Entry],
    cells: Callable[[Entry], Sequence[Cell]],
    note: Prose,
) -> Table:
    """A row for each hash, which ends in its verdict. The note gives each reason for none."""
    rows: list[Row] = []
    for entry in entries:
        found = cells(entry) if entry.finding.figures else [Number(None)] * len(headings)
        rows.append([Words(entry.label), *found, Verdict.of_test(entry.finding.passed)])
        if entry.finding.not_judged:
            note += f" {entry.label} is not judged: {entry.finding.not_judged}."
    return Table(key, ADDED + title, words("hash", *headings, "verdict"), [rows], note)


def note_on_widths(entries: Sequence[Entry], key: str) -> str:
    """The table shows only the blocks of 8 bits, for a hash that does not say what it has."""
    tried = {
        entry.label: {k: f for k, f in entry.finding.figures.items() if is_of_a_width(k, key)}
        for entry in entries
    }
    note = ""
    if any(tried.values()):
        note = (
            " A hash whose block size is not known is shown with a block in each whole byte, and "
            "is also judged at every other width that divides its digest."
        )
    for label, figures in tried.items():
        if failed := [k.split("_")[-2] for k, f in figures.items() if not f.within_sampling_error]:
            note += f" {label} fails with blocks of {' or '.join(failed)} bits."
    return note
