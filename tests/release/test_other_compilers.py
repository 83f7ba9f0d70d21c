"""The crate under the oldest Rust, for systems that can't be run here, and on emulated AVX-512."""

import platform
import re
import tomllib

import pytest
from support import ROOT
from toolchains import CLIPPY_TARGETS
from tools import BUILT_ONCE, output, rust

pytestmark = pytest.mark.timeout(1800)

LOGIC_ONLY = {"CARGO_PROFILE_TEST_OPT_LEVEL": "1"}
NO_PYTHON = {"PYO3_NO_PYTHON": "1", "PYO3_BUILD_EXTENSION_MODULE": "1"}


def test_the_stated_minimum_of_rust():
    stated = tomllib.loads((ROOT / "Cargo.toml").read_text())["package"]["rust-version"]
    settings = rust("rust-oldest") | NO_PYTHON | {"RUSTFLAGS": "-Dwarnings"}
    assert output("rustc", "--version", env=settings).startswith(f"rustc {stated}.0")
    output("cargo", "check", "--locked", "--all-features", env=settings)


@pytest.mark.parametrize("target", CLIPPY_TARGETS)
def test_clippy(target):
    command = ["cargo", "clippy", "--locked", "--all-features", "--target", target]
    output(*command, "--", "-Dwarnings", env=rust("rust-cross") | NO_PYTHON)


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="needs x86-64")
def test_avx512_emulated():
    settings = {"RUSTFLAGS": "--cfg qhfm_emulate_avx512", "CARGO_TARGET_DIR": "target/emulated"}
    command = ["cargo", "test", "--locked", "--test=backends", "--test=schemes", "--test=steps"]
    printed = output(
        *command, "--", "avx512", "--skip=large", env=settings | BUILT_ONCE | LOGIC_ONLY
    )
    passed = set(re.findall(r"test avx512_emulated::(\S+) +\.\.\. ok", printed))
    assert {"spec_vectors", "subnormal_amplitudes", "qhfm_as_a_scheme", "any_graph"} <= passed
    print(f"{len(passed)} tests of avx512 passed, emulated")
