"""`qhfm circuit`."""

from __future__ import annotations

import argparse
import io
import json
import math
import os
from functools import partial
from typing import TYPE_CHECKING, Any

from ... import Params, circuits
from ..._io.streams import STDIN, open_stdin, read_at_most
from ..._io.text import printable
from ..._variant import label
from ...circuits._arguments import walk_of
from ...circuits._circuit import require_drawer, require_qiskit
from ...circuits._limits import MAX_GATES
from ...schemes import Scheme
from .._console import CommandError, emit
from .._options import OUR_SCHEMES, list_names
from . import loading, outputs, shared
from .saving import write_each

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from qiskit import QuantumCircuit


def run(arguments: list[str]) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    if options.qasm_version and not options.qasm:
        parser.error("--qasm-version goes with --qasm")
    require_qiskit()
    if options.plot:
        require_drawer()
    with loading.user_code():
        hash = loading.load_hash(options.algorithm)
    if not isinstance(hash, str | Scheme):
        raise CommandError(f"{options.algorithm} must be a Scheme: a function shows no matrices")
    walk, source = walk_of(hash), STDIN if options.file is None else options.file
    is_read = options.text is None
    outputs.refuse_to_overwrite(source if is_read else None, [options.qasm, options.plot])
    message = _read(source) if is_read else options.text
    circuit = circuits.circuit(walk, message, measure=True)
    qasm = partial(_as_qasm, circuit, options.qasm_version)
    status = write_each([(options.qasm, qasm), (options.plot, partial(_figure, walk))])
    needs = _needs(walk, message, circuit)
    emit(json.dumps(needs, indent=1) + "\n" if options.json else _as_text(walk, needs))
    return status


def _read(name: str) -> bytes:
    """A step takes at most a byte, so one byte more than this is refused whatever follows."""
    return read_at_most(open_stdin() if name == STDIN else io.FileIO(name), MAX_GATES + 1)


def _as_qasm(circuit: QuantumCircuit, version: int | None) -> str:
    from qiskit import qasm2, qasm3

    if version == 3:  # It would write any angle within 1e-9 of a fraction of pi as that fraction.
        return str(qasm3.dumps(circuit, disable_constants=True))
    return f"{qasm2.dumps(circuit)}\n"


def _figure(walk: Params | Scheme) -> Figure:
    from ...circuits._drawing import figure

    return figure(walk)


def _needs(walk: Params | Scheme, message: bytes, circuit: QuantumCircuit) -> dict[str, Any]:
    from qiskit import transpile

    native = transpile(circuit, basis_gates=["cx", "rz", "sx", "x"], optimization_level=1)
    shots = circuits.shots_needed(walk, message)
    return {
        "hash": walk.name,
        "message_bits": 8 * len(message),
        "qubits": circuit.num_qubits,
        "two_qubit_gates": native.count_ops().get("cx", 0),
        "depth": native.depth(),
        "shots_needed": None if shots == math.inf else shots,
    }


def _as_text(walk: Params | Scheme, needs: dict[str, Any]) -> str:
    name = label(printable(walk.name), walk)
    if (shots := needs["shots_needed"]) is None:
        shots = "no number is enough: probabilities lie on the boundaries between blocks"
    else:
        shots = f"{shots:.2g}, for an even chance of the whole digest with no noise"
    return (
        f"hash             {name}\n"
        f"message bits     {needs['message_bits']:,}\n"
        f"qubits           {needs['qubits']}\n"
        f"two-qubit gates  {needs['two_qubit_gates']:,}\n"
        f"depth            {needs['depth']:,}\n"
        f"shots needed     {shots}\n"
    )


def _parser() -> argparse.ArgumentParser:
    parser = shared.LabParser(
        inputs=("algorithm",),
        prog="qhfm circuit",
        description="Make the quantum circuit that hashes a message, and print what it needs.",
        epilog="Gates and depth are counted in cx, rz, sx and x, with every pair of qubits linked.",
    )
    add = parser.add_mutually_exclusive_group().add_argument
    add("file", nargs="?", metavar="FILE", help="the message (default: standard input)")
    add("--text", type=os.fsencode, help="the message, in place of a file")
    add = parser.add_argument
    add(
        "-a",
        "--algorithm",
        default="qhfm-264",
        metavar="NAME",
        help="the hash (default: qhfm-264)",
    )
    list_names(parser, {**OUR_SCHEMES, "your own Scheme": "file.py:attribute or module:attribute"})
    add("--json", action="store_true", help="print JSON in place of text")
    add(
        "--qasm",
        type=outputs.output_file,
        metavar="FILE",
        help="write the circuit as OpenQASM, with its measurements",
    )
    add(
        "--qasm-version",
        type=int,
        choices=[2, 3],
        help="the version of OpenQASM to write (default: 2)",
    )
    outputs.add_plot(parser, "one step of each kind")
    return parser
