"""The platforms that the crate's tests run on besides the host. A new one is a new row.

tests/release/test_platforms.py runs each row and holds docs/platforms.md to this table.
Run as a script, it prints the Debian packages that the rows need, for .ci/run.
"""

from dataclasses import dataclass, field

# Debian's own Rust has the standard library for some targets, and its source for the others.
RUST_PACKAGES = ["rustc-web", "cargo-web", "rust-web-src"]


@dataclass(frozen=True)
class Platform:
    name: str
    target: str
    # As the docs put it.
    run_by: str
    packages: list[str]
    runner: str = ""
    linker: str = ""
    # The crates for -Zbuild-std, if Debian has no standard library for the target.
    build_std: str = ""
    # None stands for those of the host.
    backends: tuple[str, ...] | None = ("portable",)
    has_threads_and_modes: bool = True
    # They are slow to build, and so are only for code that the host does not run.
    has_debug_assertions: bool = False
    # They build the crate again, and so are only for a new CPU's kernel or floating-point modes.
    has_unit_tests: bool = True
    # Here and above, {support} is tests/platforms, and {lld} is the rust-lld of rustup's Rust.
    environment: dict[str, str] = field(default_factory=dict)


PLATFORMS = [
    Platform(
        "Linux, x86-64 without AVX",
        "x86_64-unknown-linux-gnu",
        "qemu",
        ["qemu-user"],
        runner="qemu-x86_64 -cpu Nehalem",
    ),
    Platform(
        "Linux, aarch64",
        "aarch64-unknown-linux-gnu",
        "qemu",
        [
            "qemu-user",
            "gcc-aarch64-linux-gnu",
            "libc6-dev-arm64-cross",
            "libstd-rust-web-dev:arm64",
        ],
        # No -L: the cross toolchain's loader with Debian's arm64 libc hangs on the first thread.
        runner="qemu-aarch64",
        linker="aarch64-linux-gnu-gcc",
        backends=("neon", "portable"),
        has_debug_assertions=True,
    ),
    Platform(
        "Linux, i686 (32-bit)",
        "i686-unknown-linux-gnu",
        "the host's CPU",
        ["gcc-i686-linux-gnu", "libc6-dev-i386-cross", "libstd-rust-web-dev:i386"],
        linker="i686-linux-gnu-gcc",
    ),
    Platform(
        "Linux, s390x (big-endian)",
        "s390x-unknown-linux-gnu",
        "qemu",
        ["qemu-user", "gcc-s390x-linux-gnu", "libc6-dev-s390x-cross"],
        runner="qemu-s390x -L /usr/s390x-linux-gnu",
        linker="s390x-linux-gnu-gcc",
        build_std="std",
    ),
    Platform(
        "WebAssembly (32-bit)",
        "wasm32-wasip1",
        "Node",
        ["wasi-libc", "nodejs"],
        # With fast calls, Node 20 crashes in WASI once the memory has grown large.
        runner="node --no-warnings --no-turbo-fast-api-calls {support}/wasi.mjs",
        linker="{lld}",
        build_std="std,panic_abort",
        has_threads_and_modes=False,
        has_unit_tests=False,
        environment={
            "CARGO_TARGET_WASM32_WASIP1_RUSTFLAGS": "-Clink-self-contained=no "
            "-L /usr/lib/wasm32-wasi -Clink-arg=/usr/lib/wasm32-wasi/crt1-command.o "
            "-Clink-arg=--import-undefined"
        },
    ),
    Platform(
        "Windows, x86-64",
        "x86_64-pc-windows-gnu",
        "Wine",
        ["gcc-mingw-w64-x86-64-win32", "wine", "wine64"],
        runner="sh {support}/wine.sh",
        build_std="std",
        backends=None,
        has_unit_tests=False,
    ),
]

if __name__ == "__main__":
    print(*dict.fromkeys([*RUST_PACKAGES, *(name for row in PLATFORMS for name in row.packages)]))
