"""What a sweep may vary, and the points that it visits."""

import inspect
import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

from .._reports.sweep_point import Value

MAX_POINTS = 1000
# A parameter's name -> its kind, or None if any will do.
Kinds = Mapping[str, type | None]
QHFM_KINDS: Kinds = {
    "nodes": int,
    "bits_per_node": int,
    "digits": int,
    "theta0": float,
    "theta1": float,
    "alpha": float,
    "rounding": str,
}


def kinds_of(make: Callable[..., object], varied: Iterable[str]) -> Kinds:
    """Of a function's keyword arguments. Each that is not varied needs a default."""
    varied = list(varied)
    parameters = inspect.signature(make).parameters.values()
    named = [p for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    kinds: dict[str, type | None] = {p.name: None for p in named}
    if any(p.kind == p.VAR_KEYWORD for p in parameters):
        kinds |= dict.fromkeys(varied)
    for name in varied:
        kind_of(name, kinds)
    for parameter in named:
        if parameter.default is parameter.empty and parameter.name not in varied:
            raise ValueError(
                f"the parameter {parameter.name} has no default: give it one, or vary it"
            )
    return kinds


def kind_of(name: str, kinds: Kinds) -> type | None:
    if name not in kinds:
        raise ValueError(f"unknown parameter {name!r}: choose from {', '.join(kinds) or 'none'}")
    return kinds[name]


def axes_of(
    vary: Mapping[str, Iterable[Value]], make: Callable[..., object] | None
) -> dict[str, list[Value]]:
    """Without a function, the parameters are QHFM's."""
    if not isinstance(vary, Mapping):
        raise TypeError(f"vary must map names to values, not be a {type(vary).__name__}")
    if len(vary) not in (1, 2):
        raise ValueError(f"a sweep varies one or two parameters, not {len(vary)}")
    axes, kinds = {}, kinds_of(make, vary) if make else QHFM_KINDS
    for name, values in vary.items():
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise TypeError(f"the values of {name} must be a list, not {type(values).__name__}")
        some = itertools.islice(values, MAX_POINTS + 1)
        axes[str(name)] = [_plain(name, value, kind_of(name, kinds)) for value in some]
        if not axes[name]:
            raise ValueError(f"{name} has no values")
    if math.prod(map(len, axes.values())) > MAX_POINTS:
        raise ValueError(f"a sweep has at most {MAX_POINTS:,} points")
    return axes


def points_of(axes: Mapping[str, list[Value]]) -> list[dict[str, Value]]:
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]


def _plain(name: str, value: Any, kind: type | None) -> Any:
    """NumPy's numbers would not go into JSON, and nor would NaN."""
    if kind is None:
        value = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
        if isinstance(value, tuple | list):
            return tuple(_plain(name, item, None) for item in value)
        if isinstance(value, bool | None):
            return value
        kind = int if isinstance(value, Integral) else float if isinstance(value, Real) else str
    accepted: type = Integral if kind is int else Real if kind is float else str
    if type(value) is bool or not issubclass(type(value), accepted):
        raise TypeError(f"each value of {name} must be {kind.__name__}, not {type(value).__name__}")
    if kind is float and not math.isfinite(value):
        raise ValueError(f"each value of {name} must be finite, not {value}")
    return kind(value)
