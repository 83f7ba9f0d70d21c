"""The families and their instances, by name."""

from collections.abc import Callable, Iterator, Mapping

from .._scheme_names import SCHEME_NAMES
from ._scheme import Scheme

FAMILIES: dict[str, Callable[..., Scheme]] = {}
# An instance's name -> its family's.
_FAMILY_OF = {instance: instance.partition("-")[0] for instance in SCHEME_NAMES}


def instance_of(family: str) -> str:
    (instance,) = (name for name in SCHEME_NAMES if _FAMILY_OF[name] == family)
    return instance


def family_named(name: str) -> Callable[..., Scheme] | None:
    """By its own name or its instance's, in any letter case."""
    return FAMILIES.get(_FAMILY_OF.get(name.lower(), name.lower()))


class _Instances(Mapping[str, Scheme]):
    """Each is built when it is first asked for."""

    def __init__(self) -> None:
        self._built: dict[str, Scheme] = {}

    def __getitem__(self, name: str) -> Scheme:
        if name not in self._built:
            self._built[name] = FAMILIES[_FAMILY_OF[name]]()
        return self._built[name]

    def __iter__(self) -> Iterator[str]:
        return iter(_FAMILY_OF)

    def __len__(self) -> int:
        return len(_FAMILY_OF)

    def __repr__(self) -> str:
        return f"<the schemes {', '.join(self)}>"


INSTANCES: Mapping[str, Scheme] = _Instances()
