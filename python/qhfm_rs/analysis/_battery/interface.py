"""What every test takes and gives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from .._cells import Chart, Table
from .._sample import Sample
from .._verdict import Finding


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
    charts: Callable[[Sequence[Entry]], Mapping[str, Chart]] = lambda _: {}
    is_the_papers: bool = False
