"""The families by name, and the names of their members."""

import functools
import inspect
from collections.abc import Callable, Iterator, Mapping
from typing import ParamSpec

from ._numbers import in_default_mode
from ._scheme import Scheme, renamed

_Settings = ParamSpec("_Settings")

FAMILIES: dict[str, Callable[..., Scheme]] = {}
# An instance's name -> its family's.
_FAMILY_OF: dict[str, str] = {}


def family(bits: int) -> Callable[[Callable[_Settings, Scheme]], Callable[_Settings, Scheme]]:
    """Lists a family whose default has so many bits. Any other member is named by its settings."""

    def register(make: Callable[_Settings, Scheme]) -> Callable[_Settings, Scheme]:
        instance = f"{make.__name__}-{bits}"
        defaults = {key: p.default for key, p in inspect.signature(make).parameters.items()}

        @in_default_mode
        @functools.wraps(make)
        def named(*args: _Settings.args, **given: _Settings.kwargs) -> Scheme:
            scheme = make(*args, **given)
            changed = ",".join(
                f"{key}={_written(given[key])}"
                for key, default in defaults.items()
                if _written(given.get(key, default)) != _written(default)
            )
            return renamed(scheme, f"{make.__name__}:{changed}" if changed else instance)

        FAMILIES[make.__name__], _FAMILY_OF[instance] = named, make.__name__
        return named

    return register


def _written(value: object) -> str:
    if isinstance(value, str) or not hasattr(value, "__iter__"):
        return str(value)
    return f"({','.join(map(str, value))})"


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
