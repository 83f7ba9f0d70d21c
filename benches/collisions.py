"""How long `qhfm collide` takes on two cores, and whether the long known pairs still collide."""

import json
import lzma
import os
import subprocess
import sys
import tempfile
import time
from itertools import product
from pathlib import Path
from typing import Any

_VECTORS = Path(__file__).parents[1] / "tests" / "vectors"
# A hash, and the seconds that it is given.
_ONE_SEED = {
    **dict.fromkeys(["dense_coding-264", "broken_line-296", "johnson-195", "ring-221"], 30),
    **dict.fromkeys(["torus-200", "swapped_coins-264"], 30),
    **dict.fromkeys([f"others.py:{name}" for name in ["ring_15", "ring_33", "torus_7"]], 30),
    "others.py:narrow": 120,
    "two_particles-125": 120,
    "lively-264": 600,
    # These have the matrices of an instance below, and so much the same search.
    "qhfm-120": 60,
    "qhfm-136": 120,
    **dict.fromkeys(["qhfmx-256", "memory-264"], 600),
}
_THREE_SEEDS = {"qhfm-195": 60, "qhfm-221": 120, "qhfm-200": 300, "qhfm-264": 600, "qhfm-296": 900}
_OTHERS = """from hashlib import sha256
from qhfm_rs.schemes import ring, torus
ring_15 = ring(nodes=15, theta0=0.3, theta1=1.2)
ring_33 = ring(nodes=33, theta0=0.9, theta1=0.5)
torus_7 = torus(nodes=7, theta0=0.4, theta1=1.1)
def narrow(message):
    return sha256(sha256(message).digest()[:5]).digest()
"""


def searches() -> None:
    print(f"{'hash':20} seed  {'stage':10} {'bytes':>13}  seconds  allowed  peak MB  after  before")
    for seed, name in [*product([0], _ONE_SEED), *product(range(3), _THREE_SEEDS)]:
        allowed = (_ONE_SEED | _THREE_SEEDS)[name]
        result, seconds, peak = _collide(name, seconds=allowed, seed=seed)
        size = f"{max(result['recipe']['bytes']):,}" if result["found"] else "-"
        tries = [f"{c['collided']}/{c['tried']}" for c in result["contexts"].values()][:2]
        print(
            f"{name:20} {seed:4}  {result['stage'] or 'none':10} {size:>13} {seconds:8.1f}"
            f" {allowed:8} {peak / 1e6:8.0f}  {'    '.join(tries):>11}",
            flush=True,
        )


def known_pairs() -> None:
    for path in sorted(_VECTORS.glob("collisions/*.json.xz")):
        pair = json.loads(lzma.decompress(path.read_bytes()))
        for name, digest in pair["digests"].items():
            result, seconds, _ = _collide(name, pair["recipe"], seconds=3600)
            if (result["digest"], result["sha256"]) != (digest, pair["sha256"]):
                sys.exit(f"the known pair for {name} does not give its digest")
            size = max(pair["recipe"]["bytes"])
            print(f"{name:20} {size:13,} bytes, confirmed in {seconds:.0f} s", flush=True)


def _collide(name: str, recipe: object = None, **options: int) -> tuple[dict[str, Any], float, int]:
    """The whole command's JSON, its seconds and its peak resident bytes. Linux only."""
    cores = sorted(os.sched_getaffinity(0))[:2]
    flags = [f"--{key}={value}" for key, value in options.items()] + ["--recipe=r"] * bool(recipe)
    command = [sys.executable, "-m", "qhfm_rs", "collide", "-a", name, "a", "b", "--json", *flags]
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as output:
        Path(folder, "others.py").write_text(_OTHERS)
        Path(folder, "r").write_text(json.dumps(recipe))
        began = time.perf_counter()
        with subprocess.Popen(
            command, cwd=folder, stdout=output, preexec_fn=lambda: os.sched_setaffinity(0, cores)
        ) as process:
            usage = os.wait4(process.pid, 0)[2]
        seconds = time.perf_counter() - began
        output.seek(0)
        return json.load(output), seconds, 1024 * usage.ru_maxrss
