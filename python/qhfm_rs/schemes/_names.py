"""The families by name, and the names of their members."""

import functools
import inspect
from collections.abc import Callable, Iterator, Mapping
from typing import Any, ParamSpec

from .. import _native
from .._scheme_names import SCHEME_NAMES
from ._integers import integer
from ._numbers import in_default_mode
from ._scheme import Scheme, renamed

_Settings = ParamSpec("_Settings")

_CUT = ("bits_per_node", "digits", "rounding")

FAMILIES: dict[str, Callable[..., Scheme]] = {}
# An instance's name -> its family's.
_FAMILY_OF = {instance: instance.partition("-")[0] for instance in SCHEME_NAMES}


def family(make: Callable[_Settings, Scheme]) -> Callable[_Settings, Scheme]:
    """Lists a family. Any member but its default is named by its settings."""
    (instance,) = (name for name in SCHEME_NAMES if _FAMILY_OF[name] == make.__name__)
    defaults = {key: p.default for key, p in inspect.signature(make).parameters.items()}

    @in_default_mode
    @functools.wraps(make)
    def named(*args: _Settings.args, **given: _Settings.kwargs) -> Scheme:
        _settle(given, defaults)
        scheme = make(*args, **given)
        changed = ",".join(
            f"{key}={_written(given[key])}"
            for key, default in defaults.items()
            if _written(given.get(key, default)) != _written(default)
        )
        return renamed(scheme, f"{make.__name__}:{changed}" if changed else instance)

    FAMILIES[make.__name__] = named
    return named


def _settle(given: dict[str, Any], defaults: Mapping[str, Any]) -> None:
    """Makes the integers Python's own, and refuses before any work what is wrong at every size."""
    for key, value in given.items():
        if isinstance(defaults.get(key), float):
            _native.cos_sin(value)
        elif isinstance(defaults.get(key), int) and not isinstance(value, bool):
            given[key] = integer(key, value)
    Scheme([[[1]]] * 2, [1], 1, **{key: given.get(key, defaults[key]) for key in _CUT})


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
