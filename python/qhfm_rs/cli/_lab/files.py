"""The user's files, as modules of this package that any process can import by name.

A name holds the file's whole path, since two files may share a name with each other or with a
library. So a pool that their code starts finds their functions, as its children import this first.
"""

import importlib
import logging
import multiprocessing
import os
import sys
from collections.abc import Callable, Sequence
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import NoReturn

from ...analysis._hashes import blame

__path__: list[str] = []
# Their logging.getLogger(__name__) is not for our warnings. Made later, ours would come between.
logging.getLogger("qhfm_rs")
logging.getLogger(__name__).parent = logging.root

_loading = set[str]()


def run(path: Path) -> ModuleType:
    name = f"{__name__}.{os.fsencode(path.resolve(strict=True)).hex()}"
    _loading.add(name)
    return importlib.import_module(name)


class _Importer:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, code = name.rpartition(".")
        if package != __name__:
            return None
        return spec_from_file_location(name, os.fsdecode(bytes.fromhex(code)), loader=self)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        path, module.__package__ = Path(str(module.__file__)), ""
        if str(path.parent) not in sys.path:
            sys.path.append(str(path.parent))
        # What their own pickles from earlier releases name.
        sys.modules[f"qhfm_rs_loaded:{path}".replace(".", ":")] = module
        method = multiprocessing.get_start_method(allow_none=True)
        if multiprocessing.parent_process():
            sys.stdout = sys.stderr  # What their code prints must not end up in the JSON.
            multiprocessing.set_start_method(None, force=True)  # Their file may set it again.
        try:
            # From the source: a cached copy would hide an edit of the same size in the same second.
            exec(compile(path.read_bytes(), path, "exec", dont_inherit=True), vars(module))
        except (Exception, SystemExit) as error:
            if module.__name__ in _loading:
                raise
            _fail_when_called(module, f"a child process can't load it: {blame.describe(error)}")
        if method and not multiprocessing.get_start_method(allow_none=True):
            multiprocessing.set_start_method(method)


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


sys.meta_path.insert(0, _Importer())
