"""The Python face of the crate's Steps."""

import itertools
import operator
from collections.abc import Iterable, Iterator
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native
from ._choices import as_bytes
from ._numbers import as_complex, as_vector, in_default_mode
from ._operator import Matrix, Operator, Table, entries_of, from_table, packed

_MAX_STEPS = 256
_PICKLE_VERSION = 1
_COMPLEX, _REAL = np.dtype(np.complex128), np.dtype(np.float64)


class Steps:
    """From 1 to 256 unitary matrices of one size, to apply to a state in any order.

    It is the layer below a Scheme, for a hash that pads its message, feeds its state back or makes
    its digest in its own way. It takes the matrices that a Scheme takes, within the same limits,
    and gives them back as Operators when it is indexed. Threads may share it.
    """

    @in_default_mode
    def __init__(self, matrices: Iterable[Matrix]) -> None:
        self._build(tables_of(matrices, f"from 1 to {_MAX_STEPS}"))

    def _build(self, tables: list[Table]) -> None:
        self._plan = _native.Plan(tables, (np.ndarray, np.ndarray.copy, _REAL, _COMPLEX))
        self._tables = tables

    def apply(self, choices: Iterable[int] | NDArray[Any], state: ArrayLike) -> NDArray[Any]:
        """The amplitudes after the steps with these numbers, the first one first, as a new array.

        choices: a sequence or array of ints. In bytes, each byte is one choice.
        state: a vector of any norm, whose parts are within 1e150.

        The result is float64 if the matrices and the state's type are real, or else complex128.
        It is the same to the last bit on every machine.
        """
        amplitudes = self._plan.apply(choices, state)
        if amplitudes is None:
            choices = as_bytes(choices, len(self._tables))
            amplitudes = self._plan.apply(choices, state)
        if amplitudes is None:
            amplitudes = self._plan.apply(choices, self._converted(state))
            assert amplitudes is not None
        return amplitudes

    @in_default_mode
    def _converted(self, state: ArrayLike) -> NDArray[Any]:
        given, size = as_vector("state", state), self.size
        if len(given) != size:
            raise ValueError(
                f"state has {len(given)} amplitudes, but the steps are {size} by {size}"
            )
        amplitudes = as_complex("state", given)
        if self._plan.is_real() and given.dtype.kind != "c" and not amplitudes.imag.any():
            return amplitudes.real.view(_REAL)
        return amplitudes.view(_COMPLEX)

    @property
    def size(self) -> int:
        """How many amplitudes a state has."""
        return self._tables[0][0]

    def __len__(self) -> int:
        return len(self._tables)

    def __getitem__(self, choice: SupportsIndex) -> Operator:
        return from_table(self._tables[operator.index(choice)])

    def __iter__(self) -> Iterator[Operator]:
        return map(from_table, self._tables)

    def __repr__(self) -> str:
        return f"<Steps: {len(self)} of {self.size} by {self.size}>"

    def __getstate__(self) -> tuple[int, list[Table]]:
        return _PICKLE_VERSION, self._tables

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        if state[0] != _PICKLE_VERSION:
            raise ValueError(f"the Steps have format version {state[0]}: upgrade to open them")
        self._build(state[1])


def tables_of(steps: Iterable[Matrix], counts: str) -> list[Table]:
    """`counts` says in an error how many matrices there may be."""
    if isinstance(steps, Steps):
        return steps._tables
    if not isinstance(steps, Iterable):
        raise TypeError(f"steps must be a list of matrices, not {type(steps).__name__}")
    matrices = list(itertools.islice(steps, _MAX_STEPS + 1))
    if len(matrices) > _MAX_STEPS:
        raise ValueError(f"steps must hold {counts} matrices, not more")
    tables, nonzeros = [], 0
    for index, matrix in enumerate(matrices):
        entries = entries_of(f"steps[{index}]", matrix)
        _native.check_limits(nonzeros=(nonzeros := nonzeros + len(entries.rows)))
        tables.append(packed(entries))
    return tables
