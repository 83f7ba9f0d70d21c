"""The outcome of a sweep, in each of its forms."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

from .._battery import TESTS, zhou_lu
from .._battery.cells import (
    BLANK,
    Cell,
    Heading,
    Number,
    Row,
    Symbol,
    Table,
    Verdict,
    Words,
    prose,
    words,
)
from .._battery.interface import Test
from . import csv, html, latex, manuscript, markdown, overview, plots, sweep_figures, text
from .hash_result import as_dict
from .run import Run, describe, in_short
from .sweep_figures import FOLLOWED, followed
from .sweep_point import SweepPoint, Value

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The CSV's columns keep their places, so each later test gets two at the end.
_FIRST_TESTS, _LATER_TESTS = TESTS[:9], TESTS[9:]

_SYMBOLS = {
    "alpha": r"\alpha",
    "theta": r"\theta",
    **{f"theta{i}": rf"\theta_{i}" for i in range(4)},
}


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
            "citation": zhou_lu.CITATION,
            "points": [{**vars(p), "result": p.result and as_dict(p.result)} for p in self.points],
        }

    def to_text(self) -> str:
        """A table for a terminal."""
        return text.page([self._verdicts()], describe(self))

    def to_markdown(self) -> str:
        """The verdicts and the statistics, as tables in GitHub's Markdown."""
        return markdown.page([self._verdicts(), self._figures()], describe(self))

    def to_latex(self) -> str:
        """The statistics and the verdicts, for \\input into a document that uses booktabs."""
        tables = [self._figures(), self._verdicts()]
        alone = [manuscript.standing_alone(table, in_short(self)) for table in tables]
        return latex.page(alone, describe(self))

    def to_csv(self) -> str:
        """A row for each point: each test's verdict and its largest |z|, and then P, I_DC, ΔQ and
        KL, each with its ideal and its standard error. The tests from entropy on come last."""
        rows: list[Row] = []
        for point in self.points:
            found, numbers = followed(self, point.result), list[float | None]()
            for f in map(found.get, FOLLOWED):
                numbers += [f.figure.value, f.figure.ideal, f.standard_error] if f else [None] * 3
            refusal = Words(point.not_allowed or "")
            cells = [*_values(point), *_outcomes(point, _FIRST_TESTS), refusal]
            later = (cell for test in _LATER_TESTS for cell in _outcomes(point, [test]))
            rows.append([*cells, *map(Number, numbers), Words(zhou_lu.COLLISIONS_NOTE), *later])
        names = [test.name for test in _FIRST_TESTS]
        header = words(
            *(*self.vary, *names, *(f"{name}_max_z" for name in names), "not_allowed"),
            *(key + suffix for key in FOLLOWED for suffix in ("", "_ideal", "_standard_error")),
            "collisions_note",
            *(test.name + suffix for test in _LATER_TESTS for suffix in ("", "_max_z")),
        )
        return csv.table(Table("sweep", "Sweep", header, [rows]))

    def figure(self) -> "Figure":
        """The verdicts, P, I_DC, ΔQ and KL: curves for one parameter, and heat maps for two.

        It needs Matplotlib.
        """
        return plots.draw(sweep_figures.sheet(self._title(), self, self.vary, self.points))

    def _repr_html_(self) -> str:
        return html.fragment([self._verdicts(), self._figures()], describe(self))

    def _title(self) -> str:
        return f"Sweep of {' and '.join(self.vary)} from {self.base}"

    def _key(self, kind: str) -> str:
        """Apart from another sweep's, in the same manuscript."""
        return "-".join(["sweep", self.base, *self.vary, kind])

    def _parameters(self) -> list[Heading]:
        return [Symbol(n, _SYMBOLS[n]) if n in _SYMBOLS else Words(n) for n in self.vary]

    def _verdicts(self) -> Table:
        rows: list[Row] = []
        for point in self.points:
            share: Cell = Words("not allowed")
            if point.result:
                p = point.result.diffusion.get("p")
                share = Number.measured(p, ".2f") if p else Number(None)
            rows.append([*_values(point), share, *_passes(point)])
        tests = words(*(overview.heading(test.name) for test in TESTS))
        reasons = dict.fromkeys(
            f"Not allowed: {point.not_allowed}." for point in self.points if point.not_allowed
        )
        for result in (point.result for point in self.points if point.result):
            unjudged, causes = result.not_judged.items(), overview.causes(result).items()
            reasons |= {f"Not judged by {name}: {reason}.": None for name, reason in unjudged}
            reasons |= {f"A point fails {name}, as {cause}.": None for name, cause in causes}
        note = prose("$P$ is the share of digest bits that one flipped bit changes. ")
        note += " ".join([overview.FAILING, *reasons, overview.NO_EVIDENCE])
        header = [*self._parameters(), prose("$P$ %"), *tests]
        key = self._key("verdicts")
        return Table(key, self._title(), header, [rows], note, row_names=len(self.vary))

    def _figures(self) -> Table:
        rows: list[Row] = []
        for point in self.points:
            found, cells = followed(self, point.result), _values(point)
            for key, (_, spec) in FOLLOWED.items():
                figure = found.get(key)
                cells.append(Number.measured(figure.figure, spec) if figure else Number(None))
                cells.append(Number(figure.standard_error if figure else None, spec))
            rows.append(cells)
        headings = [h for name, _ in FOLLOWED.values() for h in (prose(name), Words("s.e."))]
        note = prose(
            "As Zhou and Lu define them: $P$ is the share of digest bits that one flipped bit "
            "changes, $I_DC$ the mean of that share's standard deviation and $|P-50|$, and $ΔQ$ "
            "the standard deviation, over the digest's bits, of the share of draws that change "
            "one. $KL$ is the divergence of the counts of equal bytes from a random function's, in "
            "bits. s.e. is a random function's standard error."
        )
        title = f"{self._title()}: the statistics"
        return Table(self._key("figures"), title, [*self._parameters(), *headings], [rows], note)


def _values(point: SweepPoint) -> list[Cell]:
    return [
        Number(value, ".6g" * isinstance(value, float))
        if isinstance(value, int | float) and not isinstance(value, bool)
        else Words(str(value))
        for value in point.values.values()
    ]


def _outcomes(point: SweepPoint, tests: Sequence[Test]) -> list[Cell]:
    worst = (Number(sweep_figures.worst(point, test.name)) for test in tests)
    return [*_passes(point, tests), *worst]


def _passes(point: SweepPoint, tests: Sequence[Test] = TESTS) -> list[Cell]:
    result = point.result
    return [Verdict.of_test(result.passed.get(test.name)) if result else BLANK for test in tests]
