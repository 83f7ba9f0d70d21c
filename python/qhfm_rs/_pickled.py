"""Keeps pickles opening, wherever a class or a function is defined."""

import sys
from types import FunctionType


def keep_names(package_name: str, *released: str) -> None:
    """Makes new pickles name the package, and not a private module of it.

    Old pickles name the `released` modules. The package stands in for any of those that is gone.
    """
    package = sys.modules[package_name]
    for public in map(vars(package).get, package.__all__):
        if isinstance(public, type | FunctionType) and public.__module__ != package_name:
            public.__module__ = package_name
    for name in released:
        sys.modules.setdefault(f"{package_name}.{name}", package)
