"""Any controlled quantum walk as a hash: your own, or one of nine families.

The families are this project's own members of the families that Zhou and Lu compare. None is a
published scheme. Like QHFM, they are for research, and protect nothing: every instance has known
collisions, and analysis.collide finds them.

INSTANCES maps a name such as "torus-200" to each family's default.
"""

from .._native import SchemeHasher, cos_sin
from .._pickled import keep_names as _keep_names
from ._families import (
    broken_line,
    dense_coding,
    johnson,
    lively,
    memory,
    ring,
    swapped_coins,
    torus,
    two_particles,
)
from ._names import INSTANCES
from ._operator import Operator, kron
from ._pieces import (
    coin,
    coins,
    fourier,
    grover,
    identity,
    permutation,
    root_of_unity,
    shift,
    state,
)
from ._scheme import Scheme
from ._steps import Steps

__all__ = [
    "INSTANCES",
    "Operator",
    "Scheme",
    "SchemeHasher",
    "Steps",
    "broken_line",
    "coin",
    "coins",
    "cos_sin",
    "dense_coding",
    "fourier",
    "grover",
    "identity",
    "johnson",
    "kron",
    "lively",
    "memory",
    "permutation",
    "ring",
    "root_of_unity",
    "shift",
    "state",
    "swapped_coins",
    "torus",
    "two_particles",
]

_keep_names(__name__, "_families", "_operator", "_pieces")
