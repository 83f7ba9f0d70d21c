"""Each way to get the project works outside the checkout. Git URLs see what is committed."""

import os
import re
import subprocess
import sys
import venv

import pytest
from support import ROOT, linux_only, posix_only, vectors

ABC = "25008a00ac00d500ba001a006703eda707892fe32b34026b0059005c002c00a300"

pytestmark = [posix_only, pytest.mark.timeout(1800)]
needs_git = pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs a git clone")


def output(*command, cwd):
    # One target directory for all, so that the dependencies are compiled once.
    environment = {**os.environ, "CARGO_TARGET_DIR": str(ROOT / "target" / "release-tests")}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def build(directory, *arguments):
    output(sys.executable, "-m", "maturin", *arguments, "--out", directory, cwd=ROOT)
    (built,) = directory.iterdir()
    return built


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


def test_the_sdist(tmp_path):
    assert_installs(build(tmp_path / "dist", "sdist"), tmp_path)


@needs_git
def test_a_git_url(tmp_path):
    assert_installs(f"git+{ROOT.as_uri()}", tmp_path)


@needs_git
def test_the_readmes_first_command(tmp_path):
    output("git", "clone", ROOT, ".", cwd=tmp_path)
    command = re.search(r"```sh\n(.*?)\n", (tmp_path / "README.md").read_text())[1]
    assert re.search(r"^[0-9a-f]{66}  README.md$", output("sh", "-c", command, cwd=tmp_path), re.M)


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
