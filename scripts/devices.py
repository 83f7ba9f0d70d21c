"""Prints the tables of docs/circuits.md, and draws its figures. It needs Qiskit Aer."""

import random
import subprocess
import sys
from pathlib import Path

import numpy as np
import qhfm_rs as qhfm
from matplotlib.figure import Figure
from numpy.typing import NDArray
from qhfm_rs import circuits, schemes
from qiskit import transpile
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, depolarizing_error

Floats = NDArray[np.float64]

IMAGES = Path(__file__).parents[1] / "docs" / "images"
MESSAGES = [random.Random(seed).randbytes(16) for seed in range(101)]
# qhfm-120 with fewer digits, and with blocks as wide as those allow.
CUTS = [
    qhfm.Params(nodes=15, digits=digits, bits_per_node=bits)
    for digits, bits in [(8, 8), (5, 8), (3, 8), (2, 6), (1, 3)]
]
# Small enough for its effect on the probabilities to be linear.
SMALL_ERROR = 1e-6


def count_cx(name: str, message: bytes) -> int:
    circuit = circuits.circuit(name, message)
    native = transpile(circuit, basis_gates=["cx", "rz", "sx", "x"], optimization_level=1)
    return int(native.count_ops().get("cx", 0))


def print_gates() -> None:
    for name in [*qhfm.INSTANCES, *schemes.INSTANCES]:
        once, twice = (count_cx(name, b"Sixteen bytes..." * times) for times in (1, 2))
        qubits = circuits.circuit(name).num_qubits
        print(f"| `{name}` | {qubits} | {(twice - once) / 128:.3g} | {once:,} |")


def with_noise(message: bytes, error: float) -> Floats:
    """The nodes' shares of endless shots, when each CX depolarises its pair with this chance."""
    noise = NoiseModel()
    noise.add_all_qubit_quantum_error(depolarizing_error(error, 2), "cx")
    circuit = circuits.circuit("qhfm-120", message)
    circuit.save_probabilities(circuit.qregs[-1])
    result = AerSimulator(method="density_matrix", noise_model=noise).run(circuit).result()
    on_nodes: Floats = result.data()["probabilities"][:15]
    return on_nodes / float(on_nodes.sum())


def tolerated_error(params: qhfm.Params, exact: Floats, slopes: Floats) -> float:
    """The error of a CX at which the first probability reaches a boundary of its block."""
    unit = 10.0**-params.digits
    lowest = np.floor(exact / unit) * unit
    margins = np.where(slopes > 0, lowest + unit - exact, exact - lowest)
    return float((margins / abs(slopes)).min())


def right_blocks(params: qhfm.Params, shares: list[Floats], shots: int) -> float:
    """Of the 15, on average over the messages."""
    rng, right = np.random.default_rng(0), 0
    for message, each in zip(MESSAGES, shares, strict=True):
        counts = dict(enumerate(rng.multinomial(shots, each / each.sum()).tolist()))
        digests = circuits.digest(params, counts), qhfm.digest(message, params)
        right += sum(first == second for first, second in zip(*digests, strict=True))
    return right / len(MESSAGES)


def draw(exact: list[Floats], noisy: list[Floats]) -> None:
    figure = Figure(figsize=(7, 3.6), dpi=110, layout="constrained")
    axes, shots = figure.subplots(), [int(10 ** (power / 2)) for power in range(6, 38)]
    for params in CUTS[:3]:
        right = [right_blocks(params, exact, count) for count in shots]
        (line,) = axes.semilogx(shots, right, label=f"{params.digits} digits")
        right = [right_blocks(params, noisy, count) for count in shots]
        axes.semilogx(shots, right, "--", color=line.get_color())
    axes.plot([], [], "--", color="grey", label=f"an error of {SMALL_ERROR:g} a CX")
    axes.set(xlabel="shots", ylabel="right blocks, of 15", ylim=(0, 15.3))
    figure.legend(frameon=False, loc="outside upper center", ncols=4)
    figure.savefig(IMAGES / "shots.png")


def main() -> None:
    print_gates()
    exact = [qhfm.Hasher(message, "qhfm-120").probabilities() for message in MESSAGES]
    noisy = [with_noise(message, SMALL_ERROR) for message in MESSAGES]
    slopes = (np.array(noisy) - exact) / SMALL_ERROR
    for params in CUTS:
        shots = np.median([circuits.shots_needed(params, message) for message in MESSAGES])
        errors = [tolerated_error(params, *both) for both in zip(exact, slopes, strict=True)]
        print(f"| {params.digits} | {params.digest_bits} | {shots:.0e} | {np.median(errors):.0e} |")
    for name in qhfm.INSTANCES:
        shots = np.median([circuits.shots_needed(name, message) for message in MESSAGES])
        print(f"{name} needs {shots:.0e} shots")
    rng, wrong = np.random.default_rng(0), 0
    for message, each in zip(MESSAGES, exact, strict=True):
        found = circuits.digest("qhfm-120", dict(enumerate(rng.multinomial(10**9, each))))
        wrong += (
            int.from_bytes(found) ^ int.from_bytes(qhfm.digest(message, "qhfm-120"))
        ).bit_count()
    print(f"A billion shots leave {wrong / len(MESSAGES):.1f} of 120 bits wrong")
    draw(exact, noisy)
    command = ["circuit", "-a", "qhfm-120", "--text", "abc", "--plot", str(IMAGES / "steps.svg")]
    subprocess.run([sys.executable, "-m", "qhfm_rs", *command], check=True)


if __name__ == "__main__":
    main()
