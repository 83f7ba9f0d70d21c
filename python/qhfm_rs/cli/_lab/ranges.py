"""Reads the values of `--vary`."""

import ast
import math
import re
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any

from ... import _native
from ...analysis._reports.sweep_point import Value
from ...analysis._runs.grid import MAX_POINTS, QHFM_KINDS, kind_of


def angle(text: str) -> float:
    if not math.isfinite(radians := _native.parse_angle(text)):
        raise ValueError(f"{text!r} is not finite, as an angle in radians must be")
    return radians


def axis(text: str, defaults: Mapping[str, object] | None) -> tuple[str, list[Value]]:
    """`defaults` are those of a function. Without them, the parameters are QHFM's."""
    name, has_values, listed = (text.lower() if defaults is None else text).partition("=")
    if not has_values:
        raise ValueError("write it as digits=3,8 or as theta0=0.1:1.5:15")
    name = name.strip()
    if defaults is None:
        kind = kind_of(name, QHFM_KINDS)
    else:  # A default of 1 may stand for a float, so only these two tell.
        kind = next((kind for kind in (float, str) if isinstance(defaults.get(name), kind)), None)
    parts = re.split(r",(?![^()]*\))", listed)
    return name, [value for part in parts for value in _values(part.strip(), kind)]


def _values(text: str, kind: type | None) -> list[Value]:
    if kind is str or ":" not in text:
        return [_value(text, kind)]
    if text.count(":") != 2:
        raise ValueError("a range is FROM:TO:COUNT")
    *ends, length = text.split(":")
    count, numbers = _value(length, int), [_value(end, kind) for end in ends]
    if not 2 <= count <= MAX_POINTS:
        raise ValueError(f"a range has from 2 to {MAX_POINTS:,} points")
    if any(type(number) not in (int, float) for number in numbers):
        raise ValueError("a range is FROM:TO:COUNT, with numbers for all three")
    # In decimals, so that 0.1:1.5:15 has 0.3 and not its neighbour.
    first, last = (Fraction(repr(number)) for number in numbers)
    values = [first + (last - first) * step / (count - 1) for step in range(count)]
    is_whole = all(value.denominator == 1 for value in values) and float not in map(type, numbers)
    if kind is int and not is_whole:
        raise ValueError(f"{count} even steps from {first} to {last} are not whole numbers")
    return [int(value) if is_whole else float(value) for value in values]


def _value(text: str, kind: type | None) -> Any:
    if kind is float:
        return angle(text)
    if kind is int:
        try:
            return int(text)
        except ValueError:
            raise ValueError(f"{text!r} is not a whole number") from None
    if kind is None:
        if text.startswith("(") and text.endswith(")"):
            return tuple(
                _value(part.strip(), None) for part in text[1:-1].split(",") if part.strip()
            )
        for read in (int, angle):
            with suppress(ValueError):
                return read(text)
        if text in ("True", "False", "None"):
            return ast.literal_eval(text)
    return text
