"""Loads the user's own hash for `-a`. This is the only place where the command runs their code."""

import importlib
import importlib.util
import sys
from dataclasses import replace
from operator import attrgetter
from pathlib import Path
from types import ModuleType

from ..analysis import Hash
from ._options import INSTANCE_NAMES

HASH_NAMES = (
    f"{INSTANCE_NAMES}; a hashlib name such as sha256; or your own function or analysis.Hash, "
    "as file.py:attribute or module:attribute"
)


def load(name: str) -> str | Hash:
    """Any other name is left for the analysis to look up."""
    source, _, attribute = name.rpartition(":")
    if name.endswith(".py"):
        raise ValueError(f"say which attribute to load, as in {name}:my_hash")
    if not source or source.lower() == "qhfm":
        return name
    try:
        module = _run_file(Path(source)) if source.endswith(".py") else _import(source)
        found = attrgetter(attribute)(module)
    except (Exception, SystemExit) as error:
        raise ValueError(f"can't load {name}: {type(error).__name__}: {error}") from None
    if isinstance(found, Hash):
        return replace(found, name=found.name or attribute)
    if not callable(found):
        raise ValueError(f"{name} must be a callable or a Hash, not {type(found).__name__}")
    return Hash(found, name=attribute)


def _import(name: str) -> ModuleType:
    # Last, so that a stray file can't stand in for a library.
    sys.path.append(str(Path.cwd()))
    return importlib.import_module(name)


def _run_file(path: Path) -> ModuleType:
    # By its whole path, since two files may share a name with each other or with a library.
    name = f"qhfm_rs_loaded:{path.resolve(strict=True)}".replace(".", ":")
    if name not in sys.modules:
        spec = importlib.util.spec_from_file_location(name, path.resolve())
        assert spec and spec.loader, "a .py file always has a loader"
        sys.path.append(str(path.resolve().parent))
        sys.modules[name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules[name])
    return sys.modules[name]
