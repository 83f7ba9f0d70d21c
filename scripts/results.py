"""Writes the tables and figures of docs/results.md from the installed package's own output.

Each table goes between a comment that names it and the next "<!-- end -->".
"""

import argparse
import re
from pathlib import Path

from qhfm_rs import analysis

DOCS = Path(__file__).parents[1] / "docs"
PLACE = re.compile(r"(<!-- table: (.+?) -->\n).*?(<!-- end -->)", re.S)
ANGLES = [1e-6, 1e-5, 1e-4, 0.001, 0.01, 0.8, 1.56, 1.57, 1.5707, 1.57079]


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
    page = DOCS / "results.md"
    filled = PLACE.sub(
        lambda at: f"{at[1]}\n{tables[at[2]].strip()}\n\n{at[3]}", page.read_text("utf-8")
    )
    page.write_text(filled, "utf-8")
    figures = report.figures()
    for name in ("sensitivity", "uniformity"):
        figures[name].savefig(DOCS / "images" / f"{name}.png")
    angles.figure().savefig(DOCS / "images" / "angles.png")


if __name__ == "__main__":
    main()
