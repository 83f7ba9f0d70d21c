"""What every test takes and gives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from .cells import Chart, ShareMap, Table
from .draws.parts import Part
from .sample import Sample
from .verdict import Finding


@dataclass(frozen=True)
class Entry:
    """One hash's finding, for a test to put into its tables and charts."""

    label: str
    digest_bits: int
    block_bits: int
    draws: int
    finding: Finding
    # Ends the key of a chart of this hash alone.
    suffix: str = ""


@dataclass(frozen=True)
class Test:
    name: str
    measure: Callable[[Sample], Finding]
    tables: Callable[[Sequence[Entry]], Sequence[Table]]
    charts: Callable[[Sequence[Entry]], Mapping[str, Chart | ShareMap]] = lambda _: {}
    is_the_papers: bool = False
    needs: tuple[Part, ...] = ("drawn",)
    # For a manuscript: the table with one row for each scheme, in place of the first of `tables`.
    comparison: Callable[[Sequence[Entry]], Table] | None = None
