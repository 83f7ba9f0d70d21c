"""What the release tests share: commands, the pinned toolchains, and wheels for other systems."""

import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from contextlib import contextmanager
from pathlib import Path

from support import ROOT, require

# What the group test has beyond test-portable.
NOT_PORTABLE = "dask gevent hiperwalk ipykernel polars qiskit qutip"
# Cargo's defaults spend more work to build again quickly, or on many cores.
BUILT_ONCE = {"CARGO_INCREMENTAL": "0", "CARGO_PROFILE_TEST_CODEGEN_UNITS": "1"}
HOST_LINKER = "CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_LINKER"


@contextmanager
def _alone_in(target_dir):
    """maturin goes on working in it after Cargo has let go of its own lock."""
    if not target_dir or os.name != "posix":
        yield
        return
    import fcntl

    (ROOT / target_dir).mkdir(parents=True, exist_ok=True)
    with (ROOT / target_dir / "tests.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def output(*command, cwd=ROOT, env=None):
    """Through pipes, which Python under Wine needs."""
    environment = os.environ | {name: str(value) for name, value in (env or {}).items()}
    with _alone_in((env or {}).get("CARGO_TARGET_DIR")):
        done = subprocess.run(command, cwd=cwd, env=environment, input=b"", capture_output=True)
    printed, warned = (stream.decode(errors="replace") for stream in (done.stdout, done.stderr))
    assert done.returncode == 0, printed + warned
    return printed


def pip(*arguments):
    return output(sys.executable, "-m", "pip", *arguments)


def toolchain(name):
    folder = Path(os.environ.get("QHFM_TOOLCHAINS", ""), name)
    require((folder / "ready").exists(), f"{name} in QHFM_TOOLCHAINS: see scripts/toolchains.py")
    return folder


def require_debians(*packages):
    require(platform.machine() == "x86_64" and shutil.which("dpkg-query"), "Debian on x86-64")
    query = ["dpkg-query", "--show", "--showformat=${db:Status-Status}"]
    statuses = {
        name: subprocess.run([*query, name], capture_output=True).stdout for name in packages
    }
    missing = [name for name, status in statuses.items() if not status.startswith(b"installed")]
    require(not missing, f"Debian's {', '.join(missing)}")


def rust(name):
    """The environment for one of conda-forge's. All its targets share their host's builds."""
    folders = [toolchain(name) / "bin", sysconfig.get_path("scripts"), os.environ["PATH"]]
    return {
        "PATH": os.pathsep.join(map(str, folders)),
        "CARGO_TARGET_DIR": ROOT / "target" / name,
        HOST_LINKER: "/usr/bin/gcc",
    }


def build_wheel(folder, *arguments, env):
    command = [sys.executable, "-m", "maturin", "build", "--release", "--locked"]
    output(*command, "--out", folder / "dist", *arguments, env=env)
    (wheel,) = (folder / "dist").iterdir()
    return wheel


def optimised(level):
    """For a build whose speed and arithmetic other builds show. It takes far less time."""
    return {"CARGO_PROFILE_RELEASE_OPT_LEVEL": level, "CARGO_PROFILE_RELEASE_LTO": "off"}


def cross_wheel(folder, target, *arguments, env=None):
    bootstrap = {"RUSTC_BOOTSTRAP": "1"} if "-Zbuild-std" in arguments else {}
    settings = rust("rust-cross") | bootstrap | (env or {})
    return build_wheel(folder, "--target", target, *arguments, env=settings)


def run_suite(python, selection, *, absent="", env=None):
    """`absent` names the libraries that this Python goes without. Gives the tests that passed."""
    options = ["-p", "no:cacheprovider", "-rfEsp", "-q", "--tb=short", "--durations=8"]
    arguments = ["-m=not host_only", *selection]
    settings = {
        "QHFM_ABSENT": absent,
        "PYTEST_XDIST_WORKER": "",
        # Python starts hundreds of times, and would compile its imports and start BLAS's threads.
        "PYTHONDONTWRITEBYTECODE": "",
        "OPENBLAS_NUM_THREADS": "1",
        **(env or {}),
    }
    printed = output(*python, "-m", "pytest", *options, *arguments, env=settings)
    print(*re.findall(r"(?m)^(?:SKIPPED|\S+s call).*", printed), printed.splitlines()[-1], sep="\n")
    return " ".join(re.findall(r"(?m)^PASSED (\S+)", printed))
