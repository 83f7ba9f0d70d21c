"""Measures the installed qhfm_rs. docs/performance.md explains the figures."""

import argparse
import os
from collections.abc import Callable
from pathlib import Path

import qhfm_rs as qhfm
import scaling
import workloads

import kernel

SECTIONS: dict[str, Callable[[argparse.Namespace], None]] = {
    "kernel": lambda _: kernel.instances(),
    "custom": lambda _: kernel.custom(),
    "cliffs": lambda _: kernel.cliffs(),
    "calls": lambda options: workloads.calls(options.corpus),
    "command": lambda _: workloads.command(),
    "interrupt": lambda _: workloads.interrupt(),
    "analysis": lambda options: workloads.whole_analysis(options.corpus),
    "scaling": lambda options: scaling.report(options.plot),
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
