#!/bin/sh
# Formatters, linters and type checks. Run scripts/test.py first: it builds .venv.
set -eux
cd "$(dirname "$0")/.."
PATH="$PWD/.venv/bin:$PATH"
python -m pip install --quiet --group=lint

cargo fmt --check
cargo clippy --locked --all-targets -- -D warnings
cargo clippy --locked --all-targets --features=digest,rayon -- -D warnings
cargo clippy --locked --all-targets --all-features -- -D warnings
if [ "$(uname -m)" = x86_64 ]; then
    cargo clippy --locked -- -D warnings --cfg qhfm_emulate_avx512
fi
RUSTDOCFLAGS="-D warnings" cargo doc --locked --no-deps --features=digest,rayon

ruff format --check
ruff check
mypy
python -m mypy.stubtest qhfm_rs._native
actionlint
