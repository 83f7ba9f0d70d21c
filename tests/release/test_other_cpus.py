"""The crate's tests under qemu, which checks bits and not speed. .ci/run installs the tools."""

import os
import platform
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from support import ROOT

pytestmark = pytest.mark.timeout(1800)


def require(tools_are_here, reason):
    if not (tools_are_here and platform.machine() == "x86_64"):
        (pytest.fail if os.environ.get("QHFM_REQUIRE_EMULATION") else pytest.skip)(reason)


def backends_that_pass(cargo, target, runner, **variables):
    setting = f"CARGO_TARGET_{target.upper().replace('-', '_')}_RUNNER"
    tests = ["--test=backends", "--test=state", "--test=walk"]
    done = subprocess.run(
        [
            cargo,
            "test",
            "--locked",
            f"--target={target}",
            f"--target-dir=target/{runner.split()[0]}",
            *tests,
            "--",
            "--skip=large",
        ],
        cwd=ROOT,
        env={**os.environ, setting: runner, **variables},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return re.findall(r"test (\w+)::spec_vectors +\.\.\. ok", done.stdout)


def test_x86_64_without_avx():
    require(shutil.which("qemu-x86_64"), "needs qemu-user")
    assert backends_that_pass("cargo", "x86_64-unknown-linux-gnu", "qemu-x86_64 -cpu Nehalem") == [
        "portable"
    ]


def test_aarch64_with_neon():
    target, linker = "aarch64-unknown-linux-gnu", "aarch64-linux-gnu-gcc"
    require(
        shutil.which("qemu-aarch64")
        and shutil.which(linker)
        and Path("/usr/lib/rustlib", target).exists(),
        "needs qemu-user, a cross linker and Debian's Rust for arm64",
    )
    passed = backends_that_pass(
        "/usr/bin/cargo",
        target,
        # No -L: the cross toolchain's loader with Debian's arm64 libc hangs on the first thread.
        "qemu-aarch64",
        RUSTC="/usr/bin/rustc",
        RUSTFLAGS="-D warnings",
        CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=linker,
    )
    assert sorted(passed) == ["neon", "portable"]
