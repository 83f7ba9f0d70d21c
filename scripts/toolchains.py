"""The Pythons, Rusts and coreutils from conda-forge that tests/release runs, each pinned.

Run with a folder, it installs them there with micromamba. QHFM_TOOLCHAINS tells the tests of it.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

CLIPPY_TARGETS = ["aarch64-apple-darwin", "x86_64-apple-darwin", "x86_64-pc-windows-msvc"]

TOOLCHAINS = {
    "python-newest": ["python=3.15.1=*_cp315"],
    "python-free-threaded": ["python=3.14.7=*_cp314t"],
    # It and the next still end a daemon thread at exit, which a late 3.13 does not.
    "python-windows": ["--platform=win-64", "python=3.12.13"],
    "python-aarch64": ["--platform=linux-aarch64", "python=3.12.13"],
    "coreutils-9.4": ["coreutils=9.4"],
    "coreutils-9.11": ["coreutils=9.11"],
    "rust-oldest": ["rust=1.89.0"],
    # The newest with all these targets. It builds the standard library for any other.
    "rust-cross": [
        "rust=1.94.0",
        "rust-src=1.94.0",
        *(f"rust-std-{target}=1.94.0" for target in [*CLIPPY_TARGETS, "aarch64-unknown-linux-gnu"]),
    ],
}


def install(root: Path) -> None:
    for name, specs in TOOLCHAINS.items():
        ready = root / name / "ready"
        if ready.exists() and ready.read_text() == str(specs):
            continue
        shutil.rmtree(root / name, ignore_errors=True)
        command = ["micromamba", "create", "--quiet", "--yes", "--override-channels"]
        subprocess.run(
            [*command, "--channel=conda-forge", f"--prefix={root / name}", *specs],
            # Debian 12's. For another CPU, micromamba can't find it out.
            env=os.environ | {"CONDA_OVERRIDE_GLIBC": "2.36"},
            check=True,
        )
        ready.write_text(str(specs))


if __name__ == "__main__":
    install(Path(sys.argv[1]))
