"""What the user's code and settings do around a run."""

import json
from pathlib import Path

import pytest
from support import cli, linux_only, optional, python

WANDERER = """
import hashlib, os
os.chdir("data")
def mine(data):
    salt = open("salt", "rb").read()
    return hashlib.md5(salt + data)
def make(n):
    open("salt").close()
    return mine
def leaving(data):
    os.chdir(os.path.dirname(__file__) + "/data")
    return hashlib.md5(data)
"""
FILES = "--corpus texts --cache c --csv out --draws 9 --tests paper"


@pytest.mark.parametrize(
    "arguments",
    [
        f"analyze -a mine.py:mine -a mine.py:leaving -a other.py:md5 -a other:md5 {FILES}",
        f"analyze -a mine.py:mine {FILES} --processes 2",
        f"sweep -a mine:make --vary n=1,2 {FILES} --processes 2",
        "sensitivity -a mine.py:leaving --corpus texts --latex out",
        "collide -a mine.py:leaving out second --recipe pair.json",
    ],
)
def test_paths_mean_what_they_meant_when_typed(arguments):
    Path("data").mkdir()
    Path("data/salt").write_text("salt")
    Path("texts").write_text("a text")
    Path("other.py").write_text("from hashlib import md5")
    Path("mine.py").write_text(WANDERER.replace("md5(data)", "md5(data.lstrip(bytes(1)))"))
    recipe = {"format": "qhfm-rs collision recipe", "version": 1, "words": [[], ["0" * 8]]}
    Path("pair.json").write_text(json.dumps(recipe))
    done = cli(*arguments.split())
    assert (done.returncode, done.stderr) == (0, b"") and Path("out").exists()
    assert [path.name for path in Path("data").iterdir()] == ["salt"]


POOLED = """
import atexit, hashlib, logging, multiprocessing, os
multiprocessing.set_start_method("spawn")
print("loaded")
logging.basicConfig(level=logging.INFO, format="theirs: %(message)s")
logging.getLogger(__name__).info("hello")
if os.path.exists("break") and multiprocessing.current_process().daemon:
    raise KeyError("only once")
pools = []
atexit.register(lambda: [pool.terminate() for pool in pools])
def part(data):
    return hashlib.md5(data).digest()
def mine(data):
    pools[:] = pools or [multiprocessing.Pool(1)]
    return pools[0].apply(part, [data])
"""


@pytest.mark.parametrize("processes", [1, pytest.param(2, marks=pytest.mark.host_only)])
def test_a_function_may_start_a_pool_of_its_own(processes):
    Path("my file.v2.py").write_text(POOLED)
    options = ["--draws=9", "--tests=paper", "--json", f"--processes={processes}"]
    done = cli("analyze", "-a", "my file.v2.py:mine", "-a", "md5", *options)
    theirs, md5 = json.loads(done.stdout)["results"]
    assert theirs["flips_by_position"] == md5["flips_by_position"]
    assert b"theirs: hello" in done.stderr and b"warning" not in done.stderr.lower()


@pytest.mark.host_only
def test_a_file_that_their_pool_can_not_load_is_an_error_and_no_hang():
    Path("mine.py").write_text(POOLED)
    Path("break").touch()
    done = cli("sensitivity", "-a", "mine.py:mine")
    assert done.returncode == 1 and b"can't load it: KeyError: 'only once'" in done.stderr


KEPT_OPEN = """
import concurrent.futures, hashlib, multiprocessing, time
pool = concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
def part(data):
    return hashlib.md5(data).digest()
mine = lambda data: pool.submit(part, data).result()

# At exit, Python writes to a pipe that a broken pool's thread closes. Let that thread win.
send_bytes = multiprocessing.connection.Connection.send_bytes
def slow_at_exit(connection, data):
    time.sleep(0.5 * (multiprocessing.util.is_exiting() and not data))
    send_bytes(connection, data)
multiprocessing.connection.Connection.send_bytes = slow_at_exit
"""


@pytest.mark.host_only
@pytest.mark.parametrize("processes", [1, 2])
def test_a_pool_that_is_kept_open_as_joblibs_is_holds_up_no_worker(processes):
    Path("mine.py").write_text(KEPT_OPEN)
    done = cli(
        "analyze", "-amine.py:mine", "--draws=9", "--tests=paper", f"--processes={processes}"
    )
    assert (done.returncode, done.stderr) == (0, b"")


AT_THE_TOP = """
import concurrent.futures, hashlib, multiprocessing, sys
def square(number):
    return number**2
with concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("METHOD")) as pool:
    SALT = bytes(pool.map(square, range(4)))
mine = lambda data: hashlib.md5(SALT + data)
"""


@pytest.mark.host_only
@linux_only
def test_a_pool_at_the_top_of_the_file_works_if_forked_and_is_an_error_if_spawned():
    Path("mine.py").write_text(AT_THE_TOP.replace("METHOD", "fork"))
    assert cli("sensitivity", "-a", "mine.py:mine").returncode == 0
    for method in ["spawn", "forkserver"]:
        Path("mine.py").write_text(AT_THE_TOP.replace("METHOD", method))
        done = cli("sensitivity", "-a", "mine.py:mine")
        assert done.returncode == 1 and b"starts processes as it loads" in done.stderr


INLINE = {"MPLBACKEND": "module://matplotlib_inline.absent"}


@pytest.mark.parametrize(
    ("settings", "env"),
    [
        (b"", INLINE),
        (b"text.usetex: True\ntext.latex.preamble: \\broken\nbackend: qtagg", {}),
        (b"pdf.use14corefonts: True\nbackend: module://absent", {"MPLBACKEND": "typo"}),
    ],
)
def test_figures_take_the_users_style_and_need_no_back_end_or_tex(settings, env):
    optional("matplotlib")
    Path("matplotlibrc").write_bytes(settings + b"\nfigure.facecolor: abcdef")
    for suffix in ["svg", "pdf"] if b"pdf" in settings else ["svg"]:
        done = cli("walk", "--plot", f"out.{suffix}", env=env)
        assert done.returncode == 0 and Path(f"out.{suffix}").stat().st_size > 5000
    assert "#abcdef" in Path("out.svg").read_text("utf-8")


@pytest.mark.parametrize(
    "settings",
    [
        b"# Ren\xe9's style",
        b"figure.subplot.left: 0.95",
        b"savefig.bbox: tight\nsavefig.pad_inches: -99",
    ],
    ids=["on import", "in drawing", "in saving"],
)
def test_settings_that_break_matplotlib_are_named(settings):
    optional("matplotlib")
    Path("matplotlibrc").write_bytes(settings)
    done = cli("walk", "--plot", "out.png")
    assert done.returncode == 1 and b"check your matplotlibrc" in done.stderr
    assert not Path("out.png").exists()


def test_a_programs_settings_are_left_as_they_were():
    optional("matplotlib")
    code = """
import os
from qhfm_rs import analysis
report = analysis.analyze("md5", draws=9, tests="sensitivity")
report.figures()
import matplotlib
matplotlib.rcParams["text.usetex"] = True
print("<img" in report.to_html(), matplotlib.rcParams["text.usetex"])
print(os.environ["MPLBACKEND"], matplotlib.get_backend())
"""
    assert python(code, env={"MPLBACKEND": "svg"}).split() == ["True", "True", "svg", "svg"]
