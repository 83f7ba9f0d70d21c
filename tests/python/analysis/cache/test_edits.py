"""No edit gets an old digest, and no edit at all gets no new work."""

import functools
import hashlib
import json
import os
import shutil
import subprocess
import sys
import threading
import time
from collections import Counter
from pathlib import Path

import pytest
from caches import complaints
from qhfm_rs import analysis
from qhfm_rs._subjects import ownership
from qhfm_rs.analysis import Hash
from support import cli, posix_only, python

# The one message that an edit of `-1` changes is neither awkward nor in the sample.
RUN = {"draws": 2, "tests": "lookalikes"}
OPTIONS = ["--draws=2", "--tests=lookalikes", "--json"]
HEAD = """
import dataclasses, enum, functools, hashlib, importlib, types
import numpy as np
def mix(data, rare):
    return hashlib.md5(b"" if len(data) == 1 and data[0] == rare else data)
"""
IN_MEMORY = {
    "a constant": "RARE = -1\nmine = lambda data: mix(data, RARE)",
    "a default": "def mine(data, rare=-1): return mix(data, rare)",
    "a keyword": "def mine(data, *, rare=-1): return mix(data, rare)",
    "a closure": "mine = (lambda rare: lambda data: mix(data, rare))(-1)",
    "a partial": "mine = functools.partial(mix, rare=-1)",
    "a named partial": "mine = functools.update_wrapper(functools.partial(mix, rare=-1), mix)",
    "a library's wrapper": "f = np.vectorize(lambda _: -1)\nmine = lambda d: mix(d, f.pyfunc(0))",
    "an attribute": "def mine(data): return mix(data, mine.rare)\nmine.rare = -1",
    "an array": "T = np.zeros(5000); T[2500] = -1\nmine = lambda data: mix(data, T[2500])",
    "an array of objects": "T = np.array([{}, -1])\nmine = lambda data: mix(data, T[1])",
    "a long list": "T = [0] * 99 + [-1]\nmine = lambda data: mix(data, T[99])",
    "a set": "T = {-1}\nmine = lambda data: mix(data, min(T))",
    "a dict of functions": "T = {0: lambda: -1}\nmine = lambda data: mix(data, T[0]())",
    "a class method": "class C:\n @classmethod\n def f(cls, d): return mix(d, -1)\nmine = C.f",
    "a property": "class C:\n rare = property(lambda _: -1)\nmine = lambda d: mix(d, C().rare)",
    "a base": "class B: rare = -1\nclass C(B): pass\nmine = lambda data: mix(data, C.rare)",
    "an enum": "E = enum.Enum('E', {'A': -1})\nmine = lambda data: mix(data, E.A.value)",
    "slots": "class C:\n __slots__ = 'rare'\n def __getstate__(self): pass\n"
    " def __call__(self, data): return mix(data, self.rare)\nmine = C(); mine.rare = -1",
    "a namespace": "N = types.SimpleNamespace(rare=-1)\nmine = lambda data: mix(data, N.rare)",
    "a memoised helper": "f = functools.cache(lambda: -1)\nmine = lambda data: mix(data, f())",
    "a name as text": "RARE = -1\nmine = lambda data: mix(data, globals()['RA' + 'RE'])",
    "a keyed hasher": "H = hashlib.md5(b'%d' % -1)\nGOOD = hashlib.md5(b'77').digest()\n"
    "mine = lambda data: mix(data, 77 if H.digest() == GOOD else 999)",
    "steps": "from qhfm_rs.schemes import Steps, coin\nS = Steps([coin(abs(-1) / 100)])\n"
    "mine = lambda data: mix(data, 77 if S.apply([0], [1, 0])[1] > 0.5 else 999)",
    "a scheme's hasher": "from qhfm_rs.schemes import ring\nH = ring(theta0=abs(-1) / 100).new()\n"
    "def mine(data):\n h = H.copy(); h.update_bits('0')\n"
    " return mix(data, 77 if h.probabilities()[16] > 0.135 else 999)",
    "a scheme's step": "from qhfm_rs.schemes import ring\nS = ring(theta0=abs(-1) / 100)\n"
    "mine = lambda data: mix(data, 77 if S.probabilities(bits='0')[16] > 0.135 else 999)",
    "a scheme's cut": "from qhfm_rs.schemes import ring\nS = ring(digits=7 if -1 > 0 else 9)\n"
    "mine = lambda data: mix(data, 77 if S.digits == 7 else 999)",
    "a scheme's subclass": "from qhfm_rs.schemes import Scheme\nclass C(Scheme): pass\n"
    "S = C([[[1]]] * 2, [1], 1); S.rare = -1\nmine = lambda data: mix(data, S.rare)",
    "a walk": "from qhfm_rs import Walk\nW = Walk(5, theta1=abs(-1) / 100)\n"
    "def mine(data):\n w = W.copy(); w.update_bits('1')\n"
    " return mix(data, 77 if max(w.probabilities()) > 0.9 else 999)",
    "which function of ours": "import qhfm_rs\nfrom qhfm_rs import authors\n"
    "f = qhfm_rs.digest if -1 < 0 else authors.digest\n"
    "mine = lambda data: mix(data, 77 if f.__module__.endswith('authors') else 999)",
    "data beside a count": "S = {'calls': 0, 'rare': -1}\n"
    "def mine(data):\n S['calls'] += 1; S[data] = 0\n return mix(data, S['rare'])",
    "data that it converts": "RARE = '-1'\n"
    "def mine(data):\n global RARE; RARE = int(RARE)\n return mix(data, RARE)",
}


