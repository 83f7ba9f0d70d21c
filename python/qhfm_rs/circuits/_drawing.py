"""Draws one step of each kind."""

from collections.abc import Sequence
from functools import partial

from matplotlib.figure import Figure
from qiskit import QuantumCircuit
from qiskit.circuit import Gate as Box

from .. import Params
from .._io import plotting
from .._variant import label
from ..schemes import Scheme
from ._compiler.frames import Placer
from ._compiler.stringing import Compiler
from ._limits import MAX_GATES
from ._synthesis.gates import Gate, as_circuit, count_cx

_MAX_STEPS = 8
# A longer layer is drawn as a box.
_MAX_LAYER_GATES = 40
_MAX_COLUMNS = 50


def figure(walk: Params | Scheme) -> Figure:
    compiler = Compiler(walk)
    count = compiler.steps
    steps = [_step(compiler, number, count) for number in range(min(count, _MAX_STEPS))]
    title = f"{plotting.plain(label(walk.name, walk))}, {compiler.basis.name}"
    if count > len(steps):
        title += f": the first {len(steps)} of {count} steps"
    if any("barrier" in circuit.count_ops() for _, circuit in steps):
        title += "\nThe CX after a barrier are left out where the next step can do without them"
    columns = max(len(circuit) for _, circuit in steps)
    rows = max(1, -(-columns // _MAX_COLUMNS)) * (steps[0][1].num_qubits + 1)
    width = max(7, 3 + 0.5 * min(columns, _MAX_COLUMNS))
    return plotting.draw(
        width, 0.4 + len(steps) * (0.4 + 0.4 * rows), partial(_paint, title, steps)
    )


def _step(compiler: Compiler, number: int, count: int) -> tuple[str, QuantumCircuit]:
    circuit, placer = compiler.blank(), Placer(compiler.first_frames)
    for part in compiler.basis.step(number, MAX_GATES):
        before = len(placer.gates)
        placer.place(part)
        _add_layer(circuit, part.label, placer.gates[before:])
    if any(placer.frames.masks):
        before = len(placer.gates)
        placer.clear()
        circuit.barrier()
        _add_layer(circuit, "move", placer.gates[before:])
    bits = f"{number:0{count.bit_length() - 1}b}"
    title = f"the step for {bits}: {count_cx(placer.gates):,} CX"
    if placer.frames.wires != compiler.first_frames.wires:
        title += f", and then the inner qubits take the order {list(placer.frames.wires)}"
    return title, circuit


def _add_layer(circuit: QuantumCircuit, name: str, gates: Sequence[Gate]) -> None:
    if len(gates) <= _MAX_LAYER_GATES:
        circuit.compose(as_circuit(gates, circuit.num_qubits), inplace=True)
    else:
        wires = sorted({wire for gate in gates for wire in gate.wires})
        box = Box("layer", len(wires), [], label=f"{name}\n{count_cx(gates):,} CX")
        circuit.append(box, wires)


def _paint(title: str, steps: list[tuple[str, QuantumCircuit]], figure: Figure) -> None:
    figure.suptitle(title)
    # Qiskit's colours are made for white.
    ink, paper = plotting.ink(), figure.get_facecolor()
    style = {"linecolor": ink, "textcolor": ink, "backgroundcolor": paper}
    for axes, (caption, circuit) in zip(figure.subplots(len(steps)), steps, strict=True):
        circuit.draw("mpl", ax=axes, fold=_MAX_COLUMNS, idle_wires=True, style=style)
        axes.set_title(caption, loc="left")
