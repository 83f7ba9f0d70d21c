"""How long `qhfm collide` takes on one core, and how the gap falls where it finds no pair."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

# A hash, the seconds of its target, and its seeds.
_TARGETS = [
    *((name, 30, 1) for name in ["dense_coding-264", "broken_line-296", "johnson-195"]),
    *((name, 30, 1) for name in ["ring-221", "torus-200", "swapped_coins-264"]),
    *((f"others.py:{name}", 30, 1) for name in ["ring_15", "ring_33", "torus_7"]),
    ("qhfm:nodes=7,bits_per_node=20", 60, 1),
    ("two_particles-125", 120, 1),
    ("lively-264", 600, 1),
    ("qhfm-120", 200, 5),
    ("qhfm-195", 200, 5),
    ("qhfm-136", 600, 1),
    ("qhfm-221", 600, 1),
]
_OTHERS = """from qhfm_rs.schemes import ring, torus
ring_15 = ring(nodes=15, theta0=0.3, theta1=1.2)
ring_33 = ring(nodes=33, theta0=0.9, theta1=0.5)
torus_7 = torus(nodes=7, theta0=0.4, theta1=1.1)
"""
# The longest messages to measure, which are too short to collide.
_LIMITS = {"qhfm-200": 1 << 33, "qhfm-264": 1 << 37, "qhfm-296": 1 << 37}
# A suffix can close a gap of about one last digit.
_ENOUGH, _FITTED_ROUNDS = 1e-8, 6


def targets() -> None:
    print(f"{'hash':30} seed  {'stage':10} {'bytes':>13}  seconds  target  peak MB  after  before")
    for name, target, seeds in _TARGETS:
        for seed in range(seeds):
            result, seconds, peak = _collide(name, seconds=target, seed=seed)
            size = f"{max(result['recipe']['bytes']):,}" if result["found"] else "-"
            tries = [f"{c['collided']}/{c['tried']}" for c in result["contexts"].values()][:2]
            print(
                f"{name:30} {seed:4}  {result['stage'] or 'none':10} {size:>13} {seconds:8.1f}"
                f" {target:7} {peak / 1e6:8.0f}  {'    '.join(tries):>11}",
                flush=True,
            )


def gaps() -> None:
    for name, limit in _LIMITS.items():
        result, seconds, peak = _collide(name, seconds=3600, max_bytes=limit)
        rounds = [(round["size"], round["gap"]) for round in result["attempts"][-1]["rounds"]]
        print(f"{name}: {seconds:.0f} s, {peak / 1e6:.0f} MB")
        for size, gap in rounds:
            print(f"{size:20,} bytes  {gap:.1e}")
        logs = np.log(rounds[-_FITTED_ROUNDS:])
        slope, offset = np.polyfit(logs[:, 0], logs[:, 1], 1)
        needed = np.exp((np.log(_ENOUGH) - offset) / slope)
        print(f"  gap ~ length^{slope:.2f}, extrapolated to {needed:.0e} bytes", flush=True)


def _collide(name: str, **options: int) -> tuple[dict[str, Any], float, int]:
    """The whole command's JSON, its seconds and its peak resident bytes. Linux only."""
    core = min(os.sched_getaffinity(0))
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in options.items()]
    command = [sys.executable, "-m", "qhfm_rs", "collide", "-a", name, "a", "b", "--json", *flags]
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as output:
        Path(folder, "others.py").write_text(_OTHERS)
        began = time.perf_counter()
        with subprocess.Popen(
            command, cwd=folder, stdout=output, preexec_fn=lambda: os.sched_setaffinity(0, [core])
        ) as process:
            usage = os.wait4(process.pid, 0)[2]
        seconds = time.perf_counter() - began
        output.seek(0)
        return json.load(output), seconds, 1024 * usage.ru_maxrss
