"""The two shapes of table that several tests share."""

from collections.abc import Callable, Mapping, Sequence

from .. import _published
from .._cells import BLANK, Cell, Heading, Number, Row, Table, Verdict, Words, words
from .interface import Entry

# A figure's key -> its heading and format.
Columns = Mapping[str, tuple[Heading, str]]


def paper_table(
    number: int,
    title: str,
    columns: Columns,
    entries: Sequence[Entry],
    note: str,
    more_rows: Callable[[Entry], Mapping[str, Mapping[str, float]]] = lambda _: {},
) -> Table:
    """Each hash beside its ideal and its published row, and then the earlier schemes."""

    def given(name: str, kind: str, values: Mapping[str, float]) -> Row:
        numbers = (Number(values.get(key), spec) for key, (_, spec) in columns.items())
        return [Words(name), Words(kind), *numbers, BLANK, BLANK]

    def published(draws: int) -> str:
        return "published" if draws == entries[0].draws else f"published, {draws:,} draws"

    groups: list[list[Row]] = []
    for entry in entries:
        figures = [(entry.finding.figures[key], spec) for key, (_, spec) in columns.items()]
        measured: Row = [
            *words(entry.label, "measured"),
            *(Number.measured(figure, spec) for figure, spec in figures),
            Verdict.of_all(figure.within_sampling_error for figure, _ in figures),
            Verdict.of_all(figure.agrees_with_published for figure, _ in figures),
        ]
        ideals = {key: figure.ideal for key, figure in entry.finding.figures.items()}
        others = {"ideal": ideals, **more_rows(entry)}
        groups.append([measured, *(given("", kind, values) for kind, values in others.items())])
        if any(figure.published is not None for figure, _ in figures):
            printed = (Number(f.published, s, f.agrees_with_published is False) for f, s in figures)
            groups[-1].append([BLANK, Words(published(_published.DRAWS)), *printed, BLANK, BLANK])
    earlier = [
        given(name, published(_published.draws_of(name)), _published.FIGURES[name])
        for name in _published.EARLIER_SCHEMES
    ]
    header = [
        *words("hash", ""),
        *(heading for heading, _ in columns.values()),
        *words("within error", "as published"),
    ]
    note += " The schemes from Yang21-296 on are as the paper prints them, not measured here."
    return Table(title, header, [*groups, earlier], note, number)


def added_table(
    title: str,
    headings: Sequence[str],
    entries: Sequence[Entry],
    cells: Callable[[Entry], Sequence[Cell]],
    note: str,
) -> Table:
    """A row for each hash, which ends in its verdict. The note gives each reason for none."""
    rows: list[Row] = []
    for entry in entries:
        found = cells(entry) if entry.finding.figures else [Number(None)] * len(headings)
        rows.append([Words(entry.label), *found, Verdict.of_test(entry.finding.passed)])
        if entry.finding.not_judged:
            note += f" {entry.label} is not judged: {entry.finding.not_judged}."
    return Table(f"Added test: {title}", words("hash", *headings, "verdict"), [rows], note)
