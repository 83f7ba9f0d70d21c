"""How large a circuit may be, and how small a number may be left out of it."""

MAX_QUBITS = 20
MAX_GATES = 1 << 22
# The entries that a step may take up when its blocks are held as dense arrays.
MAX_ENTRIES = 1 << 24
# A difference below this is rounding error, and no part of a walk's structure.
NOISE = 1e-14


class TooManyGatesError(ValueError):
    def __init__(self) -> None:
        super().__init__(
            f"the circuit would pass the limit of {MAX_GATES:,} gates: "
            "take a shorter message or a smaller walk"
        )
