"""The paper's statistical tests, and five that it lacks, for QHFM or any other hash.

Passing them is no evidence of collision or preimage resistance.
"""

import sys as _sys

from ._hashes.user_hash import Hash
from ._pickled import keep_names as _keep_names
from ._reports.report import Report
from ._reports.sensitivity import Sensitivity
from ._reports.sweep import Sweep
from ._results.conditions import Condition
from ._results.hash_result import HashResult, LengthResult
from ._results.sweep_point import SweepPoint
from ._results.verdict import Finding, Statistic
from ._runs.analyze import analyze
from ._runs.sensitivity import sensitivity
from ._runs.sweep import sweep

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

_keep_names(_sys.modules[__name__])
