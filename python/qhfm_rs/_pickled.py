"""Keeps pickles opening, wherever a class or a function is defined.

New pickles name the public package. Released ones name private modules, which stay importable
here even when their files have moved.
"""

import sys
from collections.abc import Mapping
from types import FunctionType, ModuleType
from typing import Any


def keep_names(package_name: str, released: Mapping[str, list[Any]]) -> None:
    """`released` maps each such module, within the package, to what pickles look for in it."""
    package = sys.modules[package_name]
    for name in package.__all__:
        public = getattr(package, name)
        if isinstance(public, type | FunctionType) and public.__module__ != package_name:
            public.__module__ = package_name
    for old_name, members in released.items():
        module = package
        for part in old_name.split("."):
            path = f"{module.__name__}.{part}"
            module = vars(module).setdefault(part, sys.modules.setdefault(path, ModuleType(path)))
        for member in members:
            setattr(module, member.__name__, member)
