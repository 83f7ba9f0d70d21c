"""The outcome of a sweep, in each of its forms. Pickles name this module."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

from . import _overview, _published
from ._battery import TESTS
from ._cells import (
    BLANK,
    Axis,
    Cell,
    Chart,
    HeatMap,
    Level,
    Number,
    Panel,
    Row,
    Series,
    Table,
    Verdict,
    Words,
    words,
)
from ._render import csv, html, markdown, plots, text
from ._results import HashResult, as_dict
from ._run import Run, describe
from ._verdict import STANDARD_ERRORS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Value = int | float | str


@dataclass(frozen=True)
class SweepPoint:
    """One combination of values."""

    values: dict[str, Value]
    result: HashResult | None
    not_allowed: str | None
    """Why there is no result."""


@dataclass(frozen=True, repr=False)
class Sweep(Run):
    """What sweep found. The last parameter varies fastest along the points."""

    base: str
    vary: dict[str, list[Value]]
    points: list[SweepPoint]

    def __repr__(self) -> str:
        return f"<Sweep of {' and '.join(self.vary)} from {self.base}: {len(self.points)} points>"

    def to_dict(self) -> dict[str, Any]:
        """Plain data, ready for json.dump. Each result is as in a Report."""
        return {
            **{field.name: getattr(self, field.name) for field in fields(self)},
            "citation": _published.CITATION,
            "points": [{**vars(p), "result": p.result and as_dict(p.result)} for p in self.points],
        }

    def to_text(self) -> str:
        """A table for a terminal."""
        return text.page([self._table()], describe(self))

    def to_markdown(self) -> str:
        """The table in GitHub's Markdown."""
        return markdown.page([self._table()], describe(self))

    def to_csv(self) -> str:
        """A row for each point, with each test's verdict and its largest |z|."""
        rows = [
            [
                *_values(point),
                *_verdicts(point),
                *(Number(_worst(point, test.name)) for test in TESTS),
                Words(point.not_allowed or ""),
            ]
            for point in self.points
        ]
        names = [test.name for test in TESTS]
        header = words(*self.vary, *names, *(f"{name}_max_z" for name in names), "not_allowed")
        return csv.table(Table("Sweep", header, [rows]))

    def figure(self) -> Figure:
        """Curves for one parameter, and a heat map for two. It needs Matplotlib."""
        return plots.draw(self._curves() if len(self.vary) == 1 else self._heat_map())

    def _repr_html_(self) -> str:
        return html.fragment([self._table()], describe(self))

    def _title(self) -> str:
        return f"Sweep of {' and '.join(self.vary)} from {self.base}"

    def _table(self) -> Table:
        rows: list[Row] = []
        for point in self.points:
            share = Number.measured(point.result.diffusion["p"], ".2f") if point.result else None
            rows.append([*_values(point), share or Words("not allowed"), *_verdicts(point)])
        header = words(*self.vary, "P %", *(_overview.heading(test.name) for test in TESTS))
        reasons = dict.fromkeys(
            f"Not allowed: {point.not_allowed}." for point in self.points if point.not_allowed
        ) | dict.fromkeys(
            f"Not judged by {name}: {reason}."
            for point in self.points
            for name, reason in (point.result.not_judged if point.result else {}).items()
        )
        return Table(self._title(), header, [rows], " ".join([*reasons, _overview.NO_EVIDENCE]))

    def _curves(self) -> Chart:
        (name,) = self.vary
        points = sorted(self.points, key=lambda point: point.values[name])
        x: list[Any] = [point.values[name] for point in points]
        series = [
            Series(
                "curve",
                x,
                [math.nan if (z := _worst(point, test.name)) is None else z for point in points],
                _overview.heading(test.name),
            )
            for test in TESTS
        ]
        if refused := [value for value, point in zip(x, points, strict=True) if not point.result]:
            series.append(Series("stars", refused, [0] * len(refused), "not allowed"))
        scale = Axis("largest distance from the ideal, standard errors", (0, None), scale="symlog")
        limit = Level(STANDARD_ERRORS, label="a test fails above this")
        return Chart(self._title(), [Panel(series, scale, [limit])], Axis(name))

    def _heat_map(self) -> HeatMap:
        rows, columns = [
            (name, [value if isinstance(value, str) else f"{value:.6g}" for value in values])
            for name, values in self.vary.items()
        ]
        failed = [
            list(point.result.passed.values()).count(False) if point.result else None
            for point in self.points
        ]
        width = len(columns[1])
        counts = [failed[start : start + width] for start in range(0, len(failed), width)]
        meaning = "tests failed (a cross: not allowed)"
        return HeatMap(self._title(), columns, rows, counts, meaning, len(TESTS))


def _values(point: SweepPoint) -> list[Cell]:
    return [
        Words(value) if isinstance(value, str) else Number(value, ".6g" * isinstance(value, float))
        for value in point.values.values()
    ]


def _verdicts(point: SweepPoint) -> list[Cell]:
    passed = point.result.passed if point.result else None
    return [Verdict.of_test(passed.get(test.name)) if passed else BLANK for test in TESTS]


def _worst(point: SweepPoint, test: str) -> float | None:
    if point.result is None or test not in point.result.passed:
        return None
    return max(abs(figure.z) for figure in point.result.findings[test].figures.values())
