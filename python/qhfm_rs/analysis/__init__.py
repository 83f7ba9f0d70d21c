"""The paper's statistical tests, and five that it lacks, for QHFM or any other hash.

Passing them is no evidence of collision or preimage resistance.
"""

from ._analyze import analyze
from ._hash import Hash
from ._report import Report
from ._results import HashResult, LengthResult
from ._sensitivity import Condition, Sensitivity, sensitivity
from ._sweep import sweep
from ._sweep_report import Sweep, SweepPoint
from ._verdict import Finding, Statistic

__all__ = [
    "Condition",
    "Finding",
    "Hash",
    "HashResult",
    "LengthResult",
    "Report",
    "Sensitivity",
    "Statistic",
    "Sweep",
    "SweepPoint",
    "analyze",
    "sensitivity",
    "sweep",
]
