"""Schemes against the loop that people write with SciPy, and against Hiperwalk."""

import importlib
import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import qhfm_rs as qhfm
from qhfm_rs import schemes
from qhfm_rs.schemes import Scheme
from timing import Work, best_rates, counted, feeding


def cases() -> dict[str, Scheme]:
    return {
        "QHFM-264's matrices": schemes.memory(),
        "two real coins on a ring of 33": schemes.ring(nodes=33),
        "264 amplitudes, two nonzeros a row, no pattern": _without_a_pattern(),
        "two complex coins on a ring of 33": _complex_ring(),
        "a coin of its own at each of 33 nodes": _uneven_ring(),
        **schemes.INSTANCES,
    }


def against_the_loop() -> None:
    for name, scheme in cases().items():
        rivals = {"ours": _hashing(scheme), "loop": feeding(partial(_loop, *walk_of(scheme)), 32)}
        if name.startswith("QHFM"):
            rivals["tuned"] = feeding(qhfm.digest, 8000)
        rates = best_rates(rivals, 150)
        tuned = (
            f", {rates['ours'] / rates['tuned']:.0%} of QHFM's kernel" if "tuned" in rates else ""
        )
        print(
            f"{name}: {per_bit(rates['ours'])}, {rates['ours'] / rates['loop']:.0f} times "
            f"SciPy's {per_bit(rates['loop'])}{tuned}"
        )
    _against_hiperwalk()


def growth() -> None:
    """Section 5.2 of the paper: time for a bit, against the digest's length."""
    rings, sides = [129, 257, 513, 1025], [11, 17, 23, 33]
    sizes = {"torus": sides, "two_particles": sides, "johnson": [15, 21, 29, 41]}
    for instance in schemes.INSTANCES:
        name = instance.partition("-")[0]
        members = [getattr(schemes, name)(nodes=nodes) for nodes in sizes.get(name, rings)]
        rates = best_rates({scheme: _hashing(scheme) for scheme in members}, 20)
        lengths = np.log([scheme.digest_bits for scheme in members])
        nonzeros = [sum(step.nnz for step in walk_of(scheme)[0]) for scheme in members]
        by_time = -np.polyfit(lengths, np.log(list(rates.values())), 1)[0]
        by_count = np.polyfit(lengths, np.log(nonzeros), 1)[0]
        span = f"{members[0].digest_bits} to {members[-1].digest_bits} bits"
        print(f"{name}, {span}: exponent {by_time:.2f} in time, {by_count:.2f} in nonzeros")


def _hashing(scheme: Scheme) -> Work:
    """Long enough to fill the ring, and to be past any subnormal amplitudes."""
    nonzeros = sum(step.nnz for step in walk_of(scheme)[0])
    return feeding(scheme.digest, max(200, 2 * scheme.nodes, 2_000_000 // nonzeros))


def per_bit(bytes_a_second: float) -> str:
    return f"{1e9 / 8 / bytes_a_second:,.1f} ns a bit"


def walk_of(scheme: Scheme) -> tuple[list[Any], Any]:
    """Its steps as SciPy's CSR, and its start. They are real if they can be."""
    sparse = importlib.import_module("scipy.sparse")
    tables, start = [step.nonzeros() for step in scheme.steps], scheme.start
    is_complex = start.imag.any() or any(values.imag.any() for *_, values in tables)
    part: Callable[[Any], Any] = np.array if is_complex else lambda values: np.array(values.real)
    return [sparse.csr_array((part(values), tuple(at))) for *at, values in tables], part(start)


def _loop(steps: Sequence[Any], state: Any, data: bytes) -> None:
    width = len(steps).bit_length() - 1
    groups = np.unpackbits(np.frombuffer(data, np.uint8)).reshape(-1, width)
    for choice in (groups @ (1 << np.arange(width))[::-1]).tolist():
        state = steps[choice] @ state


def _against_hiperwalk() -> None:
    """It has no controlled walk, so it runs one coin throughout, which is its best case."""
    hiperwalk = importlib.import_module("hiperwalk")
    walks = [hiperwalk.Coined(hiperwalk.Cycle(33), coin=coin) for coin in ("hadamard", "grover")]
    start = walks[0].ket((0, 1))
    scheme = Scheme([walk.get_evolution() for walk in walks], start, 33)
    simulate = partial(walks[0].simulate, range=(256, 257), state=start)
    rates = best_rates({"ours": _hashing(scheme), "theirs": counted(32, simulate)}, 150)
    print(
        f"Hiperwalk's matrices for a ring of 33: {per_bit(rates['ours'])}, "
        f"{rates['ours'] / rates['theirs']:.0f} times its own {per_bit(rates['theirs'])}"
    )


def _without_a_pattern() -> Scheme:
    rng = np.random.default_rng(264)
    steps = [_coins(rng, 132)[rng.permutation(264)][:, rng.permutation(264)] for _ in range(2)]
    return Scheme(steps, np.eye(264)[0], 33)


def _uneven_ring() -> Scheme:
    rng = np.random.default_rng(264)
    return Scheme(
        [schemes.shift(33, [1, -1]) @ _coins(rng, 33) for _ in range(2)], np.eye(66)[0], 33
    )


def _coins(rng: np.random.Generator, count: int) -> Any:
    matrix = np.zeros((2 * count, 2 * count))
    for at, theta in enumerate(rng.uniform(0.2, math.pi / 2 - 0.2, count)):
        matrix[2 * at : 2 * at + 2, 2 * at : 2 * at + 2] = schemes.coin(theta)
    return matrix


def _complex_ring() -> Scheme:
    rng = np.random.default_rng(264)
    coins = [np.kron(np.eye(33), unitary(rng, 2, complex)) for _ in range(2)]
    return Scheme([schemes.shift(33, [1, -1]) @ coin for coin in coins], np.eye(66)[0], 33)


def unitary(rng: np.random.Generator, size: int, kind: type) -> Any:
    real, imaginary = rng.normal(size=(2, size, size))
    return np.linalg.qr(real + 1j * imaginary if kind is complex else real)[0]
