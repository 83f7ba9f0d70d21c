"""Each form of a report, read back and held against figures that are worked out here."""

import csv
import hashlib
import io
import json
import math
import pickle
import random
import re
import shutil
import statistics
import subprocess
from collections import Counter
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest
import qhfm_rs as qhfm
from qhfm_rs import analysis
from qhfm_rs._io.plotting import render
from support import require, require_latex

MESSAGE = b"The only message of this corpus, which is long enough to spread the walker."
DRAWS = 400


def stuck(data):
    """The second byte is always zero."""
    return hashlib.md5(data).digest()[:1] + b"\0" + hashlib.md5(data).digest()[2:4]


@pytest.fixture(scope="module")
def report():
    return analysis.analyze([stuck, "sha256"], corpus=[MESSAGE], draws=DRAWS, seed=3)


@pytest.fixture(scope="module")
def worked_out():
    """The draws of seed 3, as docs/statistics.md defines each figure on them."""
    rng = random.Random("sample 3")
    number, size = int.from_bytes(MESSAGE), 8 * len(MESSAGE)
    positions = [int(size * rng.random()) for _ in range(2 * DRAWS)][DRAWS:]
    flipped = [(number ^ 1 << size - 1 - at).to_bytes(len(MESSAGE)) for at in positions]
    first, others = stuck(MESSAGE), [stuck(message) for message in flipped]
    changes = [f"{int.from_bytes(first) ^ int.from_bytes(other):032b}" for other in others]
    b, t = [c.count("1") for c in changes], [c.count("1") for c in zip(*changes, strict=True)]
    hits = Counter(sum(x == y for x, y in zip(first, o, strict=True)) for o in others)
    theory = [math.comb(4, k) * 255 ** (4 - k) / 256**4 for k in range(5)]
    kl = sum(n / DRAWS * math.log2(n / DRAWS / theory[k]) for k, n in hits.items())
    d = statistics.mean(abs(x - y) for o in others for x, y in zip(first, o, strict=True))
    p, delta_p = statistics.mean(b) / 0.32, statistics.stdev(b) / 0.32
    mean_t, delta_t = statistics.mean(t), statistics.stdev(t)
    return {
        "Diffusion and confusion": [
            *(statistics.mean(b), p, statistics.stdev(b), delta_p),
            (delta_p + abs(p - 50)) / 2,
        ],
        "Uniformity": [mean_t, mean_t / 4, delta_t, delta_t / 4],
        "Collisions": [*(hits[k] for k in range(5)), kl, kl, d, abs(d - 85.33)],
        "flips": t,
        "messages": len(set(flipped)) + 1,
    }


