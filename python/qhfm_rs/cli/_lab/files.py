"""The user's files, as modules of this package that any process can import by name.

A name holds the file's whole path, since two files may share a name with each other or with a
library. So a pool that their code starts finds their functions, as its children import this first.
"""

import logging
import multiprocessing
import os
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import NoReturn

from ..._subjects import blame

__path__: list[str] = []
# The user's logging.getLogger(__name__) must reach the root logger, and not our handler. Our logger
# is made first, since making it later would make it their parent again.
logging.getLogger("qhfm_rs")
logging.getLogger(__name__).parent = logging.root


def run(path: Path) -> ModuleType:
    """Not by import: its lock would deadlock a pool that the file uses as it loads."""
    name = f"{__name__}.{os.fsencode(path.resolve(strict=True)).hex()}"
    if name not in sys.modules:
        sys.modules[name] = module_from_spec(_spec(name))
        try:
            _execute(sys.modules[name])
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]


def forget() -> None:
    """So that a later command in this process, as under IPython's %run, sees an edit."""
    for name in [name for name in sys.modules if name.startswith(f"{__name__}.")]:
        del sys.modules[name]


def _spec(name: str) -> ModuleSpec:
    path = os.fsdecode(bytes.fromhex(name.rpartition(".")[2]))
    spec = spec_from_file_location(name, path, loader=_InAChild(name, path))
    assert spec, "it has a loader"
    return spec


def _execute(module: ModuleType) -> None:
    path, module.__package__ = Path(str(module.__file__)), ""
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    # Pickles that the user's code made under earlier releases have this name for it.
    sys.modules[f"qhfm_rs_loaded:{path}".replace(".", ":")] = module
    sys.path.append(mark := _mark_of_loading(module))
    try:
        # From the source: a cached copy would hide an edit of the same size in the same second.
        exec(compile(path.read_bytes(), path, "exec", dont_inherit=True), vars(module))
    finally:
        if mark in sys.path:
            sys.path.remove(mark)


def _mark_of_loading(module: ModuleType) -> str:
    """It goes into sys.path, which multiprocessing hands on to the processes that it starts."""
    return f"{module.__file__} is loading"


class _InAChild(SourceFileLoader):
    @staticmethod
    def find_spec(name: str, *_: object) -> ModuleSpec | None:
        return _spec(name) if name.rpartition(".")[0] == __name__ else None

    def exec_module(self, module: ModuleType) -> None:
        sys.stdout = sys.stderr  # What their code prints must not end up in the JSON.
        multiprocessing.set_start_method(None, force=True)  # Their file may set it again.
        try:
            if _mark_of_loading(module) in sys.path:  # Each child would start another.
                raise RuntimeError("the file starts processes as it loads: do that in a function")
            _execute(module)
        except (Exception, SystemExit) as error:
            _fail_when_called(module, f"a child process can't load it: {blame.describe(error)}")


def _fail_when_called(module: ModuleType, reason: str) -> None:
    """A pool waits for ever if its worker can't unpickle a task, but passes on a task's error."""

    def fail(*_: object, **__: object) -> NoReturn:
        raise ImportError(reason)

    def find(name: str) -> Callable[..., NoReturn]:
        if name.startswith("__"):
            raise AttributeError(name)
        return fail

    for name in [name for name in vars(module) if not name.startswith("__")]:
        delattr(module, name)
    vars(module)["__getattr__"] = find


sys.meta_path.insert(0, _InAChild)
