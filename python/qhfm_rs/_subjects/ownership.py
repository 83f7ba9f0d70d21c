"""Tells the user's own code from libraries."""

import csv
import functools
import site
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

_OURS = Path(__file__).parents[1]


@functools.cache
def _libraries() -> list[Path]:
    kinds = ["stdlib", "platstdlib", "purelib", "platlib", "scripts"]
    folders = [*map(sysconfig.get_path, kinds), *site.getsitepackages(), site.getusersitepackages()]
    # Windows keeps the standard extensions apart, and PyInstaller unpacks everything into one.
    folders += [str(Path(sys.base_prefix, "DLLs")), getattr(sys, "_MEIPASS", "")]
    return [Path(folder).resolve() for folder in folders if folder]


def is_ours(file: str) -> bool:
    return Path(file).is_relative_to(_OURS)


def is_library(file: str) -> bool:
    return file.startswith("<frozen") or is_ours(file) or _is_installed(str(Path(file).absolute()))


@functools.lru_cache(1 << 14)
def _is_installed(file: str) -> bool:
    return any(map(Path(file).resolve().is_relative_to, _libraries()))


def names_of(module: ModuleType) -> dict[str, Any]:
    """Its globals. vars() would make a lazy module load."""
    names: dict[str, Any] = object.__getattribute__(module, "__dict__")
    return names


def file_of(names: Mapping[str, Any]) -> str | None:
    return file if isinstance(file := names.get("__file__"), str) else None


def package_of(names: Mapping[str, Any]) -> str:
    return str(names.get("__name__")).partition(".")[0]


def is_theirs(names: Mapping[str, Any], packages: frozenset[str]) -> bool:
    """For the module with these globals. `packages` are theirs although they are installed."""
    package = package_of(names)
    if file := file_of(names):
        return package in packages or not is_library(file)
    # It is built in, is a folder with no __init__.py, or was made in memory, as in a notebook.
    if package in sys.stdlib_module_names:
        return False
    if folders := list(names.get("__path__") or []):
        return package in packages or not all(map(is_library, folders))
    top = sys.modules.get(package)
    is_a_part = isinstance(top, ModuleType) and names_of(top) is not names
    return is_theirs(names_of(top), packages) if top and is_a_part else True


def is_their_class(kind: type) -> bool:
    if not isinstance(kind.__module__, str):  # Only a library's metaclass does that.
        return False
    module = sys.modules.get(kind.__module__)
    return not isinstance(module, ModuleType) or is_theirs(names_of(module), frozenset())


def modules(packages: frozenset[str]) -> Iterator[ModuleType]:
    """The user's modules that are loaded."""
    for module in sys.modules.copy().values():
        if issubclass(type(module), ModuleType):
            with suppress(Exception):  # Libraries put strange things there.
                if is_theirs(names_of(module), packages):
                    yield module


def module_files(packages: frozenset[str]) -> set[str]:
    files = filter(None, (file_of(names_of(module)) for module in modules(packages)))
    return {str(Path(file).absolute()) for file in files}


def sources_of(package: str) -> list[str]:
    """The files of a top-level module or package of the user's, without importing it."""
    with suppress(ImportError, ValueError):
        if spec := find_spec(package):
            folders = [f for f in spec.submodule_search_locations or [] if not is_library(f)]
            files = [str(file) for folder in folders for file in Path(folder).rglob("*.py")]
            own = [spec.origin] if spec.has_location and spec.origin else []
            return sorted(file for file in {*files, *own} if not is_library(file))
    return []


def installed_by_hand() -> frozenset[str]:
    """Packages from a folder, a wheel or a repository, which change with no new version.

    Installers mark those with direct_url.json (PEP 610).
    """
    found, marks = set(), list[Path]()
    for folder in _libraries():
        with suppress(OSError):  # It may be in another user's home.
            marks += folder.glob("*.dist-info/direct_url.json")
    for mark in marks:
        with suppress(OSError, ValueError, csv.Error):
            if mark.with_name("INSTALLER").read_text("utf-8").strip() != "conda":
                rows = csv.reader(mark.with_name("RECORD").read_text("utf-8").splitlines())
                found |= {row[0].partition("/")[0].partition(".")[0] for row in rows if row}
    return frozenset(found - {_OURS.name})
