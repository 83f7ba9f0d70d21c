"""QHFM as matrices, for the tools that work on any walk."""

from .._native import Params
from ._families import memory
from ._scheme import Scheme


def as_scheme(hash: Params | Scheme) -> Scheme:
    """For qhfmx-256 it is QHFM-264: the prefix and the dropped block are left to the caller."""
    if isinstance(hash, Scheme):
        return hash
    keys = "nodes", "theta0", "theta1", "alpha", "bits_per_node", "digits", "rounding"
    return memory(**{key: getattr(hash, key) for key in keys})
