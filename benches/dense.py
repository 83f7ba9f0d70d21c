"""Dense steps, and calls of Steps with few steps, against a loop with NumPy on one BLAS thread."""

import os
import subprocess
import sys
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np
from qhfm_rs.schemes import Scheme, Steps
from schemes import unitary
from timing import best_rates, feeding, peak_memory

_ONE_THREAD = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_LARGEST = """
from qhfm_rs.schemes import *
U = fourier(1448)
Scheme([U, U], state(1448, [1]), 1)
"""


def report() -> None:
    """In a process of its own, since BLAS counts its threads when it is loaded."""
    environment = os.environ | dict.fromkeys(_ONE_THREAD, "1")
    subprocess.run([sys.executable, __file__], env=environment, check=True)
    print(f"building the largest dense scheme: {peak_memory(_LARGEST) / 1e6:.0f} MB at the peak")


def _loop(matrices: Sequence[Any], choices: Iterable[int], state: Any) -> Any:
    for choice in choices:
        state = matrices[choice].dot(state)
    return state


def _walk(size: int, kind: type) -> tuple[list[Any], Any]:
    rng = np.random.default_rng(264)
    return [unitary(rng, size, kind) for _ in range(2)], unitary(rng, size, kind)[0].copy()


def _bits(data: bytes) -> list[int]:
    return list(np.unpackbits(np.frombuffer(data, np.uint8)).tobytes())


def _long_messages(size: int, kind: type) -> str:
    matrices, start = _walk(size, kind)
    scheme, length = Scheme(matrices, start, 16), max(8, (1 << 21) // size**2)
    rivals = {
        "one": feeding(scheme.digest, length),
        "batch": feeding(
            lambda data: scheme.hash_many([data[at::32] for at in range(32)], 1), 4 * length
        ),
        "loop": feeding(lambda data: _loop(matrices, _bits(data), start), length),
    }
    one, batch, loop = best_rates(rivals, 100).values()
    return f"{one / loop:.2f} times the loop, and {batch / loop:.2f} in a batch on one thread"


def _short_calls(size: int, kind: type, count: int) -> float:
    matrices, start = _walk(size, kind)
    calls = np.random.default_rng(count).integers(2, size=(200, count)).tolist()

    def calling(apply: Any) -> float:
        state = start
        for choices in calls:
            state = apply(choices, state)
        return 1

    ways = {"ours": Steps(matrices).apply, "loop": partial(_loop, matrices)}
    rates = best_rates({name: partial(calling, way) for name, way in ways.items()}, 200)
    return rates["ours"] / rates["loop"]


if __name__ == "__main__":
    for kind in (complex, float):
        for size in (64, 128, 256, 512):
            print(f"{kind.__name__}, N = {size}: {_long_messages(size, kind)}")
    for kind in (complex, float):
        for size in (4, 16, 64, 128):
            ratios = ", ".join(f"{_short_calls(size, kind, count):.2f}" for count in (1, 2, 4, 8))
            print(
                f"{kind.__name__}, N = {size}, calls of 1, 2, 4, 8 steps: {ratios} times the loop"
            )