class Page(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.tables, self.classes, self.inside = {}, {}, None
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self.inside, self.kind = tag, dict(attributes).get("class")
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th"):
            self.rows[-1].append("")

    def handle_endtag(self, _):
        self.inside = None

    def handle_data(self, text):
        if self.inside == "h2":
            self.rows = self.tables[text] = []
        elif self.inside in ("td", "th"):
            self.rows[-1][-1] += text
            self.classes[text] = self.kind


def from_text(report):
    tables = {}
    for block in report.to_text().split("\n\n")[1:]:
        lines = block.split("\n")
        is_continued = lines[1].startswith("--")
        header, _, *rest = lines if is_continued else lines[1:]
        rows = [re.split(r"(?<=\*) +| {2,}", line.strip()) for line in [header, *rest]]
        if is_continued:
            for row, more in zip([*tables.values()][-1], rows, strict=False):
                row += more[1:]
        else:
            tables[lines[0]] = rows
    return tables


def from_markdown(report):
    return {
        title: [line[2:-2].replace("\\", "").split(" | ") for line in [header, *rows]]
        for title, grid in re.findall(r"### (.*)\n\n((?:\|.*\n)+)", report.to_markdown())
        for header, _, *rows in [grid.splitlines()]
    }


def from_latex(report):
    """Under the titles that the other forms have."""
    text = re.sub(r"\\rlap\{\*\}", "*", report.to_latex()).replace("$-$", "-").replace("--", "-")
    text = re.sub(r"\$\{\}\\times10\^\{(.*?)\}\$", lambda at: f"e{int(at[1]):03}", text)
    text = text.replace(r"\allowbreak{}", "").replace("Zhou and Lu's theory &", "paper's theory &")
    tables = {}
    for title, body in re.findall(r"\\caption\{(.*)\}\n((?s:.*?))\\end\{table\*?\}", text):
        title = title.replace("\\", "").removesuffix(", in detail")
        if "not one of Zhou and Lu's" in body:
            title = f"Added test: {title[0].lower()}{title[1:]}"
        tables[title] = [row.split(" & ") for row in re.findall(r"(.*) \\\\\n", body)]
    return tables


FORMS = {
    "text": from_text,
    "html": lambda report: Page(report._repr_html_()).tables,
    "markdown": from_markdown,
    "latex": from_latex,
}


def read(report, form):
    """Each table by its title, without empty cells."""
    return {
        re.sub(r"^Table \d\. ", "", title): [list(filter(None, row)) for row in rows]
        for title, rows in FORMS[form](report).items()
    }


def assert_shows(cells, values):
    for cell, value in zip(cells, values, strict=True):
        assert cell.rstrip("*") == f"{value:.{len(cell.rstrip('*').partition('.')[2])}f}"


@pytest.mark.parametrize("form", FORMS)
def test_the_papers_tables(report, worked_out, form):
    tables = read(report, form)
    for title in ["Diffusion and confusion", "Uniformity", "Collisions"]:
        measured = tables[title][1]
        assert measured[:2] + measured[-2:] == ["stuck", "measured", "NO", "-"]
        assert_shows(measured[2:-2], worked_out[title])
        sound = next(row for row in tables[title] if row[0] == "sha256")
        assert sound[-2:] == ["yes", "-"] and "*" not in "".join(sound)
    diffusion, uniformity, collisions = (tables[title] for title in list(worked_out)[:3])
    assert diffusion[1][2].endswith("*")
    assert diffusion[2] == ["ideal", "16.0000", "50.0000", "2.8284", "8.8388", "4.4194"]
    assert uniformity[2][:3] == ["ideal", "200.00", "50.0000"]
    assert collisions[3] == ["paper's theory", "394", "6", "0", "0", "0", "-", "-", "85.33", "-"]
    cao = next(row for row in collisions if row[0] == "Cao18-195")
    assert cao[1:8] == ["published, 16,383 draws", "16063", "314", "6", "0", "0", "0.066791"]


@pytest.mark.parametrize("form", ["text", "html", "markdown"])
def test_the_headings_and_the_sensitivity(report, form):
    tables = read(report, form)
    for title, headings in [
        ("Diffusion and confusion", "mean B|P %|ΔB|ΔP %|I_DC %"),
        ("Uniformity", "mean T|Q %|ΔT|ΔQ %"),
        ("Collisions", "0 hits|1|2|3|4+|KL paper|KL corr.|mean d|Δd"),
    ]:
        assert tables[title][0] == f"hash|{headings}|within error|as published".split("|")
    original, flipped = tables["Sensitivity"][1:3]
    assert [cell.strip("`") for cell in original] == ["stuck", "original", stuck(MESSAGE).hex()]
    changed = (int(flipped[1].strip("`"), 16) ^ int.from_bytes(stuck(MESSAGE))).bit_count()
    assert flipped[2:] == [str(changed), "16", "yes", "-"]


@pytest.mark.parametrize("form", FORMS)
def test_the_summary_and_the_added_tables(report, worked_out, form):
    tables, messages = read(report, form), worked_out["messages"]
    assert [" ".join(row) for row in tables["Summary"][:3]] == [
        "hash sensitivity diffusion uniformity collisions by length block sum duplicates bias rank"
        " entropy lookalikes determinism avalanche dependence",
        "stuck pass FAIL FAIL FAIL FAIL pass pass FAIL FAIL not judged pass pass FAIL FAIL",
        "sha256" + " pass" * 14,
    ]
    ideal = f"{math.comb(messages, 2) / 2**32:.3g}"
    assert tables["Added test: duplicates"][1] == ["stuck", str(messages), "0", ideal, "pass"]
    assert tables["Added test: bias"][1][:3] == ["stuck", "8", "0.00*"]
    chi_squared, *rest = tables["Added test: bias"][1][3:]
    # Each stuck bit adds the number of messages, and each of the 24 others about 1.
    assert float(chi_squared[:-1]) == pytest.approx(8 * messages + 24, abs=28)
    assert rest == ["32", "FAIL"]
    assert tables["Added test: the sum of the blocks"][1][-2:] == ["0 of 11", "pass"]
    assert tables["Added test: rank"][1] == ["stuck", "97", "24", "32", "8*", "FAIL"]
    for meaning, ideal, expected in [
        ("digest bits changed", 50, 37.5),
        ("zero blocks", 0.39, 25.3),
    ]:
        row = tables[f"Added test: avalanche against length ({meaning}, %)"][1]
        assert float(row[1]) == ideal and row[-1] == "FAIL"
        assert [float(cell[:-1]) for cell in row[2:-1]] == pytest.approx([expected] * 11, abs=1.5)


def test_the_summary_fits_a_terminal_of_100_columns():
    report = analysis.analyze([analysis.Hash(stuck, name="n" * 60), "md5"], draws=2)
    summary = report.to_text().partition("\nSummary\n")[2]
    assert max(map(len, summary.splitlines())) <= 100
    assert len(read(report, "text")["Summary"][1]) == 1 + 14


@pytest.fixture(scope="module")
def papers():
    return analysis.analyze(["qhfm-195", "qhfm:nodes=3,digits=3,theta0=0.5"], corpus=[MESSAGE * 2])


@pytest.mark.parametrize("form", FORMS)
def test_what_comes_from_the_paper(papers, form):
    tables = read(papers, form)
    assert [" ".join(row) for row in tables["Parameters"][1:3]] == [
        "qhfm-195 195 bits 15 13 8 0.785398 1.0472 0.785398 floor",
        f"{tables['Parameters'][2][0]} 24 bits 3 8 3 0.5 1.0472 0.785398 floor",
    ]
    diffusion = tables["Diffusion and confusion"]
    assert diffusion[1][-2:] == ["yes", "yes"]
    assert diffusion[3] == ["published", "97.5591", "50.0303", "6.9844", "3.5817", "1.8060"]
    # I_DC has a standard error of 3.077 * sqrt(1.5) / 200, and (1.5665 - 1.7439) is 6.7 of two.
    differences = tables["Which differences exceed sampling error"]
    assert differences[2][:4] == ["qhfm-264", "Yang19-264", "published", "-6.7*"]
    assert [row[-1] for row in differences[3:10:2]] == ["none"] * 4
    # ΔQ has one of 0.5 / sqrt(2 * (bits - 1)): 0.4660 is 1.12 below, and 0.5169 is 0.67 above.
    assert differences[9][5] == "-1.3"
    kl = sum(n / 1e4 * math.log2(n / 1e4 / chance) for n, chance in pooled_221())
    row = tables["The earlier schemes' KL, from their published hits"][4]
    assert row[:4] == ["Yang18-221", "0.188620", "0.188620", f"{kl:.6f}"] and row[-1] == "yes"


def test_the_headings_in_latex(report):
    tables = read(report, "latex")
    for title, symbols in [
        ("Diffusion and confusion", r"\overline{B} P \DeltaB \DeltaP I_\mathrm{DC}"),
        ("Uniformity", r"\overline{T} Q \DeltaT \DeltaQ"),
    ]:
        found = [re.sub(r"[$ ]|\\,\(\\%\)", "", cell) for cell in tables[title][0][1:-2]]
        assert found == symbols.split()


def pooled_221():
    chances = [math.comb(28, k) * 255 ** (28 - k) / 256**28 for k in range(29)]
    return [(9854, chances[0]), (71, chances[1]), (75, sum(chances[4:]))]


def test_published_rows_are_marked_when_the_draws_differ():
    report = analysis.analyze("qhfm-120", draws=50)
    measured, _, published = read(report, "text")["Uniformity"][1:4]
    assert (measured[-1], published[:2]) == ("-", ["published, 10,000 draws", "5007.62"])


def test_the_csv(report, worked_out, papers):
    rows = {
        (row["hash"], row["figure"]): row
        for source in (report, papers)
        for row in csv.DictReader(io.StringIO(source.to_csv()))
    }
    other_widths = len([1, 2, 4, 16, 32])
    each = 3 + 5 + 4 + 9 + 22 + 12 + 1 + 2 + 1 + 2 + 2 + 1 + 5 + 6
    # With too few bytes for the entropy, one row says so in place of two.
    # All but QHFM with 8 bits a node have equal_blocks.
    assert len(rows) == 4 * each + 2 * 2 * other_widths - 1 + 3
    assert rows["stuck", ""]["not_judged"].startswith("too few bytes")
    p, value = rows["stuck", "p"], worked_out["Diffusion and confusion"][1]
    assert (p["test"], float(p["value"]), p["ideal"]) == ("diffusion", pytest.approx(value), "50.0")
    assert float(p["z"]) < -4 and (p["within_sampling_error"], p["published"]) == ("False", "")
    assert list(rows["qhfm-195", "hits_0"].values())[6:12] == [
        *("True", "8066", "True", "10000", "10000", "")
    ]


def test_the_figures_plot_what_was_measured(report, worked_out):
    figures = report.figures()
    assert list(figures["uniformity"].axes[1].lines[0].get_ydata()) == worked_out["flips"]
    bits = "".join(map(str, figures["sensitivity-2-sha256"].axes[0].lines[0].get_ydata()))
    assert int(bits, 2).to_bytes(32) == hashlib.sha256(MESSAGE).digest()
    band = figures["uniformity"].axes[1].patches[0]
    edges = band.get_patch_transform().transform(band.get_path().vertices)[:, 1]
    assert edges.max() - 200 == pytest.approx(2 * report["stuck"].uniformity["delta_t"].ideal)
    original, flipped = (axes.lines for axes in figures["sensitivity"].axes[:2])
    differing = original[0].get_xdata()[original[0].get_ydata() != flipped[0].get_ydata()]
    assert list(flipped[1].get_xdata()) == list(differing)
    changed, zeros = (axes.lines[0].get_ydata()[-1] for axes in figures["by_length"].axes)
    assert (changed, zeros) == pytest.approx((37.5, 25.3), abs=1.5)


@pytest.mark.parametrize("style", ["default", "dark_background"])
def test_every_line_shows_on_the_styles_background(report, style):
    from matplotlib import colors
    from matplotlib.style import context

    sweep = analysis.sweep({"digits": [3, 8]}, "qhfm-120", draws=20, tests="paper")
    with context(style):
        figures = [*report.figures().values(), sweep.figure()]
    pairs = [
        (colors.to_rgb(line.get_color()), axes.get_facecolor()[:3])
        for axes in (axes for figure in figures for axes in figure.axes)
        for line in axes.lines
    ]
    assert len(pairs) > 20 and min(math.dist(*pair) for pair in pairs) > 0.2


def test_a_figure_pickles_as_matplotlibs_own(report):
    data = pickle.dumps(report.figures()["uniformity"])
    assert b"qhfm_rs" not in data and len(pickle.loads(data).axes) == 2


def test_json_and_html_tell_how_to_repeat_the_run(papers):
    data, page = json.loads(json.dumps(papers.to_dict())), papers.to_html()
    fingerprint = hashlib.sha256((2 * len(MESSAGE)).to_bytes(8) + MESSAGE * 2).hexdigest()
    assert (data["version"], data["corpus_sha256"]) == (qhfm.__version__, fingerprint)
    assert data["results"][1]["parameters"]["theta0"] == 0.5 and "Zhou" in data["citation"]
    for part in [qhfm.__version__, fingerprint, "10,000 draws with seed 0", "Songfeng Lu"]:
        assert part in page
    parsed = Page(page)
    assert next(iter(parsed.tables)) == "Summary"
    assert (parsed.classes["FAIL"], parsed.classes["pass"]) == ("verdict outside", "verdict")
    assert page.count('src="data:image/png;base64,') == page.count("src=") == 7


NAMES = ["=1+1", '<script>$\\bad$ & 50% #_{}~^|"', "[é--λ 漢]\n\x1b\udcff", "_" + "w" * 90]


@pytest.fixture(scope="module")
def hostile():
    return analysis.analyze([analysis.Hash(stuck, name=name) for name in NAMES], draws=60)


@pytest.mark.filterwarnings("ignore:Glyph")
def test_names_stay_text(hostile):
    shown = [*NAMES[:2], "[é--λ 漢]\\n\\x1b\\udcff", NAMES[3]]
    assert [row[0] for row in Page(hostile.to_html()).tables["Summary"][1:]] == shown
    in_csv = dict.fromkeys(row["hash"] for row in csv.DictReader(io.StringIO(hostile.to_csv())))
    assert list(in_csv) == ["'=1+1", *shown[1:]]
    assert "\x1b" not in hostile.to_text() and "\n" not in repr(hostile)
    assert "| \\<script\\>\\$\\\\bad\\$ \\& 50%" in hostile.to_markdown()
    figures = hostile.figures()
    assert all(re.fullmatch(r"[\w-]+", key, re.ASCII) for key in figures)
    drawn = ElementTree.fromstring(render(figures["by_length"], "svg")).itertext()
    assert set(shown) <= {text.strip() for text in drawn}


@pytest.mark.parametrize("packages", ["booktabs", "booktabs,graphicx"])
@pytest.mark.host_only
def test_the_latex_compiles(hostile, packages):
    require_latex()
    require(shutil.which("pdftotext"), "pdftotext")
    Path("tables.tex").write_text(hostile.to_latex(), "ascii")
    Path("paper.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{{packages}}}\begin{{document}}"
        r"\input{tables}\end{document}"
    )
    done = subprocess.run(["pdflatex", "-halt-on-error", "paper"], input=b"", capture_output=True)
    assert done.returncode == 0 and b"Overfull" not in done.stdout, done.stdout.decode()
    text = subprocess.check_output(["pdftotext", "paper.pdf", "-"]).decode()
    assert "Table 4: Collisions" in text
    # Without graphicx, the longest name pushes the others off the page.
    assert "<script>$\\bad$ & 50% #" in text or packages == "booktabs"


PROBE = """<iframe style="width: WIDTHpx; height: 800px; border: 0" src="report.html" onload="
  const page = this.contentDocument, edge = page.documentElement.clientWidth;
  const cells = [...page.querySelectorAll('.verdict, .outside')]
    .map(cell => cell.getBoundingClientRect());
  document.title = JSON.stringify([
    cells.length,
    cells.filter(box => !box.width || box.left < 0 || box.right > edge).length,
    page.defaultView.getComputedStyle(page.querySelector('td.digest')).fontFamily]);
"></iframe>"""


@pytest.mark.filterwarnings("ignore:Glyph")
@pytest.mark.parametrize("width", [390, 980, 1145])
@pytest.mark.host_only
def test_no_verdict_is_off_screen(hostile, width):
    # A snap, as Ubuntu's is, can't see the tests' folder.
    require("/snap/" not in (shutil.which("chromium") or "/snap/"), "a chromium that is no snap")
    Path("report.html").write_text(hostile.to_html(), "utf-8")
    # A frame, since a headless window is never narrower than 500 px.
    Path("probe.html").write_text(PROBE.replace("WIDTH", str(width)))
    flags = ["--headless", "--no-sandbox", "--allow-file-access-from-files", "--dump-dom"]
    offline = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
    command = ["chromium", *flags, *offline, "--user-data-dir=profile", "probe.html"]
    dom = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    verdicts, off_screen, font = json.loads(re.search("<title>(.*)</title>", dom)[1])
    assert verdicts > 100 and off_screen == 0 and "monospace" in font


def test_every_format_says_what_the_test_named_collisions_is_not():
    report = analysis.analyze(["md5"], draws=20, tests="collisions")
    sweep = analysis.sweep({"digits": [8]}, "qhfm-120", draws=20, tests="collisions")
    texts = [report.to_html(), *map(report.latex_tables().get, ["summary", "collisions"])]
    for result in (report, sweep):
        forms = result.to_text, result.to_csv, result.to_latex, result.to_markdown
        texts += [*(form() for form in forms), result._repr_html_(), str(result.to_dict())]
    for text in texts:
        assert re.search("only compares the bytes.*run qhfm collide", " ".join(text.split()))
    rows = report.to_csv().splitlines()
    assert all(("qhfm collide" in row) == (",collisions," in row) for row in rows)
