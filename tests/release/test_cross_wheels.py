"""Wheels for other systems. Those for Windows and aarch64 are run, and the rest only audited."""

import os
import re
import struct
import subprocess
import sys
import zipfile

import pytest
import selections
from support import ROOT
from tools import (
    NOT_PORTABLE,
    cross_wheel,
    optimised,
    output,
    pip,
    require_debians,
    run_suite,
    toolchain,
)

pytestmark = pytest.mark.timeout(2400)


def install(folder, version, platforms, *requirements):
    foreign = [f"--python-version={version}", *(f"--platform={name}" for name in platforms)]
    pip(
        "install",
        "--only-binary=:all:",
        "--no-compile",
        f"--target={folder}",
        *foreign,
        *requirements,
    )


def library_in(wheel):
    output(sys.executable, "-m", "abi3audit", "--strict", wheel)
    with zipfile.ZipFile(wheel) as archive:
        return archive.read("qhfm_rs/_native.abi3.so")


def test_windows_under_wine(tmp_path):
    require_debians("gcc-mingw-w64-x86-64-win32", "wine", "wine64")
    home = tmp_path / "python"
    output("cp", "-a", toolchain("python-windows"), home)
    wheel = cross_wheel(tmp_path, "x86_64-pc-windows-gnu", "-Zbuild-std")
    # pip reads a dependency's markers for the system that it runs on, and so misses the first two.
    needs = ["colorama", "tzdata", "--group=test-portable", wheel]
    install(home / "Lib" / "site-packages", "3.12", ["win_amd64"], *needs)
    source, library = ROOT / "tests/platforms/process_prng.c", home / "bcryptprimitives.dll"
    output("x86_64-w64-mingw32-gcc", "-shared", "-o", library, source, "-ladvapi32")
    settings = {
        "WINEPREFIX": str(tmp_path / "wine"),
        "WINEDEBUG": "-all",
        "LC_ALL": "C.UTF-8",
        # No Mono, Gecko or debugger. Wine's WMI crashes Python, and its C library is too small.
        "WINEDLLOVERRIDES": "mscoree,mshtml,wbemprox,winedbg.exe=;ucrtbase=n,b",
        "WINEPATH": ";".join(
            f"Z:{folder}".replace("/", "\\") for folder in (home, home / "Library/bin")
        ),
        # Under Wine on a Zen 5, NumPy's OpenBLAS picks Haswell's kernel, and crashes in it.
        "OPENBLAS_CORETYPE": "Sandybridge",
    }

    def detached(*command, check=True):
        """What outlives the command would hold a pipe open."""
        nowhere = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.DEVNULL)
        subprocess.run(command, env=os.environ | settings, check=check, **nowhere)

    try:
        for command in ["wine wineboot -i", "wine winecfg -v win10", "wineserver -w"]:
            detached(*command.split())
        detached("wineserver", "-p")
        detached("wine", "wineboot")
        python, absent = ["wine", home / "python.exe"], NOT_PORTABLE
        settings["QHFM_REQUIRE_TOOLS"] = ""  # Debian's programs are not Windows'.
        passed = run_suite(python, selections.WINE, absent=absent, env=settings)
    finally:
        detached("wineserver", "-k", check=False)
    assert "test_wildcards_are_expanded" in passed and "test_ctrl_c_stops_a_call" in passed


def test_aarch64_under_qemu(tmp_path):
    require_debians("qemu-user", "gcc-aarch64-linux-gnu", "libc6:arm64", "libstdc++6:arm64")
    home, site = toolchain("python-aarch64"), tmp_path / "site"
    # Not by Zig, as docs/releasing.md explains.
    linker = {"CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER": "aarch64-linux-gnu-gcc"}
    wheel = cross_wheel(
        tmp_path, "aarch64-unknown-linux-gnu", "--compatibility=manylinux_2_34", env=linker
    )
    assert library_in(wheel)[18] == 183  # ELF's number for the CPU.
    platforms = ["manylinux_2_34_aarch64", "manylinux_2_28_aarch64", "manylinux2014_aarch64"]
    install(site, "3.12", platforms, "--group=test-runner", wheel)
    # -0 gives a sys.executable that can be started. On qemu's default CPU, NumPy gives NaN.
    python = tmp_path / "python"
    python.write_text(
        f'#!/bin/sh\nexec qemu-aarch64 -cpu neoverse-n1 -0 {python} {home}/bin/python3.12 "$@"\n'
    )
    python.chmod(0o755)
    settings = {"PYTHONHOME": home, "PYTHONPATH": site}
    assert (
        output(python, "-c", "import qhfm_rs; print(qhfm_rs.backend())", env=settings) == "neon\n"
    )
    absent = "hiperwalk scipy"
    passed = run_suite([python], selections.AARCH64, absent=absent, env=settings)
    assert "test_the_vectors[johnson]" in passed and "-neon]" in passed


def test_macos_is_built_and_audited(tmp_path):
    wheel = cross_wheel(tmp_path, "aarch64-apple-darwin", "--zig", env=optimised(0))
    assert re.search(r"cp311-abi3-macosx_11_\d_arm64", wheel.name)
    library = library_in(wheel)
    magic, cpu, _, _, _, commands_size = struct.unpack_from("<6I", library)
    assert (magic, cpu) == (0xFEEDFACF, 0x0100000C)  # A 64-bit Mach-O file for arm64.
    linked = re.findall(rb"\0(/[ -~]+\.dylib)\0", library[: 32 + commands_size])
    assert linked and all(path.startswith(b"/usr/lib/") or b"_native" in path for path in linked)


def test_zig_is_refused_for_glibc(tmp_path):
    with pytest.raises(AssertionError, match=r"Zig links for glibc crashes.*without --zig"):
        cross_wheel(tmp_path, "x86_64-unknown-linux-gnu", "--zig", env=optimised(0))


def test_musl_is_built_and_audited(tmp_path):
    options = ["--zig", "-Zbuild-std", "--compatibility=musllinux_1_2"]
    wheel = cross_wheel(tmp_path, "x86_64-unknown-linux-musl", *options, env=optimised(0))
    assert "cp311-abi3-musllinux_1_2_x86_64" in wheel.name
    (tmp_path / "library").write_bytes(library_in(wheel))
    headers = output("readelf", "--dynamic", "--version-info", tmp_path / "library")
    needed = re.findall(r"NEEDED.*\[(.*)\]", headers)
    assert needed in (["libc.so"], ["libc.musl-x86_64.so.1"]) and "GLIBC" not in headers
