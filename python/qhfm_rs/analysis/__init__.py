"""The paper's statistical tests, and two that it lacks, for QHFM or any other hash.

Passing them is no evidence of collision or preimage resistance.
"""

from ._analyze import analyze
from ._report import Report
from ._results import HashResult, LengthResult
from ._sensitivity import Condition, Sensitivity, sensitivity
from ._verdict import Statistic

__all__ = [
    "Condition",
    "HashResult",
    "LengthResult",
    "Report",
    "Sensitivity",
    "Statistic",
    "analyze",
    "sensitivity",
]
