#!/bin/sh
# Counts the instructions that the NEON back end runs for each bit, under qemu. It is not a speed.
# It needs the packages that .ci/run installs. An argument names another checkout to count.
set -eu
crate=$(realpath "${1:-$(dirname "$0")/..}")
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"
cargo init --quiet --name count --vcs none
cargo add --quiet qhfm --path "$crate"
cat >src/main.rs <<'END'
fn main() {
    let numbers: Vec<usize> = std::env::args().skip(1).map(|text| text.parse().unwrap()).collect();
    let params = qhfm::Params::builder().nodes(numbers[0]).build().unwrap();
    let message: Vec<u8> = (0..192_u32).map(|index| (index * index * 167 + index) as u8).collect();
    std::hint::black_box(qhfm::digest(&message[..numbers[1]], params).unwrap());
}
END
target=aarch64-unknown-linux-gnu
CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc RUSTC=/usr/bin/rustc \
    /usr/bin/cargo build --quiet --release --target $target
count() { qemu-aarch64 -singlestep -d nochain,exec target/$target/release/count "$@" 2>&1 | wc -l; }
for nodes in 15 17 25 33 37 65; do
    # The difference leaves out the start and the end.
    each=$((($(count $nodes 192) - $(count $nodes 096)) / (8 * 96)))
    echo "n = $nodes: $each instructions a bit, $((100 * each / (8 * nodes)))% of 8n"
done
