"""The tests that compare `qhfm sum` with sha256sum, under the later versions that the docs name."""

import os
import sys

import pytest
from tools import run_suite, toolchain


@pytest.mark.parametrize("version", ["9.4", "9.11"])
def test_a_later_sha256sum(version):
    path = f"{toolchain(f'coreutils-{version}') / 'bin'}{os.pathsep}{os.environ['PATH']}"
    name = "test_the_local_sha256sum_differs_only_as_the_docs_say"
    test = f"tests/python/cli/sums/test_sum_like_sha256sum.py::{name}"
    assert name in run_suite([sys.executable], [test], env={"PATH": path})