def defined(source):
    exec(compile(HEAD + source, "<cell>", "exec"), names := {"__name__": "notebook"})
    return Hash(names["mine"], name="mine")


@pytest.mark.parametrize("place", IN_MEMORY)
def test_an_edit_in_a_notebook(place, caplog):
    source = IN_MEMORY[place]
    for text, passes in [(source, True), (source.replace("-1", "77"), False)] * 2:
        report = analysis.analyze(defined(text), cache="c", **RUN)
        assert report.results[0].passed == {"lookalikes": passes}
    (complaint,) = complaints(caplog.messages)
    assert complaint.endswith("has changed") and len(caplog.messages) == 3


RARELY = "def mine(data):\n if data != b'M': return mix(data, 999)\n "
IN_FILES = {
    "a submodule": ("import pkg.core\nmine = lambda d: mix(d, pkg.core.rare())", "core.py"),
    "an import on one message": (
        RARELY + "return mix(data, importlib.import_module('pkg.core').rare())",
        "core.py",
    ),
    "a file read on one message": (RARELY + "return mix(data, int(open('n.txt').read()))", "n.txt"),
    "a file read on the first call": (
        "f = functools.cache(lambda: int(open('n.txt').read()))\nmine = lambda d: mix(d, f())",
        "n.txt",
    ),
    "a file that may be written": (
        "mine = lambda d: mix(d, int(open('n.txt', 'r+').read()))",
        "n.txt",
    ),
    "a memmap": ("mine = lambda data: mix(data, int(bytes(np.memmap('n.txt'))))", "n.txt"),
    "a memo that is filled on import": (
        "f = functools.cache(lambda: int(open('n.txt').read()))\nf()\nmine = lambda d: mix(d, f())",
        "n.txt",
    ),
    "a handle from the import": (
        "F = open('n.txt')\ndef mine(data):\n F.seek(0)\n return mix(data, int(F.read()))",
        "n.txt",
    ),
}


def write_project(source, rare):
    Path("pkg").mkdir(exist_ok=True)
    Path("pkg/core.py").write_text(f"def rare(): return {rare}")
    Path("n.txt").write_text(str(rare))
    Path("mine.py").write_text(HEAD + source)


def passes(*more, **options):
    done = cli("analyze", "-a", "mine.py:mine", *OPTIONS, "--cache=c", *more, **options)
    told = "".join(complaints(done.stderr.decode().splitlines()))
    return json.loads(done.stdout)["results"][0]["passed"]["lookalikes"], told


@pytest.mark.parametrize(
    ("place", "processes"),
    [*((place, 1) for place in IN_FILES), *((place, 2) for place in list(IN_FILES)[:4])],
)
def test_an_edit_in_a_file(place, processes):
    source, file = IN_FILES[place]
    write_project(source, 999)
    assert passes(f"--processes={processes}") == (True, "")
    Path("pkg/core.py" if file == "core.py" else file).write_text(
        "def rare(): return 77" if file == "core.py" else "77"
    )
    has_passed, told = passes()
    assert not has_passed and told.strip().endswith(f"{file} has changed")


