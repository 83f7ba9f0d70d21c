"""Keeps pickles opening, wherever a class is defined.

New pickles name this package itself. Released ones name the modules below, which stay importable.
"""

import sys
from types import ModuleType

from ._hashes.calling import NotADigest

_RELEASED = {
    "_hash": ["Hash"],
    "_report": ["Report"],
    "_results": ["HashResult", "LengthResult"],
    "_sensitivity": ["Condition", "Sensitivity"],
    "_sweep_report": ["Sweep", "SweepPoint"],
    "_verdict": ["Finding", "Statistic"],
}


def keep_names(package: ModuleType) -> None:
    for name in package.__all__:
        if isinstance(kind := getattr(package, name), type):
            kind.__module__ = package.__name__
    for released, names in _RELEASED.items():
        path = f"{package.__name__}.{released}"
        module = sys.modules.setdefault(path, ModuleType(path))
        setattr(package, released, module)
        for name in names:
            setattr(module, name, getattr(package, name))
    vars(package._hash)["NotADigest"] = NotADigest
