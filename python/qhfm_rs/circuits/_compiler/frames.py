"""Puts a step's parts on the wires, and spares the CX that would only be undone.

A sweep turns one wire once for each of q masks, with the mask's parity added to the wire. Adding
the next parity takes one CX, so a sweep takes q CX, and q more to take the last parity off again.
That parity is the wire's frame, and it stays on for as long as it does no harm:

    a CX onto the wire, or a gate that commutes with X, leaves the frame as it is
    a gate that commutes with X up to a sign leaves it too, with Z on each wire of the mask
    any other gate takes the frame off first
    a sweep starts from the end that is nearer to the frame, so the next one runs back

QHFM's directions are only ever the targets of CX. So a bit costs q - 1 CX, and one for the coin.
"""

from typing import NamedTuple

from .._limits import NOISE
from .._synthesis.gates import Gate, Gates, set_bits
from .fourier_basis import Phases
from .parts import Part


class Frames(NamedTuple):
    """For each bit of the slot: the wire that holds it, and the mask whose parity is added."""

    wires: tuple[int, ...]
    masks: tuple[int, ...]


class Placer:
    def __init__(self, frames: Frames) -> None:
        self.gates = Gates()
        self._wires, self._masks = frames.wires, dict(zip(*frames, strict=True))

    @property
    def frames(self) -> Frames:
        return Frames(self._wires, tuple(self._masks[wire] for wire in self._wires))

    def place(self, part: Part | Phases) -> None:
        if isinstance(part, Phases):
            return self._sweep(part)
        wire_of = dict(enumerate(self._wires))
        if any(wire not in wire_of for gate in part.gates for wire in gate.wires):
            self.clear()
        for gate in part.gates:
            self._add(gate._replace(wires=tuple(wire_of.get(wire, wire) for wire in gate.wires)))
        if part.order:
            self._wires = tuple(wire_of[wire] for wire in part.order)

    def clear(self) -> None:
        for wire in self._wires:
            self._reframe(wire, 0)

    def _sweep(self, move: Phases) -> None:
        for bits, turns in move.sweeps:
            target, *others = (self._wires[bit] for bit in bits)
            links = [Gate("cx", (other, target)) for other in others]
            distances = [(turns[end][0] ^ self._masks[target]).bit_count() for end in (0, -1)]
            for link in links:
                self._add(link)
            for mask, angle in turns if distances[0] <= distances[1] else reversed(turns):
                if angle:
                    self._add(Gate("rz", (target,), (angle,)), mask)
            for link in links:
                self._add(link)

    def _add(self, gate: Gate, mask: int = 0) -> None:
        """The gate is meant for its first wire with this frame on."""
        wire = gate.wires[0]
        if difference := self._masks.get(wire, 0) ^ mask:
            sign = 0 if gate.name == "cx" else _sign_past_x(gate)
            if sign == 0:
                self._reframe(wire, mask)
            for other in set_bits(difference) if sign < 0 else []:
                self.gates.add("z", other)
        self.gates.append(gate)

    def _reframe(self, wire: int, mask: int) -> None:
        for control in reversed(set_bits(self._masks[wire] ^ mask)):
            self.gates.cx(control, wire)
        self._masks[wire] = mask


def _sign_past_x(gate: Gate) -> int:
    """The s with X G X = s G, or else 0."""
    matrix = gate.matrix()
    signs = [sign for sign in (1, -1) if abs(matrix[::-1, ::-1] - sign * matrix).max() < NOISE]
    return signs[0] if signs else 0
