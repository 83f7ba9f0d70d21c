"""Folders, zips of texts, pandas' JSON, and guesses that deserve a word."""

import json
import mmap
import shutil
import textwrap
from collections import Counter
from pathlib import Path

import pytest
from qhfm_rs import analysis
from qhfm_rs.analysis import _corpora
from support import cli, optional

TEXTS = ["First text,\non two lines.\n", "  Zweite Größe", "third"]


def read(source, **reading):
    return [
        t.decode() for t in _corpora.Corpus(source, _corpora.Reading(**reading), 0, progress=False)
    ]


@pytest.fixture
def folder():
    files = {
        "a.txt": TEXTS[0].replace("\n", "\r\n").encode("utf-8-sig"),
        "b/0704.0001": TEXTS[1].encode("utf-16"),
        "blank.txt": b" \n",
        "licensed.txt": TEXTS[2].encode(),
        **dict.fromkeys([".DS_Store", ".git/HEAD", "README.md", "a.txt~", "__MACOSX/a"], b"\0"),
    }
    for name, content in files.items():
        Path("texts", name).parent.mkdir(parents=True, exist_ok=True)
        Path("texts", name).write_bytes(content)
    return Path("texts")


def test_one_message_a_file(folder):
    assert read(folder) == read(shutil.make_archive("texts", "zip", ".", "texts")) == TEXTS
    report = json.loads(cli("analyze", "-amd5", "--draws=9", "--json", "--corpus=texts/").stdout)
    assert (report["corpus"], report["corpus_size"], report["skipped"]) == ("texts", 3, 1)
    assert b"inside the input" in cli("analyze", "--corpus=texts", "--csv=texts/a.txt").stderr
    Path("one").mkdir()
    shutil.copy(folder / "a.txt", "one")
    single = shutil.make_archive("one", "zip", "one")
    assert (len(read(single)), read(single, format="files")) == (2, TEXTS[:1])


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("data.csv", b"text\na\n", "'data.csv': name one data file"),
        ("paper.pdf", b"%PDF\0", "'paper.pdf': holds a NUL"),
        ("old.txt", b"caf\xe9", "'old.txt': not valid UTF-8"),
        ("long.txt", b"a" * (2**20 + 1), "'long.txt': longer than"),
    ],
    ids=["table", "binary", "code page", "long"],
)
def test_a_file_that_is_no_text_is_named(folder, name, content, cause):
    (folder / name).write_bytes(content)
    with pytest.raises(ValueError, match=cause):
        read(folder)


@pytest.mark.parametrize("copies", [1, 300], ids=["small", "longer than a record"])
@pytest.mark.parametrize("indent", [None, 2])
def test_json_as_pandas_saves_it(copies, indent):
    pandas, texts = optional("pandas"), [text * copies for text in TEXTS] * copies
    frame = pandas.DataFrame({"text": "no", "7": 1.5, "Abstract": [*texts, None], "tags": "{}"})
    frame.to_json("frame.json", indent=indent)
    frame["Abstract"].to_json("series", indent=indent)
    assert read("frame.json") == read("series") == texts
    assert set(read("frame.json", field="text")) == {"no"}
    for field, cause in [("7", "holds no text, but a number"), ("title", "only 'text', '7'")]:
        with pytest.raises(ValueError, match=cause):
            read("frame.json", field=field)
    Path("cut.json").write_bytes(Path("frame.json").read_bytes().rstrip()[:-1])
    with pytest.raises(ValueError, match="not valid JSON"):
        read("cut.json")


def test_json_lines_that_start_like_a_table_stay_lines():
    Path("a.json").write_text('{"meta": {"0": "x"}, "text": "a"}\n{"meta": {}, "text": "b"}\n')
    assert read("a.json") == ["a", "b"]


PROSE = "We study a walker on a ring, with memory; its spread grows slowly with time. " * 7
LOOKS = {
    "XML": '<?xml version="1.0"?>\n<feed>\n  <summary>A text</summary>\n</feed>\n',
    "a table": "".join(f"07{index}\tA walk, {index}\t2007\n" for index in range(9)),
    "wrapped paragraphs": "\n\n".join([textwrap.fill(PROSE, 79)] * 4),
}


@pytest.mark.parametrize("kind", LOOKS)
def test_a_doubtful_guess_is_told_on_standard_error(kind):
    Path("corpus.txt").write_text(LOOKS[kind])
    guessed, told = (
        cli("sensitivity", "--corpus=corpus.txt", *more) for more in ([], ["--format=lines"])
    )
    assert f"looks like {kind}".encode() in guessed.stderr and guessed.stderr.startswith(
        b"qhfm: warning"
    )
    assert (guessed.returncode, guessed.stdout, told.stderr) == (0, told.stdout, b"")


@pytest.mark.parametrize(
    "line",
    [PROSE, "a < b, and so {}", "word{}", "line {} of a larger corpus, all of about one length"],
)
def test_plain_lines_get_no_warning(line, caplog):
    Path("corpus.txt").write_text("\n".join(line.format(index) for index in range(50)))
    assert len(read("corpus.txt")) == 50 and not caplog.records


def test_what_would_iterate_as_something_else_is_refused():
    for corpus in [{"text": TEXTS}, {"id": "text"}, mmap.mmap(-1, 9)]:
        with pytest.raises(TypeError, match=r"corpus (is a mapping|must be a path)"):
            analysis.analyze("md5", corpus=corpus)
    with pytest.raises(TypeError, match="not a mapping"):
        analysis.analyze({"md5": lambda data: data[:4]})
    assert read(Counter(TEXTS)) == read(dict.fromkeys(TEXTS)) == TEXTS
