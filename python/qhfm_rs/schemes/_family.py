"""What a family needs beside its formula: the cut's keywords, checks, and its members' names."""

import functools
import inspect
from collections.abc import Callable, Mapping
from typing import Any, ParamSpec, Protocol, TypedDict

from .. import _native
from ._integers import count, integer
from ._names import FAMILIES, instance_of
from ._numbers import in_default_mode
from ._scheme import Rounding, Scheme, renamed

_Settings = ParamSpec("_Settings")


class _Decorator(Protocol):
    def __call__(self, make: Callable[_Settings, Scheme], /) -> Callable[_Settings, Scheme]: ...


class Cut(TypedDict, total=False):
    """How the digest is cut from the probabilities. A family hands these on to Scheme."""

    bits_per_node: int
    digits: int
    rounding: Rounding


def family(*, bits_per_node: int) -> _Decorator:
    """Lists a family. Any member but its default is named by its settings."""

    def decorate(make: Callable[_Settings, Scheme]) -> Callable[_Settings, Scheme]:
        signature = _with_the_cut_written_out(make, bits_per_node)
        instance = instance_of(make.__name__)
        defaults = {key: parameter.default for key, parameter in signature.parameters.items()}

        @in_default_mode
        @functools.wraps(make)
        def named(*args: _Settings.args, **given: _Settings.kwargs) -> Scheme:
            _settle(make.__name__, given, defaults)
            scheme = make(*args, **given)
            changed = ",".join(
                f"{key}={_written(given[key])}"
                for key, default in defaults.items()
                if _written(given[key]) != _written(default)
            )
            return renamed(scheme, f"{make.__name__}:{changed}" if changed else instance)

        # help(), sweeps and editors that run the code read these.
        vars(named)["__signature__"] = signature
        types = {key: parameter.annotation for key, parameter in signature.parameters.items()}
        named.__annotations__ = types | {"return": Scheme}
        FAMILIES[make.__name__] = named
        return named

    return decorate


def within_limits(*, axes: int) -> _Decorator:
    """For nodes**axes sites that are all alike. A small member shows first what each one needs."""

    def decorate(make: Callable[_Settings, Scheme]) -> Callable[_Settings, Scheme]:
        @functools.wraps(make)
        def checked(*args: _Settings.args, **given: _Settings.kwargs) -> Scheme:
            sites = count("nodes", given["nodes"]) ** axes
            if sites > 1 << 12:  # Fewer are built at once anyway.
                trial: Callable[..., Scheme] = make
                small = trial(*args, **given | {"nodes": 5})
                nonzeros = sum(len(step.nonzeros()[0]) for step in small.steps)
                _native.check_limits(amplitudes=sites * len(small.start) // small.nodes)
                _native.check_limits(nonzeros=sites * nonzeros // small.nodes)
            return make(*args, **given)

        return checked

    return decorate


def _with_the_cut_written_out(make: Callable[..., Scheme], bits_per_node: int) -> inspect.Signature:
    signature, of_scheme = inspect.signature(make), inspect.signature(Scheme).parameters
    cut = {
        key: of_scheme[key].replace(annotation=kind) for key, kind in Cut.__annotations__.items()
    }
    cut["bits_per_node"] = cut["bits_per_node"].replace(default=bits_per_node)
    *own, _ = signature.parameters.values()
    return signature.replace(parameters=[*own, *cut.values()])


def _settle(name: str, given: dict[str, Any], defaults: Mapping[str, Any]) -> None:
    """Fills in the defaults, makes the integers Python's own, and refuses before any work what is
    wrong at every size."""
    for key, value in given.items():
        if key not in defaults:
            raise TypeError(f"{name}() got an unexpected keyword argument {key!r}")
        if isinstance(defaults[key], float):
            _native.cos_sin(value)
        elif isinstance(defaults[key], int) and not isinstance(value, bool):
            given[key] = integer(key, value)
    given.update({**defaults, **given})
    Scheme([[[1]]] * 2, [1], 1, **{key: given[key] for key in Cut.__annotations__})


def _written(value: object) -> str:
    if isinstance(value, str) or not hasattr(value, "__iter__"):
        return str(value)
    return f"({','.join(map(str, value))})"
