"""The paper's statistical tests, and eight that it lacks, for QHFM or any other hash.

Passing them is no evidence of collision or preimage resistance. `collide` looks for real
collisions, which are known for qhfm-120, -136, -195, -200 and -221, and for most of the schemes.
"""

import sys as _sys

from ._collide.recipe import Recipe
from ._hashes.user_hash import Hash
from ._pickled import keep_names as _keep_names
from ._reports.collision import CollisionSearch
from ._reports.report import Report
from ._reports.sensitivity import Sensitivity
from ._reports.sweep import Sweep
from ._results.collision import Attempt, Context, Nearness
from ._results.conditions import Condition
from ._results.hash_result import HashResult, LengthResult
from ._results.sweep_point import SweepPoint
from ._results.verdict import Finding, Statistic
from ._runs.analyze import analyze
from ._runs.collide import collide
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

_keep_names(_sys.modules[__name__])
