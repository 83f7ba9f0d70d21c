"""What the paper's authors' MATLAB program gives, where it differs from their paper.

It rounds to nearest, turns text into bits in its own way, and has two sets of angles.
"""

from typing import Literal as _Literal

from ._native import Hasher as _Hasher
from ._native import Params as _Params
from ._native import parse_angle as _parse_angle
from ._variant import VARIANT as _VARIANT

__all__ = ["Program", "digest", "hexdigest", "params", "text_to_bits"]

Program = _Literal["sensitivity", "statistics"]

# As text, since Python would divide in whatever rounding mode its thread is in.
_COIN_ANGLES = {"sensitivity": ("pi/4", "pi/3"), "statistics": ("pi/3", "pi/5")}


def params(instance: _Params | str = "qhfm-264", *, program: Program) -> _Params:
    """The instance's sizes, with rounding to nearest and the angles of one of their programs.

    "sensitivity" has the paper's pi/4 and pi/3. "statistics" has pi/3 and pi/5.
    """
    sizes = instance if isinstance(instance, _Params) else _Params.from_name(instance)
    if sizes == _VARIANT:
        raise ValueError("qhfmx-256 is this project's variant: the authors' program lacks it")
    if program not in _COIN_ANGLES:
        raise ValueError(f"program must be 'sensitivity' or 'statistics', not {program!r}")
    theta0, theta1 = map(_parse_angle, _COIN_ANGLES[program])
    return _Params(
        sizes.nodes, sizes.bits_per_node, sizes.digits, theta0, theta1, rounding="nearest"
    )


def text_to_bits(text: str) -> str:
    """Each character's code in binary without leading zeros: 7 bits for "a", 6 for a space."""
    if not isinstance(text, str):
        raise TypeError(f"text must be a str, not {type(text).__name__}")
    return text.translate({code: f"{code:b}" for code in map(ord, set(text))})


def digest(text: str, instance: _Params | str = "qhfm-264", *, program: Program) -> bytes:
    """The digest that their program gives for this text."""
    hasher = _Hasher(params=params(instance, program=program))
    hasher.update_bits(text_to_bits(text))
    return hasher.digest()


def hexdigest(text: str, instance: _Params | str = "qhfm-264", *, program: Program) -> str:
    """The same in lower-case hex."""
    return digest(text, instance, program=program).hex()
