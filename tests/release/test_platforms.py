"""The crate's tests on other CPUs and systems, which check bits and not speed."""

import os
import re
import subprocess
from pathlib import Path

import pytest
import qhfm_rs as qhfm
from platforms import PLATFORMS, RUST_PACKAGES
from support import ROOT, require
from tools import BUILT_ONCE, require_debians

pytestmark = pytest.mark.timeout(1800)


# What RustCrypto's traits add is the same everywhere.
PROGRAMS = [
    f"--test={path.stem}" for path in sorted(ROOT.glob("tests/*.rs")) if path.stem != "rustcrypto"
]
HOST = "x86_64-unknown-linux-gnu"


def cargo_test(row):
    prefix = f"CARGO_TARGET_{row.target.upper().replace('-', '_')}"
    settings = {f"{prefix}_RUNNER": row.runner, f"{prefix}_LINKER": row.linker, **row.environment}
    cargo, options = "cargo", []  # For the host's own programs, which are built already.
    if row.target != HOST:
        # A folder for each, or two rows would wait for one lock.
        options = [f"--target={row.target}", f"--target-dir=target/platforms/{row.target}"]
        options += [f"-Zbuild-std={row.build_std}"] * bool(row.build_std)
        cargo = "/usr/bin/cargo"
        settings |= BUILT_ONCE | {
            "RUSTC": "/usr/bin/rustc",
            "RUSTC_BOOTSTRAP": "1" if row.build_std else "",
            "CARGO_PROFILE_TEST_DEBUG_ASSERTIONS": str(row.has_debug_assertions).lower(),
            "CARGO_PROFILE_TEST_OVERFLOW_CHECKS": "true",
        }
    sysroot = subprocess.check_output(["rustc", "--print", "sysroot"], text=True).strip()
    lld = Path(sysroot, "lib/rustlib", HOST, "bin/rust-lld")
    require(lld.exists() or "{lld}" not in row.linker, "the rust-lld of a Rust from rustup")
    places = {"support": ROOT / "tests" / "platforms", "lld": lld}
    skipped = ["--skip=large", *["--skip=lengthy"] * (row.run_by == "qemu")]
    programs = ["--lib"] * row.has_unit_tests + PROGRAMS
    return subprocess.run(
        [cargo, "test", "--locked", *programs, "--features=digest,rayon", *options, "--", *skipped],
        cwd=ROOT,
        env=os.environ | {key: value.format(**places) for key, value in settings.items() if value},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )


@pytest.mark.parametrize("row", PLATFORMS, ids=lambda row: row.target)
def test_the_crate(row):
    require_debians(*RUST_PACKAGES, *row.packages)
    done = cargo_test(row)
    assert done.returncode == 0, done.stdout + done.stderr
    assert not re.search(r"warning: `qhfm`", done.stderr), done.stderr
    passed = set(re.findall(r"test (\S+) +\.\.\. ok", done.stdout))
    for check in ["spec_vectors", "saved_states", "any_graph"]:
        backends = {name.partition("::")[0] for name in passed if name.endswith(f"::{check}")}
        assert backends == set(row.backends or qhfm.backends())
    assert {"hard_angles", "rings_of_every_small_size"} <= passed
    assert ("batches_and_the_threads_born_in_them" in passed) == row.has_threads_and_modes
    assert ("digests_that_pass_the_address_space_are_refused" in passed) == ("32-bit" in row.name)


def test_the_docs_say_that_the_crate_runs_on_just_these():
    page = (ROOT / "docs" / "platforms.md").read_text("utf-8")
    listed = re.findall(r"(?m)^\| (.+?) \| Runs (?:under|on) (.+?) \|", page)
    assert listed[1:] == [(row.name, row.run_by) for row in PLATFORMS]
