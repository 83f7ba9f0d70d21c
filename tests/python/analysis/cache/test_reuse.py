"""What a run says of the digests that it takes, and how it takes those of earlier releases."""

import hashlib
import json
import re
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from caches import CRC, FEW, complaints, rows
from qhfm_rs import analysis
from qhfm_rs.analysis import Hash
from support import FIXTURES, cli

FEW_OPTIONS = ["--draws=40", "--seed=7", "--tests=paper", "--json"]


def test_each_function_gets_one_line_with_its_count(caplog):
    seen = [set(), set()]
    hashes = [Hash(lambda data, s=s: s.add(data) or hashlib.md5(data), bits=128) for s in seen]
    first = analysis.analyze(hashes, cache="c", **FEW)
    every = len(seen[0])
    assert not caplog.text
    seen[0].clear(), seen[1].clear()
    assert analysis.analyze(hashes, cache="c", **FEW) == first
    for name, message in zip(["<lambda>", "<lambda> (2)"], caplog.messages, strict=True):
        assert message.startswith(f"{every - len(seen[0])} digests of {name} come from the cache c")
        assert "code and data, its files" in message and f"sample of {len(seen[0])} " in message
        assert "start afresh: delete the cache" in message


def test_a_sweep_gets_one_line_and_standard_output_is_as_without_a_cache():
    Path("h.py").write_text("import hashlib\nmake = lambda k: lambda d: hashlib.md5(d + bytes(k))")
    command = ["sweep", "-a", "h.py:make", "--vary=k=1,2,3", *FEW_OPTIONS]
    first, second = (cli(*command, "--cache=c") for _ in range(2))
    assert first.stdout == second.stdout == cli(*command).stdout and not first.stderr
    told = re.fullmatch(
        rb"qhfm: warning: (\d+) digests of make .* sample of (\d+) .*\n", second.stderr
    )
    assert int(told[1]) + int(told[2]) == len(rows())


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_cache_in_a_released_format_serves_every_digest(version, caplog):
    Path("c").write_bytes((FIXTURES / f"v{version}.cache").read_bytes())
    before = rows()
    with ThreadPoolExecutor() as refusing:
        pass
    for is_first in (True, False):
        caplog.clear()
        report = analysis.analyze(CRC, cache="c", executor=refusing, **FEW)
        assert report == analysis.analyze(CRC, **FEW)
        assert ("earlier release" in caplog.text) == (is_first and version < 3)
    assert (rows(), rows("PRAGMA user_version")) == (before, [(3,)])
    with pytest.raises(RuntimeError, match="after shutdown"):
        analysis.analyze(CRC, cache="empty", executor=refusing, **FEW)


# As it was when the release of version 1 made the fixture from it, and from hashlib:md5.
RELEASED = """
import hashlib
RARE = [b""]
def mine(data):
    return hashlib.sha1(data + RARE[0] * (sum(data) % 31 == 0))
"""


@pytest.mark.parametrize("name", ["hashlib:md5", "mine.py:mine"])
def test_the_command_finds_what_it_stored_in_version_1(name):
    Path("c").write_bytes((FIXTURES / "v1-command.cache").read_bytes())
    Path("mine.py").write_text(RELEASED)
    before, command = rows(), ["analyze", "-a", name, *FEW_OPTIONS]
    done = cli(*command, "--cache=c")
    assert done.stdout == cli(*command).stdout and b"earlier release" in done.stderr
    assert rows() == before
    if name.startswith("mine"):  # From now on it is held to today's rule.
        Path("mine.py").write_text(RELEASED.replace('[b""]', '[b"x"]'))
        edited = cli(*command, "--cache=c")
        assert edited.stdout == cli(*command).stdout != done.stdout
        assert b"mine.py has changed" in edited.stderr


def test_a_shelf_of_version_1_goes_to_one_function_only():
    """It has no name, so it would do for every point of a sweep."""
    Path("c").write_bytes((FIXTURES / "v1.cache").read_bytes())
    before = len(rows())
    analysis.sweep({"k": [0, 1]}, lambda k: CRC, cache="c", **FEW)
    assert len(rows()) == 2 * before


def test_a_function_of_walks_from_version_2():
    """The fixture is from commit 4a8ebe9, whose rule looked into ring, coin and Steps."""
    source = (FIXTURES / "v2-walks.txt").read_bytes()
    command, stored = ["analyze", "-a", "walks.py:mine", *FEW_OPTIONS], FIXTURES / "v2-walks.cache"

    def told(source):
        Path("walks.py").write_bytes(source)
        done = cli(*command, "--cache=c")
        assert done.stdout == expected
        return done.stderr.decode().splitlines()

    Path("walks.py").write_bytes(source)
    expected = cli(*command).stdout
    Path("c").write_bytes(stored.read_bytes())
    before, (adopted, reused), (again,) = rows(), told(source), told(source)
    assert "adopted for mine" in adopted and "code and data" not in reused
    assert "code and data" in again and rows() == before
    Path("c").write_bytes(stored.read_bytes())
    assert told(source + b"#") == [
        "qhfm: warning: the cache c is not used for mine: walks.py has changed"
    ]


def age_to_version_2():
    """Its origins differ only in their rule, and in having no version."""
    for shelf, text in rows("SELECT shelf, origin FROM origins"):
        origin = {**json.loads(text), "contents": {}}
        del origin["version"]
        text = json.dumps(origin).encode()
        crc = zlib.crc32(b"%d " % shelf + text)
        rows(f"UPDATE origins SET origin = x'{text.hex()}', crc = {crc} WHERE shelf = {shelf}")
    rows("PRAGMA user_version = 2")


def confusing(rare, name="mine"):
    """The message M is neither awkward nor in the sample."""
    return Hash(lambda data: hashlib.md5(b"" if data == rare else data), name=name)


def passes(function):
    report = analysis.analyze(function, cache="c", draws=2, tests="lookalikes")
    return report.results[0].passed["lookalikes"]


def test_an_old_shelf_needs_its_name_and_is_adopted_once(caplog):
    assert passes(confusing(None))
    age_to_version_2()
    assert not passes(confusing(b"M", name="other")) and "adopted" not in caplog.text
    assert passes(confusing(None)) and not passes(confusing(b"M"))
    assert caplog.text.count("adopted") == 1


@pytest.mark.parametrize("rare", [None, b"M"])
def test_of_two_old_shelves_that_differ_only_the_right_one_is_adopted(rare):
    assert passes(confusing(None)) and not passes(confusing(b"M"))
    age_to_version_2()
    assert passes(confusing(rare)) == (rare is None)


def test_an_adopted_shelf_keeps_the_files_that_only_it_has_read(caplog):
    def mine(data):
        return hashlib.md5(Path("k").read_bytes() if data == b"M" else data)

    Path("k").write_bytes(b"M")
    assert passes(mine)
    age_to_version_2()
    assert passes(mine)
    Path("k").write_bytes(b"")
    assert not passes(mine) and complaints(caplog.messages)[-1].endswith("k has changed")
