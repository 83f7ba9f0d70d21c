"""The walks that have names."""

from .. import INSTANCES, Params, schemes
from .._variant import label
from ..schemes import Scheme


def walk_named(name: str) -> Params | Scheme | None:
    if name.lower().startswith("qhfm"):
        return Params.from_name(name)
    return schemes.INSTANCES.get(name.lower())


def names_of_walks() -> str:
    """For an error that says what to choose from."""
    return ", ".join([*(label(*instance) for instance in INSTANCES.items()), *schemes.INSTANCES])