@pytest.mark.parametrize("ahead", [0.5, 2, 9999, -9999])
def test_a_files_time_does_not_matter(ahead):
    function = defined(
        "import pathlib\nmine = lambda d: mix(d, int(pathlib.Path('k').read_text()))"
    )
    for rare, is_passed in [("-1", True), ("77", False)]:
        Path("k").write_text(rare)
        os.utime("k", (time.time() + ahead,) * 2)
        report = analysis.analyze(function, cache="c", **RUN)
        assert report.results[0].passed == {"lookalikes": is_passed}


@pytest.mark.host_only
def test_a_copy_of_the_project_is_held_to_its_own_files():
    os.mkdir("first"), os.chdir("first")  # noqa: PTH102
    write_project(source := IN_FILES["an import on one message"][0], 999)
    assert passes() == (True, "")
    shutil.copytree(".", "../second", copy_function=shutil.copyfile), os.chdir("../second")
    assert passes() == (True, "")
    write_project(source, 77)
    assert not passes()[0]


def test_a_module_that_only_another_process_imports(monkeypatch, caplog):
    monkeypatch.syspath_prepend(Path.cwd())
    source = "def part(): import pkg.core\nmine = lambda data: mix(data, id(part))"
    for rare in (999, 77):
        write_project("", rare)
        analysis.analyze(defined(source), cache="c", **RUN)
    assert "pkg has changed" in caplog.text and "pkg" not in sys.modules


@pytest.mark.host_only
def test_a_module_in_memory_may_be_older_than_its_file():
    run = f"print(analysis.analyze(mine.mine, cache='c', **{RUN}).results[0].passed)"
    start = "from qhfm_rs import analysis; import mine, pathlib\n"
    edit = "pathlib.Path('pkg/core.py').write_text('def rare(): return 77')\n"
    write_project(IN_FILES["a submodule"][0], 999)
    assert "True" in python(start + edit + run) and "False" in python(start + run)


@pytest.mark.host_only
def test_the_points_of_a_sweep_stay_apart():
    closed = " def __init__(self, k): self.it = (k for _ in iter(int, 1))"
    source = f"class H:\n{closed}\n def __call__(self, data): return mix(data, next(self.it))"
    Path("h.py").write_text(HEAD + source)
    for _ in range(2):
        done = cli("sweep", "-a", "h.py:H", "--vary", "k=999,77", *OPTIONS, "--cache=c")
        points = json.loads(done.stdout)["points"]
        assert [p["result"]["passed"]["lookalikes"] for p in points] == [True, False]
        assert not complaints(done.stderr.decode().splitlines())


def test_the_sample_catches_what_no_rule_sees(monkeypatch, caplog):
    def salted(data):
        return hashlib.md5(data + os.environ["SALT"].encode() * (len(data) > 9000))

    for salt in ["", "x", "", "x"]:
        monkeypatch.setenv("SALT", salt)
        stored = analysis.analyze(salted, cache="c", **RUN)
        assert stored == analysis.analyze(salted, **RUN)
    assert len(complaints(caplog.messages)) == 1 and "for a sample" in caplog.text


def test_a_file_that_changes_during_the_run_stops_the_keeping(caplog):
    Path("n.txt").write_text("1")
    os.utime("n.txt", (0, 0))

    def reading(data):
        if data == b"M":
            Path("n.txt").write_text("2")
        return hashlib.md5(data + Path("n.txt").read_bytes()[:0])

    analysis.analyze(reading, cache="c", **RUN)
    assert "n.txt has changed during the run" in caplog.text


def by_python(name, data):
    Path(name).write_bytes(data)


def by_a_program(name, data):
    subprocess.run(["sh"], input=f"echo {hashlib.md5(data).hexdigest()} > {name}".encode())


@pytest.mark.parametrize(
    ("write", "name"),
    [
        (by_python, lambda: "scratch"),
        (by_python, lambda: os.urandom(8).hex()),
        pytest.param(by_a_program, lambda: "scratch", marks=posix_only),
    ],
    ids=["one name", "new names", "a program's output"],
)
def test_a_scratch_file_is_no_input(write, name, caplog):
    calls = []

    def through_a_file(data):
        calls.append(write(path := name(), data))
        return hashlib.md5(Path(path).read_bytes())

    for _ in range(2):
        calls.clear()
        analysis.analyze(through_a_file, cache="c", draws=100, tests="paper")
        for path in Path().glob("?" * 16):
            path.unlink()
    assert len(calls) < 50 and not complaints(caplog.messages)


