import bz2
import csv
import gzip
import io
import json
import lzma
import tracemalloc
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from qhfm_rs import analysis
from qhfm_rs.analysis import _corpora
from support import cli, dribble, posix_only

TEXTS = ["[1] First, with {braces}.", "  Zweite Größe \u2028 \U0001f600", '"third"']
RECORDS = [
    {"id": index, "abstract": text, "versions": [{"v": 1}]} for index, text in enumerate(TEXTS)
]
JSON_LINES = "".join(json.dumps(record, ensure_ascii=False) + "\n" for record in RECORDS)
FORMATS = {
    "lines": "\n".join(TEXTS),
    "JSON Lines": JSON_LINES,
    "array": json.dumps(RECORDS),
    "indented array": json.dumps(RECORDS, indent=2),
    "strings": json.dumps(TEXTS),
    "indented strings": json.dumps([None, *TEXTS, ""], indent=2),
    "text key": "".join(json.dumps({"Text": text}) + "\n" for text in TEXTS),
    "CSV": pd.DataFrame(RECORDS).to_csv(lineterminator="\n"),
    "semicolons": pd.DataFrame(RECORDS).to_csv(sep=";", index=False, lineterminator="\n"),
    "TSV": pd.DataFrame({"TEXT": TEXTS}).to_csv(sep="\t", lineterminator="\n"),
    "one column": pd.DataFrame({"abstract": TEXTS}).to_csv(index=False, lineterminator="\n"),
}


def zipped(members):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as writer:
        for name, content in members.items():
            writer.writestr(name, content)
    return archive.getvalue()


