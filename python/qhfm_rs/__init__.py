"""QHFM, Zhou and Lu's hash from quantum walks with memory, with an API like hashlib's.

QHFM is a research hash with known flaws. Do not protect anything with it. Every instance has known
collisions, and analysis.collide finds them.

INSTANCES maps a name to its Params: the paper's seven, and "qhfmx-256", this project's variant.
"""

from collections.abc import Mapping as _Mapping
from types import MappingProxyType as _MappingProxyType

# The core imports _callbacks too, where a freezer can't see it.
from . import _callbacks, _native  # noqa: F401
from ._arrays import hash_array
from ._native import Hasher, Params, Walk, backend, backends, digest, hash_many, hexdigest

__all__ = [
    "INSTANCES",
    "Hasher",
    "Params",
    "Walk",
    "backend",
    "backends",
    "digest",
    "digest_size",
    "hash_array",
    "hash_many",
    "hexdigest",
    "new",
]
__version__: str = _native.VERSION

INSTANCES: _Mapping[str, Params] = _MappingProxyType({p.name: p for p in _native.instances()})

# PEP 452. The size is None because it depends on the parameters.
new = Hasher
digest_size: None = None
