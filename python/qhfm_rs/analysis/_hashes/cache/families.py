"""The families as the cache first saw them, whatever their decorators have become.

Both rules look into a library's function: at its closure, its defaults and what it wraps.
"""

import functools
import inspect
from types import CellType, FunctionType, ModuleType
from typing import Any

from ....schemes import _families, _names, _numbers


def as_released(value: Any) -> Any:
    is_a_family = type(value) is FunctionType and value in _names.FAMILIES.values()
    return _stand_in(value) if is_a_family else value


@functools.cache
def _stand_in(family: FunctionType) -> FunctionType:
    name = family.__name__
    defaults = {key: each.default for key, each in inspect.signature(family).parameters.items()}
    formula = _function(name, _families)
    formula.__kwdefaults__ = dict(defaults)
    named = _function(name, _names, defaults, _names.instance_of(name), formula)
    return _function(name, _numbers, named)


def _function(name: str, module: ModuleType, *closure: object) -> FunctionType:
    """It wraps the last of its closure, and is never called."""
    cells = tuple(map(CellType, closure))
    code = (lambda: None).__code__.replace(co_freevars=tuple("abc"[: len(cells)]), co_qualname=name)
    function = FunctionType(code, vars(module), closure=cells or None)
    if closure:
        vars(function)["__wrapped__"] = closure[-1]
    return function
