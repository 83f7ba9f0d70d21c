"""The paper's statistical tests, and ten that it lacks, for QHFM or any other hash.

Passing them is no evidence of collision or preimage resistance. `collide` looks for real
collisions, and every instance has known ones.
"""

import sys as _sys

from .._collide.recipe import Recipe
from .._collide.result import Attempt, CollisionSearch, Context, Nearness
from .._collide.run import collide
from .._pickled import keep_names as _keep_names
from .._subjects import calling as _calling
from .._subjects.user_hash import Hash
from ._battery.verdict import Finding, Statistic
from ._reports.hash_result import HashResult, LengthResult
from ._reports.report import Report
from ._reports.sensitivity import Condition, Sensitivity
from ._reports.sweep import Sweep
from ._reports.sweep_point import SweepPoint
from ._runs.analyze import analyze
from ._runs.sensitivity import sensitivity
from ._runs.sweep import sweep

__all__ = [
    "Attempt",
    "CollisionSearch",
    "Condition",
    "Context",
    "Finding",
    "Hash",
    "HashResult",
    "LengthResult",
    "Nearness",
    "Recipe",
    "Report",
    "Sensitivity",
    "Statistic",
    "Sweep",
    "SweepPoint",
    "analyze",
    "collide",
    "sensitivity",
    "sweep",
]

_keep_names(
    __name__,
    *("_report", "_results", "_sensitivity", "_sweep_report", "_verdict"),
    *("_runs.analyze", "_runs.collide", "_runs.sensitivity", "_runs.sweep"),
)
# Pickles of Hash, and of the errors that it causes, name these two.
_sys.modules[f"{__name__}._hash"] = _sys.modules[f"{__name__}._hashes.calling"] = _calling
