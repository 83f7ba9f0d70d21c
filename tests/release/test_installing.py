"""Each way to get the project works outside the checkout. A clone sees what is committed."""

import re
import shutil
import sys
import sysconfig
import venv

import pytest
import tools
from support import ROOT, linux_only, posix_only, require, vectors

ABC = "25008a00ac00d500ba001a006703eda707892fe32b34026b0059005c002c00a300"

pytestmark = [posix_only, pytest.mark.timeout(1800)]
needs_git = pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs a git clone")


def output(*command, cwd, optimised=1):
    # One target directory for all, so that the dependencies are compiled once.
    shared = {"CARGO_TARGET_DIR": ROOT / "target" / "installs"}
    return tools.output(*command, cwd=cwd, env=shared | tools.optimised(optimised))


def assert_installs(source, directory):
    venv.create(directory / "env", with_pip=True, symlinks=True)
    output("env/bin/pip", "install", "--no-cache-dir", source, cwd=directory)
    (directory / "abc").write_text("abc")
    assert output("env/bin/qhfm", "sum", "abc", cwd=directory) == f"{ABC}  abc\n"
    assert "Table 4" in output("env/bin/qhfm", "analyze", "--draws", "10", cwd=directory)


def test_the_wheel(wheel, tmp_path):
    assert "cp311-abi3" in wheel.name
    assert_installs(wheel, tmp_path)


@linux_only
def test_the_wheel_passes_its_audits(wheel):
    report = " ".join(output(sys.executable, "-m", "auditwheel", "show", wheel, cwd=ROOT).split())
    assert re.search(r'platform tag: "(manylinux\w+)"', report)[1] in wheel.name
    output(sys.executable, "-m", "abi3audit", "--strict", wheel, cwd=ROOT)


def test_the_sdist_installs_and_passes_tests_of_its_own(tmp_path):
    output(sys.executable, "-m", "maturin", "sdist", "--out", tmp_path, cwd=ROOT)
    (sdist,) = tmp_path.iterdir()
    assert_installs(sdist, tmp_path)
    output("tar", "-xf", sdist, cwd=tmp_path)
    (source,) = tmp_path.glob("qhfm_rs-*/")
    for folder in ["docs", "tests/python", "tests/fixtures", "tests/vectors"]:
        files = (path for path in (ROOT / folder).rglob("*.*") if path.suffix != ".pyc")
        assert [path for path in files if not (source / path.relative_to(ROOT)).exists()] == []
    python = tmp_path / "env/bin/python"
    tools.pip("--python", python, "install", "--group=test-runner")
    chosen = "test_links_lead_somewhere or test_the_vectors or test_a_stored_checksum_file"
    printed = output(
        python,
        "-m",
        "pytest",
        "tests/python/test_docs.py",
        "tests/python/schemes",
        "tests/python/cli",
        "-k",
        chosen,
        cwd=source,
    )
    assert "11 passed" in printed


FROZEN = """
import ctypes, sys, qhfm_rs
from qhfm_rs.cli import main

class Pair(ctypes.Structure):
    _fields_ = [("a", ctypes.c_uint32), ("b", ctypes.c_uint32)]

if sys.argv[1:]:
    main()
hasher = qhfm_rs.Hasher(Pair())
hasher.reset()
hasher.update_file("/dev/stdin")
print(hasher.hexdigest())
"""


@linux_only
def test_a_frozen_program(wheel, tmp_path):
    require(sysconfig.get_config_var("Py_ENABLE_SHARED"), "a Python with a shared library")
    output(sys.executable, "-m", "venv", "--without-pip", "env", cwd=tmp_path)
    tools.pip(
        "--python", tmp_path / "env/bin/python", "install", "--group=freeze", f"{wheel}[plot]"
    )
    (tmp_path / "frozen.py").write_text(FROZEN)
    output("env/bin/pyinstaller", "frozen.py", cwd=tmp_path)
    shutil.rmtree(tmp_path / "env")
    commands = "printf abc | $0; printf abc | $0 sum | tee sums; printf abc | $0 sum -c sums"
    printed = output("sh", "-ec", commands, "dist/frozen/frozen", cwd=tmp_path)
    assert printed.splitlines() == [ABC, f"{ABC}  -", "-: OK"]
    analyze = ["analyze", "-a", "ring-221"]
    more = ["-a", "hashlib:md5", "--draws=9", "--processes=2", "--cache=cache"]
    assert "Table 4" in output("dist/frozen/frozen", *analyze, *more, cwd=tmp_path)
    for suffix, start in [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")]:
        output("dist/frozen/frozen", "walk", f"--plot=walk.{suffix}", cwd=tmp_path)
        assert (tmp_path / f"walk.{suffix}").read_bytes().startswith(start)


@needs_git
def test_the_readmes_first_command(tmp_path):
    output("git", "clone", ROOT, ".", cwd=tmp_path)
    command = re.search(r"```sh\n(.*?)\n", (tmp_path / "README.md").read_text())[1]
    printed = output("sh", "-c", command, cwd=tmp_path, optimised=0)
    assert re.search(r"^[0-9a-f]{66}  README.md$", printed, re.M)


def test_cargo_package():
    assert "python/" not in output("cargo", "package", "--list", "--allow-dirty", cwd=ROOT).replace(
        "src/python/", ""
    )
    output("cargo", "package", "--locked", "--allow-dirty", cwd=ROOT)


DEPENDENT_MAIN = """
fn main() -> Result<(), Box<dyn std::error::Error>> {
    for line in std::fs::read_to_string("cases")?.lines() {
        let (name, len) = line.split_once(' ').ok_or("no length")?;
        let message: Vec<u8> = (0..len.parse()?).map(|index: usize| (index % 251) as u8).collect();
        println!("{}", qhfm::hexdigest(message, name.parse()?)?);
    }
    Ok(())
}"""


@needs_git
def test_a_crate_that_depends_on_this_one(tmp_path):
    cases = [
        case
        for case in vectors("spec")["cases"]
        if "instance" in case and case.get("pattern", 1e9) < 1e5
    ]
    (tmp_path / "cases").write_text(
        "".join(f"{case['instance']} {case['pattern']}\n" for case in cases)
    )
    output("cargo", "init", "--name", "dependent", "--vcs", "none", cwd=tmp_path)
    output("cargo", "add", "qhfm", "--git", ROOT.as_uri(), cwd=tmp_path)
    (tmp_path / "src" / "main.rs").write_text(DEPENDENT_MAIN)
    assert output("cargo", "run", "--release", cwd=tmp_path).split() == [
        case["digest"] for case in cases
    ]
    assert not re.search("pyo3|rayon", (tmp_path / "Cargo.lock").read_text())
