import gzip
import json
import tracemalloc
from pathlib import Path

import pytest
from qhfm_rs import analysis
from qhfm_rs.analysis import _corpus
from support import cli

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
}
SAVED_AS = {
    "plain": str.encode,
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n \n\n")).encode(),
    "mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16BE": lambda text: text.encode("utf-16-be"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzipped UTF-16": lambda text: gzip.compress(text.encode("utf-16")),
}


def read(content, name="corpus"):
    Path(name).write_bytes(content)
    return [message.decode() for message in _corpus.messages(name, 0, progress=False)]


@pytest.mark.parametrize("saved_as", SAVED_AS)
@pytest.mark.parametrize("kind", FORMATS)
def test_every_form_gives_the_same_messages(kind, saved_as):
    assert read(SAVED_AS[saved_as](FORMATS[kind])) == TEXTS


GOOD = JSON_LINES.encode()
BROKEN = {
    "cut record": (GOOD + b'\n{"abstract": "cut\n' + GOOD, "line 5: not valid JSON"),
    "no abstract": (GOOD + b'{"id": 1}\n', 'line 4: .*"abstract"'),
    "null": (GOOD + b'{"abstract": null}\n', 'line 4: .*"abstract"'),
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
    "zip": (b"PK\x03\x04....", "unpack it first"),
}


@pytest.mark.parametrize("kind", BROKEN)
def test_what_is_broken_is_named(kind):
    content, cause = BROKEN[kind]
    with pytest.raises(ValueError, match=f"^corpus: .*{cause}"):
        read(content)


def test_a_broken_first_record_is_not_taken_for_text():
    with pytest.raises(ValueError, match="line 1: not valid JSON"):
        read(GOOD[5:], "cut.jsonl")


@pytest.mark.parametrize(("start", "separator", "end"), [("", "\n", ""), ("[", ",", "]")])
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
    Path("corpus").write_bytes(GOOD)
    assert b"is the input" in cli("analyze", "--corpus", "corpus", "--html", "corpus").stderr
    assert Path("corpus").read_bytes() == GOOD
