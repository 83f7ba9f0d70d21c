"""Writes the tables and figures of docs/results.md from the installed package's own output.

Each table goes between a comment that names it and the next "<!-- end -->".
"""

import argparse
import re
from collections.abc import Iterable
from pathlib import Path

from qhfm_rs import analysis, schemes

DOCS = Path(__file__).parents[1] / "docs"
PLACE = re.compile(r"(<!-- table: (.+?) -->\n).*?(<!-- end -->)", re.S)
ANGLES = [1e-6, 1e-5, 1e-4, 0.001, 0.01, 0.8, 1.56, 1.57, 1.5707, 1.57079]
LENGTHS = [(1, 1), (1, 2), (2, 1), (2, 2), (1, 3), (2, 3), (3, 3), (1, 4), (3, 4), (1, 5), (4, 5)]
# One of our instances -> the published scheme in whose family it is.
RELATIVES = {
    "ring-221": "Yang18-221",
    "dense_coding-264": "Yang18-264",
    "swapped_coins-264": "Yang19-264",
    "broken_line-296": "Yang21-296",
    "torus-200": "Li18-200",
    "johnson-195": "Cao18-195",
    "two_particles-125": "Yang16-128",
}
FIGURES = {"p": ".4f", "delta_p": ".4f", "i_dc": ".4f", "delta_q": ".4f", "kl_corrected": ".6f"}
FIGURE_NAMES = ["P %", "ΔP %", "I_DC %", "ΔQ %", "KL corr."]
FLAW_NAMES = ["fails", "spread from, bytes", "residues of the block sum"]
AVALANCHE_NAMES = ["input bit", "output bit", "flips, %", "avalanche", "dependence"]


def in_markdown(header: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    names = list(header)
    lines = [names, ["---"] + ["--:"] * (len(names) - 1), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def marked(figure: analysis.Statistic, spec: str) -> str:
    return format(figure.value, spec) + "\\*" * (not figure.within_sampling_error)


def figures_of(result: analysis.HashResult) -> list[str]:
    figures = result.diffusion | result.uniformity | result.collisions
    return [marked(figures[key], spec) for key, spec in FIGURES.items()]


def flaws_of(result: analysis.HashResult) -> list[str]:
    failed = [test.replace("_", " ") for test, passed in result.passed.items() if not passed]
    too_short = max((row.length for row in result.by_length if not is_spread(row)), default=0)
    sound = next((str(row.length) for row in result.by_length if row.length > too_short), "none")
    return [", ".join(failed), sound, "{} to {}".format(*result.block_sum_range)]


def is_spread(row: analysis.LengthResult) -> bool:
    return row.changed_bits.within_sampling_error and row.zero_blocks.within_sampling_error


def avalanche_of(result: analysis.HashResult) -> list[str]:
    finding = result.findings["avalanche"]
    return [
        f"`{result.name}`",
        *(str(finding.details[key]) for key in ("worst_input", "worst_output")),
        marked(finding.figures["worst_flip_share"], ".1f"),
        *("pass" if result.passed[test] else "FAIL" for test in ("avalanche", "dependence")),
    ]


def family_tables(report: analysis.Report, corpus: Path) -> dict[str, str]:
    data, rows = report.to_dict(), []
    for result in report.results:
        rows.append([f"`{result.name}`", *figures_of(result)])
        if relative := RELATIVES.get(result.name):
            printed = data["published_not_measured"][relative]
            printed |= data["published_kl_recomputed"][relative]
            cells = (format(printed[k], s) if k in printed else "-" for k, s in FIGURES.items())
            rows.append([f"{relative}, published", *cells])
    sweep = analysis.sweep({"lengths": LENGTHS}, "memory", corpus=corpus, progress=True)
    memories = [(str(p.values["lengths"]), p.result) for p in sweep.points if p.result]
    return {
        "families": in_markdown(["hash", *FIGURE_NAMES], rows),
        "their flaws": in_markdown(
            ["hash", *FLAW_NAMES], ([f"`{r.name}`", *flaws_of(r)] for r in report.results)
        ),
        "memories": in_markdown(
            ["lengths", *FIGURE_NAMES, *FLAW_NAMES[:2]],
            ([name, *figures_of(result), *flaws_of(result)[:2]] for name, result in memories),
        ),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="the abstracts that the page describes")
    corpus = parser.parse_args().corpus
    report = analysis.analyze(corpus=corpus, progress=True)
    digits = analysis.sweep({"digits": [3, 4, 5, 6, 8, 15]}, corpus=corpus, progress=True)
    angles = analysis.sweep(
        {"theta0": ANGLES, "theta1": ANGLES}, corpus=corpus, draws=2000, progress=True
    )
    sections = (report.to_markdown() + digits.to_markdown().partition("\n\n")[2]).split("### ")[1:]
    tables = {title: rest for title, _, rest in (part.partition("\n\n") for part in sections)}
    families = analysis.analyze(list(schemes.INSTANCES), corpus=corpus, progress=True)
    tables |= family_tables(families, corpus)
    others = analysis.analyze(["qhfmx-256", "sha256"], corpus=corpus, progress=True)
    everyone = [*report.results, *others.results, *families.results]
    tables["avalanche"] = in_markdown(["hash", *AVALANCHE_NAMES], map(avalanche_of, everyone))
    page = DOCS / "results.md"
    filled = PLACE.sub(
        lambda at: f"{at[1]}\n{tables[at[2]].strip()}\n\n{at[3]}", page.read_text("utf-8")
    )
    page.write_text(filled, "utf-8")
    figures = report.figures()
    for name in ("sensitivity", "uniformity"):
        figures[name].savefig(DOCS / "images" / f"{name}.png")
    families.figures()["avalanche"].savefig(DOCS / "images" / "avalanche.png")
    angles.figure().savefig(DOCS / "images" / "angles.png")


if __name__ == "__main__":
    main()
