"""The Python face of the crate's Scheme."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native
from ._integers import integers
from ._numbers import in_default_mode, vector
from ._operator import Matrix, Operator, Table, from_table
from ._steps import tables_of

if TYPE_CHECKING:
    from .._native import _Data

Rounding = Literal["floor", "nearest"]

_PICKLE_VERSION = 1


class Scheme:
    """A hash from any controlled quantum walk: the message picks one unitary matrix at each step.

    steps: 2, 4, 8, ... or 256 square matrices, real or complex: arrays, nested lists, SciPy's
        sparse matrices, QuTiP's or Qiskit's operators, or Operators. With 2**k of them, k bits
        pick one, the first bit the most significant. Zeros fill a last short group, so a message
        collides with itself plus those zeros.
    start: the state vector, which may be a QuTiP ket or Qiskit's Statevector.
    nodes: a count, if the amplitudes lie node by node as in S @ numpy.kron(I, C). Otherwise each
        amplitude's node, from 0.
    bits_per_node, digits, rounding: how the probabilities become a digest, as in Params.

    It may have 2**20 amplitudes, and 2**22 nonzeros in all its steps. The digest depends on the
    doubles given and on nothing else.
    """

    @in_default_mode
    def __init__(
        self,
        steps: Iterable[Matrix],
        start: ArrayLike,
        nodes: int | ArrayLike,
        *,
        bits_per_node: int = 8,
        digits: int = 8,
        rounding: Rounding = "floor",
        name: str | None = None,
    ) -> None:
        if not isinstance(name, str | None):
            raise TypeError(f"name must be a str or None, not {type(name).__name__}")
        tables = tables_of(steps, "2, 4, 8, ... or 256")
        amplitudes = vector("start", start).astype("<c16").tobytes()
        self._build(tables, amplitudes, _packed_nodes(nodes), bits_per_node, digits, rounding, name)

    def _build(self, steps: list[Table], start: bytes, nodes: Any, *rest: Any) -> None:
        self._kernel = _native.Kernel(steps, start, nodes, *rest)
        self._name, self._nodes, self._bits_per_node, self._digits, self._rounding = (
            self._kernel.settings()
        )
        self._walk = steps, start, nodes if isinstance(nodes, bytes) else self._nodes

    def new(self, data: _Data = b"", *, usedforsecurity: bool = True) -> _native.SchemeHasher:
        """An object like hashlib's, for a message that comes in chunks.

        usedforsecurity is ignored: a scheme is not for security.
        """
        return self._kernel.hasher(data, self._name, self._walk)

    def digest(self, data: _Data | None = None, *, bits: str | None = None) -> bytes:
        """The digest of a bytes-like object, or of a string of "0" and "1"."""
        return self._kernel.digest(*self._message(data, bits))

    def hexdigest(self, data: _Data | None = None, *, bits: str | None = None) -> str:
        """The digest in lower-case hex."""
        return self.digest(data, bits=bits).hex()

    def probabilities(
        self, data: _Data | None = None, *, bits: str | None = None
    ) -> NDArray[np.float64]:
        """The probability of each node, from which the digest is made."""
        return self._kernel.probabilities(*self._message(data, bits))

    def hash_many(self, messages: Iterable[_Data], threads: int | None = None) -> list[bytes]:
        """The digests of many messages, on several threads, as qhfm_rs.hash_many gives QHFM's."""
        return self._kernel.hash_many(messages, threads)

    @staticmethod
    def _message(data: _Data | None, bits: str | None) -> tuple[Any, bool]:
        if (data is None) == (bits is None):
            raise TypeError("give one of data, a bytes-like object, and bits, a str of 0 and 1")
        return (bits, True) if data is None else (data, False)

    @property
    def name(self) -> str:
        """The name given, or else "scheme-" and the digest's bits."""
        return self._name

    @property
    def steps(self) -> tuple[Operator, ...]:
        """The matrices, with the exact doubles that it hashes with."""
        return tuple(map(from_table, self._walk[0]))

    @property
    def start(self) -> NDArray[np.complex128]:
        """The state at the start, as an array that can't be written to."""
        return np.frombuffer(self._walk[1], "<c16")

    @property
    def node_of(self) -> NDArray[np.int64]:
        """Each amplitude's node, as an array that can't be written to."""
        each, size = self._walk[2], len(self.start)
        if not isinstance(each, bytes):
            each = np.arange(self._nodes, dtype="<i8").repeat(size // self._nodes).tobytes()
        return np.frombuffer(each, "<i8")

    @property
    def nodes(self) -> int:
        """How many nodes there are."""
        return self._nodes

    @property
    def bits_per_node(self) -> int:
        """The bits that each node gives the digest."""
        return self._bits_per_node

    @property
    def digits(self) -> int:
        """The decimal digits kept of each probability."""
        return self._digits

    @property
    def rounding(self) -> Rounding:
        """ "floor" or "nearest"."""
        return self._rounding

    @property
    def digest_bits(self) -> int:
        """The digest's length in bits."""
        return self._nodes * self._bits_per_node

    @property
    def digest_size(self) -> int:
        """The digest's length in bytes, with zero bits in front to fill the first."""
        return (self.digest_bits + 7) // 8

    def __repr__(self) -> str:
        return f"<Scheme {self.name!r}: {self.nodes} nodes of {self.bits_per_node} bits>"

    def __getstate__(self) -> tuple[Any, ...]:
        cut = self.bits_per_node, self.digits, self.rounding
        return (_PICKLE_VERSION, *self._walk, *cut, self.name)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        if state[0] != _PICKLE_VERSION:
            raise ValueError(f"the Scheme has format version {state[0]}: upgrade to open it")
        self._build(*state[1:])


def renamed(scheme: Scheme, name: str) -> Scheme:
    twin = Scheme.__new__(Scheme)
    vars(twin).update(vars(scheme), _name=name)
    return twin


def count_steps(scheme: Scheme) -> int:
    """Without unpacking them."""
    return len(scheme._walk[0])


def is_unnamed(scheme: Scheme) -> bool:
    return scheme.name == f"scheme-{scheme.digest_bits}"


def _packed_nodes(nodes: Any) -> Any:
    """A count is left for the kernel to check."""
    if not isinstance(nodes, bytes) and not np.iterable(nodes):
        return nodes
    each = integers("nodes", nodes)
    if len(each) and each.min() < 0:
        raise ValueError(f"nodes are numbered from 0, and there is no node {each.min()}")
    return each.astype("<u8").tobytes()
