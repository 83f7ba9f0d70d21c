"""Measures what `cargo bench` can't, on the installed qhfm_rs. See docs/performance.md."""

import argparse
import os
from collections.abc import Callable
from pathlib import Path

import batches
import collisions
import dense
import qhfm_rs as qhfm
import scaling
import schemes
import workloads

SECTIONS: dict[str, Callable[[argparse.Namespace], None]] = {
    "calls": lambda _: workloads.calls(),
    "threads": lambda options: workloads.threads(options.corpus),
    "keys": lambda _: workloads.keys_on_threads(),
    "processes": lambda _: workloads.processes(),
    "cache": lambda _: workloads.cached_sweep(),
    "start": lambda _: workloads.start(),
    "command": lambda _: workloads.command(),
    "interrupt": lambda _: workloads.interrupt(),
    "analysis": lambda options: workloads.whole_analysis(options.corpus),
    "schemes": lambda _: schemes.against_the_loop(),
    "batches": lambda _: batches.report(),
    "growth": lambda _: schemes.growth(),
    "dense": lambda _: dense.report(),
    "scaling": lambda options: scaling.report(options.plot),
    "collisions": lambda _: collisions.searches(),
    "pairs": lambda _: collisions.known_pairs(),
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python benches", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)} (default: all)")
    parser.add_argument(
        "--corpus", type=Path, help="arXiv records as JSON Lines (default: random bytes)"
    )
    parser.add_argument("--plot", type=Path, help="draw the scaling into this file")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"unknown section: {', '.join(unknown)}")
    print(f"qhfm_rs {qhfm.__version__}, back end {qhfm.backend()}, {os.cpu_count()} cores")
    for name in options.sections or SECTIONS:
        print(f"\n== {name}", flush=True)
        SECTIONS[name](options)


main()
