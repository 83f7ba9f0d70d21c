"""What a file can be hashed with: QHFM's parameters, or one of the package's own schemes."""

from __future__ import annotations

import argparse

from ... import Hasher, Params
from ..._scheme_names import SCHEME_NAMES

TYPE_CHECKING = False  # Importing typing would slow the start of `qhfm sum`.
if TYPE_CHECKING:
    from ...schemes import Scheme, SchemeHasher

    Algorithm = Params | Scheme


def named(name: str) -> Algorithm:
    """In any letter case. No name leads to code of the user's, as a checksum line may give it."""
    if name.isascii() and name.lower() in SCHEME_NAMES:
        from ...schemes import INSTANCES  # Only now, as it imports NumPy.

        return INSTANCES[name.lower()]
    return Params.from_name(name)


def option(name: str) -> Algorithm:
    try:
        return named(name)
    except ValueError as error:
        schemes = f"; or one of this project's schemes, {', '.join(SCHEME_NAMES)}"
        others = schemes if str(error).startswith("unknown") else ""
        raise argparse.ArgumentTypeError(f"{error}{others}") from None


def new_hasher(algorithm: Algorithm) -> Hasher | SchemeHasher:
    return Hasher(params=algorithm) if isinstance(algorithm, Params) else algorithm.new()