SAVED_AS = {
    "plain": str.encode,
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n \n\n")).encode(),
    "mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16BE": lambda text: text.encode("utf-16-be"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzipped UTF-16": lambda text: gzip.compress(text.encode("utf-16")),
    "bz2 in two streams": lambda text: b"".join(map(bz2.compress, text.encode().partition(b"ir"))),
    "padded xz": lambda text: lzma.compress(text.encode()) + bytes(8),
    "zip from a Mac": lambda text: zipped({"d/": "", "d/data": text, "__MACOSX/d/._data": "x"}),
    "gzip in a zip": lambda text: zipped({"README": "x", "data.gz": gzip.compress(text.encode())}),
}


def read(content, name="corpus", **reading):
    Path(name).write_bytes(content)
    corpus = _corpora.Corpus(name, _corpora.Reading(**reading), 0, progress=False)
    return [message.decode() for message in corpus]


@pytest.mark.parametrize("saved_as", SAVED_AS)
@pytest.mark.parametrize("kind", FORMATS)
def test_every_form_gives_the_same_messages(kind, saved_as):
    assert read(SAVED_AS[saved_as](FORMATS[kind])) == TEXTS


GOOD = JSON_LINES.encode()
BROKEN = {
    "cut record": (GOOD + b'\n{"abstract": "cut\n' + GOOD, "line 5: not valid JSON"),
    "no abstract": (GOOD + b'{"id": 1}\n', 'line 4: .*"abstract"'),
    "number": (GOOD + b'{"abstract": 7}\n', 'line 4: .*"abstract" holds no text'),
    "neither key": (b'{"id": 1, "Body": "a"}', "line 1: .*only 'id', 'Body'.*--field"),
    "neither column": (b"id,body\n1,a\n2,text\n", "line 1: .*only 'id', 'body'.*--field"),
    "a line in a cell": (b'id,body\n1,"a\nAbstract\nb"\n2,c', "line 1: .*only 'id', 'body'"),
    "two columns": (b"text,id,text\na,1,b\n", "line 1: 2 fields are named 'text'"),
    "open quote": (b'id,text\n1,"a\nb"\n2,"c\nd\n', "line 4: a quote is open"),
    "stray quote": (b'id,text\n1,"a" b\n', "line 2: a quote is open or out of place"),
    "long row": (b"id,text\n1,a\n2,b, c\n", "line 3: .*2 cells and this row has 3"),
    "short row": (b"text,id\na,1\nb\n", "line 3: .*2 cells and this row has 1"),
    "endless cell": (b'id,text\n1,"' + b"x\n" * (1 << 20), "line 2: longer than"),
    "Latin-1 cell": (b"id,text\n1,caf\xe9\n", "line 2: .*--encoding"),
    "deep": (GOOD + b"[" * 200_000, "line 4: not valid JSON"),
    "Latin-1 record": (GOOD + b'{"abstract": "caf\xe9"}', "line 4: not valid UTF-8"),
    "cut array": (b'[\n{"abstract": "a"},\n{"abstract": "b"}', "line 3: .*cut short"),
    "after the array": (b'[{"abstract": "a"}]\nmore', "line 2: .*after the end"),
    "Latin-1 line": (b"one\ncaf\xe9\n", "line 2: not valid UTF-8"),
    "cut UTF-16": ("one\ntwo".encode("utf-16")[:-1], "line 2: not valid"),
    "binary": (b"\x7fELF\0\0", "line 1: .*not a text file"),
    "long line": (b"one\n" + b"x" * (3 << 20), "line 2: longer than"),
    "long record": (GOOD + b'{"abstract": "' + b"x" * (3 << 20), "line 4: .*longer than"),
    "cut gzip": (gzip.compress(GOOD)[:-9], "gzip data is damaged"),
    "cut zip": (zipped({"a": GOOD})[:-9], "zip data is damaged"),
    "two files": (zipped({"a.csv": "", "b.csv": ""}), "'a.csv', 'b.csv': name one data file"),
    "workbook": (zipped({"[Content_Types].xml": ""}), "save it as CSV"),
    "cut xz": (lzma.compress(GOOD)[:-9], "xz data is damaged"),
    "second bz2 stream": (bz2.compress(GOOD) + b"?" + bz2.compress(GOOD), "bz2 data is damaged"),
    "zstd": (b"\x28\xb5\x2f\xfd....", "unpack it first"),
}


@pytest.mark.parametrize("kind", BROKEN)
def test_what_is_broken_is_named(kind):
    content, cause = BROKEN[kind]
    with pytest.raises(ValueError, match=f"^corpus: .*{cause}"):
        read(content)


def test_a_line_inside_a_cell_is_not_taken_for_the_header():
    with pytest.raises(ValueError, match="only 'id', 'body'"):
        read(BROKEN["a line in a cell"][0], "named.csv")


def test_a_broken_first_record_is_not_taken_for_text():
    with pytest.raises(ValueError, match="line 1: not valid JSON"):
        read(GOOD[5:], "cut.jsonl")


TABLES = {
    "line ends in a cell": b'id,abstract\r\n1,"a\r\nb"\r\n2,"c, d"\r\n',
    "old Mac": b'id,abstract\r1,"a\rb"\r2,"c, d"\r',
    "a padded title": b'Abstract,,\n,,\nid,Abstract,year\n1,"a\nb",2\n,,\n2,"c, d",2\n',
    "a title with a comma": b'Papers, 2026\n\nid;abstract\n1;"a\nb"\n2;c, d\n',
    "Excel's hint": b'sep=|\nid|abstract\n1|"a\nb"\n2|c, d\n',
    "both fields": b'text,ABSTRACT \nx,"a\nb"\ny,"c, d"\n',
    "spaces after commas": b'id, abstract\n1, "a\nb"\n2, "c, d"\n',
    "one column with bare commas": b'abstract\n"a\nb"\nc, d\n',
    "two files joined": b'id,text\n1,"a\nb"\n\xef\xbb\xbfid,text\n2,"c, d"',
}


@pytest.mark.parametrize("name", ["corpus", "corpus.CSV"])
@pytest.mark.parametrize("kind", TABLES)
def test_tables_as_spreadsheets_save_them(kind, name):
    assert read(TABLES[kind], name) == ["a\nb", "c, d"]


@pytest.mark.parametrize(
    "text",
    [
        "images, text, and sound\nno comma here\nnor here",
        "Hello, world\nGoodbye, world",
        '["a quote"] and more\nnext',
        "{x} is a set\nnext",
        "first\ntext\nlast",
    ],
)
def test_prose_is_not_taken_for_a_table_or_json(text):
    assert read(text.encode()) == text.split("\n")


def test_format_field_and_encoding():
    table = "id;Résumé;text\n1;café;other\n".encode("cp1252")
    assert read(table, field="résumé", encoding="cp1252") == ["café"]
    assert read(table, "a.csv", format="lines", encoding="cp1252")[1] == "1;café;other"
    assert read(b"text\na\n", "a.txt") == ["text", "a"]
    assert read(b"text\na\n", "a.txt", format="csv") == ["a"]
    assert read(b"a,text\ttext\n1,2\t3\n", format="tsv") == ["3"]
    assert read("text\né\n".encode("utf-8-sig"), encoding="cp1252") == ["é"]
    assert read(GOOD, field="ABSTRACT") == TEXTS
    for reading, cause in [
        ({"format": "xml"}, "format must be"),
        ({"encoding": "klingon"}, "unknown encoding"),
        ({"format": "lines", "field": "text"}, "no fields"),
        ({"field": "title"}, 'no field "title"'),
    ]:
        with pytest.raises(ValueError, match=cause):
            read(GOOD, **reading)
    with pytest.raises(ValueError, match="only with a corpus file"):
        analysis.analyze("md5", corpus=["a"], field="text")


def test_a_cell_may_be_longer_than_the_csv_modules_limit_which_stays():
    limit = csv.field_size_limit()
    assert read(b"id,text\n1," + b"x" * 500_000) == ["x" * 500_000]
    assert csv.field_size_limit() == limit


def test_every_form_gives_the_same_report_and_counts_what_it_skips():
    frame = pd.DataFrame({"id": range(5), "abstract": ["a\nb", None, "c", "", "d"]})
    forms = {
        "a.csv.xz": frame.to_csv,
        "b.zip": lambda name: frame.to_csv(name, sep="\t", encoding="utf-16"),
        "c.csv": lambda name: frame["abstract"].to_csv(name, index=False),
        "d.jsonl.bz2": lambda name: frame.to_json(name, orient="records", lines=True),
        "e.json": lambda name: frame["abstract"].to_json(name, orient="records"),
    }
    expected = analysis.analyze("md5", corpus=frame["abstract"], draws=30)
    assert (expected.corpus_size, expected.skipped) == (3, 2)
    assert "Empty or null texts skipped: 2." in " ".join(expected.to_text().split())
    for name, save in forms.items():
        save(name)
        report = analysis.analyze("md5", corpus=name, draws=30)
        found = json.dumps(report.to_dict()).replace(name, expected.corpus)
        assert found == json.dumps(expected.to_dict())


@posix_only
@pytest.mark.parametrize("kind", ["indented array", "CSV"])
@pytest.mark.parametrize("saved_as", ["plain", "gzipped UTF-16", "zip from a Mac"])
def test_the_guess_does_not_depend_on_how_standard_input_arrives(kind, saved_as):
    data = SAVED_AS[saved_as](FORMATS[kind])
    arguments = ["analyze", "-a", "md5", "--draws=9", "--json", "--corpus", "-"]
    status, output = dribble(arguments, [data[:1], data[1:3], data[3:]])
    report = json.loads(output)
    assert (status, report["corpus"], report["corpus_size"]) == (0, "standard input", 3)


@pytest.mark.parametrize(
    ("start", "separator", "end"), [("", "\n", ""), ("[", ",", "]"), ("id,text\n0,", "\n1,", "")]
)
@pytest.mark.host_only
def test_memory_does_not_follow_the_file(start, separator, end):
    records = (json.dumps({"abstract": f"{index} " * 200}) for index in range(50_000))
    size = Path("large").write_text(start + separator.join(records) + end)
    tracemalloc.start()
    try:
        report = analysis.analyze("sha256", corpus="large", draws=20)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert report.corpus_size == 50_000 and peak < size / 5


def test_the_command_reports_a_bad_corpus_in_one_line():
    Path("empty").touch()
    for name, cause in [("missing", b"missing: "), ("empty", b"no messages")]:
        done = cli("analyze", "--corpus", name)
        assert (done.returncode, done.stderr.count(b"\n")) == (1, 1) and cause in done.stderr
