"""The outcome of an analysis, in each of its forms."""

from __future__ import annotations

import re
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any

from ..._io.plotting import SCREEN_DPI, render
from .._battery import TESTS, zhou_lu
from .._battery.cells import MARK, Chart, ShareMap, Table
from .._battery.interface import Entry, Test
from .._battery.verdict import STANDARD_ERRORS
from . import comparisons, csv, html, latex, manuscript, markdown, overview, plots, text
from .hash_result import HashResult, as_dict
from .run import Run, describe, in_short
from .sensitivity import label_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class Report(Run):
    """What analyze found. report["qhfm-264"] gives one hash's results."""

    results: list[HashResult]

    def __getitem__(self, name: str) -> HashResult:
        for result in self.results:
            if result.name == name:
                return result
        raise KeyError(name)

    def __repr__(self) -> str:
        names = [result.name for result in self.results]
        shown = ", ".join(map(repr, names[:3])) + f" and {len(names) - 3} more" * (len(names) > 3)
        return f"<Report on {shown}: {self.draws:,} draws, seed {self.seed}>"

    def to_dict(self) -> dict[str, Any]:
        """Plain data, ready for json.dump, with the earlier schemes' published statistics."""
        return {
            **asdict(self),
            "results": list(map(as_dict, self.results)),
            "citation": zhou_lu.CITATION,
            "published_draws": {name: zhou_lu.draws_of(name) for name in zhou_lu.FIGURES},
            "published_not_measured": {
                name: dict(zhou_lu.FIGURES[name]) for name in zhou_lu.EARLIER_SCHEMES
            },
            "published_kl_recomputed": comparisons.recomputed_divergences(),
            "comparisons": list(map(asdict, comparisons.compare(self.results))),
        }

    def to_text(self) -> str:
        """Tables for a terminal, with the summary last."""
        summary, *tables = self._tables()
        return text.page([*tables, summary], self._introduction())

    def to_html(self) -> str:
        """One page with the tables and the plots. It needs Matplotlib."""
        images = [
            (chart.caption, render(plots.draw(chart), dpi=SCREEN_DPI))
            for chart in self._charts().values()
        ]
        title = "Statistical tests of hash functions"
        return html.page(title, self._tables(), self._introduction(), images)

    def to_csv(self) -> str:
        """A row for each statistic, with its ideal, its z and its published value."""
        return csv.table(overview.every_figure(self.results, self.draws))

    def to_latex(self) -> str:
        """The tables, for \\input into a document that uses booktabs. The paper's come first."""
        return latex.page(self._manuscript(), self._introduction())

    def latex_tables(self) -> dict[str, str]:
        """Each LaTeX table by itself, under a key such as "diffusion"."""
        return {table.key: latex.page([table], describe(self)) for table in self._manuscript()}

    def to_markdown(self) -> str:
        """The tables in GitHub's Markdown."""
        return markdown.page(self._tables(), self._introduction())

    def figures(self) -> dict[str, Figure]:
        """The plots, as Matplotlib figures by name.

        "by_length" shows all the hashes. "sensitivity", "uniformity" and "avalanche" show qhfm-195,
        as the paper does, or else the first hash. The other hashes' plots have names such as
        "uniformity-2-sha256".
        """
        return {key: plots.draw(chart) for key, chart in self._charts().items()}

    def _repr_html_(self) -> str:
        return html.fragment(self._tables(), self._introduction())

    def _entries(self) -> list[tuple[Test, list[Entry]]]:
        featured = next((r for r in self.results if r.name == zhou_lu.PLOTTED), self.results[0])
        found: dict[str, list[Entry]] = {}
        for place, result in enumerate(self.results, 1):
            # Keys become file names, so the place keeps apart what the cleaning makes equal.
            slug = "-".join(re.findall("[A-Za-z0-9_]+", f"{place} {result.name}"))[:60]
            label, suffix = label_of(result.sensitivity), "" if result is featured else f"-{slug}"
            for name, finding in result.findings.items():
                sizes = result.digest_bits, result.block_bits, self.draws
                if name not in result.left_out:
                    found.setdefault(name, []).append(Entry(label, *sizes, finding, suffix))
        return [(test, found[test.name]) for test in TESTS if test.name in found]

    def _charts(self) -> dict[str, Chart | ShareMap]:
        return {
            key: chart
            for test, entries in self._entries()
            for key, chart in test.charts(entries).items()
        }

    def _tables(self) -> list[Table]:
        """The summary comes first."""
        return [
            overview.summary(self.results),
            overview.parameters(self.results),
            *(table for test, entries in self._entries() for table in test.tables(entries)),
            comparisons.table(self.results),
            comparisons.divergence_table(),
        ]

    def _manuscript(self) -> list[Table]:
        """Tables 1 to 4 come first, with one row for each scheme."""
        by_scheme = [test.comparison(rows) for test, rows in self._entries() if test.comparison]
        replaced, tables = {table.key for table in by_scheme}, []
        for table in self._tables():
            if table.key in replaced:
                title = f"{table.title}, in detail"
                table = replace(table, key=f"{table.key}-detail", title=title, number=None)
            tables.append(table)
        run = in_short(self) + overview.fitting(self.results)
        return [
            manuscript.standing_alone(table, run * (table.key != "published-kl"))
            for table in sorted(by_scheme + tables, key=lambda table: table.number or 5)
        ]

    def _introduction(self) -> str:
        sentences = [
            describe(self) + overview.fitting(self.results),
            "The ideal is what a random function gives. Published values are the paper's.",
            f"{MARK} marks a statistic more than {STANDARD_ERRORS} standard errors "
            "from the ideal, or a published one that far from the measured.",
        ]
        if self.draws != zhou_lu.DRAWS:
            sentences.append(
                f"The paper made {zhou_lu.DRAWS:,} draws, so its rows are marked, its counts "
                "are on another scale, and they get no verdict here."
            )
        return " ".join(sentences)
