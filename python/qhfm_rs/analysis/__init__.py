"""The paper's statistical tests, and eight that it lacks, for QHFM or any other hash.

Passing them is no evidence of collision or preimage resistance. `collide` looks for real
collisions, which are known for qhfm-120, -136, -195, -200 and -221, and for most of the schemes.
"""

from .._collide.attempts import Attempt, Context, Nearness
from .._collide.recipe import Recipe
from .._collide.result import CollisionSearch
from .._collide.run import collide
from .._pickled import keep_names as _keep_names
from .._subjects import calling as _calling
from .._subjects.user_hash import Hash
from ._battery.verdict import Finding, Statistic
from ._reports.conditions import Condition
from ._reports.hash_result import HashResult, LengthResult
from ._reports.report import Report
from ._reports.sensitivity import Sensitivity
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
    {
        "_hash": [Hash, _calling.NotADigest],
        "_hashes.calling": [_calling.Fault, _calling.NotADigest],
        "_report": [Report],
        "_results": [HashResult, LengthResult],
        "_runs.analyze": [analyze],
        "_runs.collide": [collide],
        "_runs.sensitivity": [sensitivity],
        "_runs.sweep": [sweep],
        "_sensitivity": [Condition, Sensitivity],
        "_sweep_report": [Sweep, SweepPoint],
        "_verdict": [Finding, Statistic],
    },
)
