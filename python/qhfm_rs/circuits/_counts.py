"""From a device's counts to a digest."""

import logging
import math
import numbers
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import Params
from ..schemes import Scheme
from ..schemes._numbers import in_default_mode
from ._arguments import walk_of
from ._layout import lattice_of

_log = logging.getLogger(__name__)


@in_default_mode
def digest(hash: Params | Scheme | str, counts: Mapping[Any, float]) -> bytes:
    """The digest that a device's counts give, with each node's share as its probability.

    counts: what get_counts() gives for circuit(..., measure=True). A key is a value of the register
        `node`: a string of its bits, a string in hex, or an int.

    Shots that noise has put on an unused value are left out, with a warning in the log, and the
    shares are those of the shots that remain. It needs no Qiskit.
    """
    walk = walk_of(hash)
    if not isinstance(counts, Mapping):
        raise TypeError(
            f"counts must be a mapping, such as get_counts() gives, not {type(counts).__name__}"
        )
    lattice = lattice_of(walk)
    shots: dict[int, float] = dict.fromkeys(lattice.values.tolist(), 0)
    unused: float = 0
    for key, count in counts.items():
        if (value := _value(key, lattice.qubits)) in shots:
            shots[value] += _count(key, count)
        else:
            unused += _count(key, count)
    if not (total := sum(shots.values())):
        raise ValueError("counts has no shot on any node")
    if unused > 1e-12 * total:  # A simulator's probabilities have rounding errors there.
        _log.warning(
            "%s of %s shots are on unused values, and are left out", unused, total + unused
        )
    floors = floors_of(walk, np.array([count / total for count in shots.values()]))
    width = walk.bits_per_node
    blocks = "".join(f"{floor % (1 << width):0{width}b}" for floor in floors.tolist())
    return int(blocks[: walk.digest_bits], 2).to_bytes(walk.digest_size)


def floors_of(walk: Params | Scheme, probabilities: NDArray[np.float64]) -> NDArray[np.int64]:
    """The specification's blocks, before they are cut to their width."""
    fractions, floors = np.modf(probabilities * float(10**walk.digits))
    return (floors + (walk.rounding == "nearest") * (fractions >= 0.5)).astype(np.int64)


def _value(key: object, qubits: int) -> int:
    value = -1
    if isinstance(key, numbers.Integral):
        value = int(key)
    elif isinstance(key, str) and re.fullmatch(f"[01]{{{qubits}}}|0x[0-9a-fA-F]+", key):
        value = int(key, 16 if key.startswith("0x") else 2)
    if not 0 <= value < 1 << qubits:
        raise ValueError(
            f"the key {key!r} is no value of the {qubits} qubits of the register 'node': measure "
            "that register alone, as circuit(..., measure=True) does, and give the same hash"
        )
    return value


def _count(key: object, count: object) -> float:
    if not isinstance(count, numbers.Real):
        raise TypeError(f"counts[{key!r}] must be a number, not {type(count).__name__}")
    number = int(count) if isinstance(count, numbers.Integral) else float(count)
    if not 0 <= number < math.inf:
        raise ValueError(f"counts[{key!r}] must be finite and at least 0, not {count}")
    return number