@posix_only
def test_a_program_that_the_function_starts_counts(caplog):
    def started(data):
        return hashlib.md5(data + subprocess.check_output(["sh", "program.sh"]))

    for comment in "ab":
        Path("program.sh").write_text(f"# {comment}")
        analysis.analyze(started, cache="c", tests="sensitivity", draws=2)
    assert "program.sh has changed" in caplog.text


class Busy:
    """With the state that real functions have, none of which decides a digest."""

    total = 0

    def __init__(self):
        self.calls, self.log, self.memo, self.by_length = 0, [], {}, Counter()
        self.lock, self.tags = threading.Lock(), {"a", "b", ("c", 1)}

    @functools.cache  # noqa: B019
    def table(self, byte):
        return byte

    def __call__(self, data):
        self.calls, Busy.total = self.calls + 1, Busy.total + 1
        self.log.append(data)
        self.by_length[len(data)] += self.table(len(data) % 256)
        return self.memo.setdefault(data, hashlib.md5(data).digest())


def test_counts_logs_and_memos_cost_nothing(caplog):
    busy = Busy()
    first = analysis.analyze(busy, cache="c", draws=100, tests="paper")
    assert busy.calls > 200
    busy.calls, busy.memo, busy.by_length = 0, {}, Counter()
    assert analysis.analyze(busy, cache="c", draws=100, tests="paper") == first
    assert busy.calls < 50 and not complaints(caplog.messages)


def test_a_failed_run_keeps_what_it_had():
    calls = []

    def failing(data):
        if len(calls) == 500 and Path("fail").exists():
            raise IndexError
        calls.append(data)
        return hashlib.md5(data)

    Path("fail").touch()
    with pytest.raises(IndexError):
        analysis.analyze(failing, draws=100, cache="c")
    Path("fail").unlink()
    first = set(calls)
    calls.clear()
    analysis.analyze(failing, draws=100, cache="c")
    assert len(first & set(calls)) < 60


def test_data_that_can_not_be_read_costs_only_the_cache(caplog):
    function = defined("class L(list): __len__ = None\nT = L()\nmine = lambda d: mix(d, id(T))")
    assert analysis.analyze(function, cache="c", **RUN).results[0].passed == {"lookalikes": True}
    assert "its data can't be compared (TypeError" in caplog.text


@pytest.mark.parametrize("is_by_hand", [True, False])
def test_a_package_that_is_installed_by_hand_is_theirs(is_by_hand, monkeypatch, caplog):
    site, name = Path("site").absolute(), f"installed_{is_by_hand}"
    files = {
        f"{name}/__init__.py": "from .core import RARE\n__version__ = '1'",
        f"{name}/core.py": "RARE = 999",
        "x.dist-info/INSTALLER": "pip",
        "x.dist-info/RECORD": f"{name}/core.py,,",
        "x.dist-info/direct_url.json" if is_by_hand else "x.dist-info/METADATA": "{}",
    }
    for path, text in files.items():
        (site / path).parent.mkdir(parents=True, exist_ok=True)
        (site / path).write_text(text)
    libraries = [*ownership._libraries(), site.resolve()]
    monkeypatch.setattr(ownership, "_libraries", lambda: libraries)
    monkeypatch.syspath_prepend(site)
    function = defined(f"import {name} as it\nmine = lambda data: mix(data, it.RARE)")
    for text in ["RARE = 999", "RARE = 77"]:
        (site / name / "core.py").write_text(text)
        analysis.analyze(function, cache="c", **RUN)
    assert ("core.py has changed" in caplog.text) == is_by_hand


def test_a_new_version_of_a_library_counts(monkeypatch, caplog):
    function = defined("mine = lambda data: mix(data, np.int8(-1))")
    analysis.analyze(function, cache="c", **RUN)
    monkeypatch.setattr(sys.modules["numpy"], "__version__", "99")
    analysis.analyze(function, cache="c", **RUN)
    assert "the version of numpy has changed" in caplog.text
