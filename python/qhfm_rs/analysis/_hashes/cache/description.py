"""Digests of a function's code, and of all the data that it can reach.

The files of inputs.py can't stand in for this. A notebook has none, a module in memory may be older
than its file, and data may come from arguments.

    the user's function          its bytecode, defaults and closure, and the globals that it reads
    the user's module or class   all that is in it
    a library's                  its name and the library's version
    anything of qhfm_rs          see ours.py
    any other object             see parts.py
"""

import dis
import functools
import hashlib
import sys
from collections import deque
from collections.abc import Hashable, Iterable
from importlib.util import MAGIC_NUMBER
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from ...._subjects import ownership
from ..inputs import Watch
from . import ours, parts

_MAX_PARTS = 2_000_000
_GROWING = (list, dict, set, deque, bytearray)
# Code with one of these names can reach any global, or any module.
_BY_TEXT = {"globals", "eval", "exec", "modules"}
_IMPORTING = {"import_module", "__import__", "modules"}
# What Python itself writes into a module or a class.
_BOOKKEEPING = {
    *("__annotate__", "__annotate_func__", "__annotations__", "__annotations_cache__"),
    *("__builtins__", "__cached__", "__dict__", "__doc__", "__file__", "__firstlineno__"),
    *("__loader__", "__module__", "__name__", "__package__", "__path__", "__slotnames__"),
    *("__spec__", "__warningregistry__", "__weakref__", "_abc_impl"),
}

_Names = dict[str, Any]


class Description:
    """A function is described twice, with a call in between.

    A number or a container's length that differs from the `earlier` description is a count, a log
    or a memo. It is left out: a function that gives each message one digest can't depend on it.
    """

    ROOT = "its code or data"

    def __init__(self, function: object, watch: Watch, earlier: "Description | None") -> None:
        self._watch, self._earlier = watch, earlier.counts if earlier else {}
        # A hash of the path to a part -> its number or length.
        self.counts: dict[int, object] = {}
        # Where the function's own code is: in a folder of the user's, or in an installed package.
        self.folder: Path | None = None
        self.installed_home = frozenset[str]()
        self._sums: dict[str, Any] = {}
        self._seen: dict[Hashable, tuple[int, object]] = {}
        self._due = deque([(self.ROOT, 0, function)])
        for _ in range(_MAX_PARTS):
            if not self._due:
                break
            self._take(*self._due.popleft())
        else:
            raise ValueError(f"it holds over {_MAX_PARTS:,} objects")
        self.digests = {name: each.hexdigest()[:32] for name, each in self._sums.items()}
        del self._seen, self._sums

    def _note(self, name: str, *facts: object) -> None:
        if name not in self._sums:
            self._sums[name] = hashlib.sha256()
        self._sums[name].update(ascii(facts).encode())

    def _is_new(self, key: Hashable, value: object) -> bool:
        """The value is kept, so that no other can get its id."""
        return len(self._seen) == self._seen.setdefault(key, (len(self._seen), value))[0]

    def _take(self, name: str, place: int, value: Any) -> None:
        kind = type(value)
        if kind in (int, float) or issubclass(kind, _GROWING):
            count = self.counts[place] = parts.plain(value) if kind in (int, float) else len(value)
            if self._earlier.get(place, count) != count:
                # A dict may hold settings beside a memo, so keys that look like names stay.
                items = value.items() if issubclass(kind, dict) else []
                value = {k: v for k, v in items if isinstance(k, str) and k.isidentifier()}
        if type(value) in parts.PLAIN:
            self._note(name, parts.plain(value))
        elif kind not in (tuple, frozenset, CodeType) and not self._is_new(id(value), value):
            self._note(name, "again", self._seen[id(value)][0])
        else:
            facts, inner = self._opened(value)
            self._note(name, facts, [key for key, _ in inner])
            self._due += ((name, hash((place, key)), part) for key, part in inner)

    def _opened(self, value: Any) -> parts.Opened:
        if name := ours.name_of(value):
            return name, []
        if issubclass(type(value), ModuleType):
            names = ownership.names_of(value)
            if self._is_theirs(names):
                self._globals(names, names)
            return _title(names), []
        if type(value) is FunctionType:
            return value.__qualname__, self._of_function(value)
        if issubclass(type(value), type):
            return self._of_class(value)
        return parts.opened(value)

    def _of_class(self, kind: type) -> parts.Opened:
        if not isinstance(kind.__module__, str):
            return kind.__qualname__, [(0, kind.__bases__)]
        module = sys.modules.get(kind.__module__)
        names = ownership.names_of(module) if isinstance(module, ModuleType) else {}
        # One that exec() or a library has made for the user is not found under its name.
        is_listed = kind.__qualname__.partition(".")[0] in names
        if (not self._is_theirs(names) and is_listed) or parts.is_compiled(kind):
            return (ownership.package_of(names), kind.__qualname__), []
        members = [item for item in vars(kind).items() if item[0] not in _BOOKKEEPING]
        return kind.__qualname__, [*sorted(members), (0, kind.__bases__), (1, type(kind))]

    def _of_function(self, function: FunctionType) -> parts.Inner:
        names, code = function.__globals__, function.__code__
        inner = parts.named(function, "__defaults__", "__kwdefaults__", "__closure__", "__dict__")
        is_theirs = self._is_theirs(names)
        if not self.folder and not self.installed_home:
            self._note_home(names, is_theirs)
        if not is_theirs:
            return [*inner, (0, names.get("__name__"))]
        if "Python's version" not in self._sums:
            self._note("Python's version", MAGIC_NUMBER)
        read, imported, mentioned = _names_in(code)
        self._globals(names, names if mentioned & _BY_TEXT else read)
        if imported and names.get("__package__"):
            imported |= {ownership.package_of(names)}
        modules = [sys.modules[name] for name in sorted(imported) if name in sys.modules]
        for name in sorted(imported - sys.modules.keys()):
            # Only a process that the function starts may import it, where no hook hears of it.
            if sources := ownership.sources_of(name):
                self._note(name, list(map(self._watch.content_of, sources)))
        if mentioned & _IMPORTING:
            theirs = ownership.modules(self._watch.by_hand)
            modules += (module for module in theirs if module is not sys.modules.get("__main__"))
        return [*inner, (0, code), (1, tuple(modules))]

    def _note_home(self, names: _Names, is_theirs: bool) -> None:
        file, package = ownership.file_of(names), ownership.package_of(names)
        if file and is_theirs:
            self.folder = Path(file).absolute().parent
            for _ in filter(None, str(names.get("__package__") or "").split(".")):
                self.folder = self.folder.parent
        elif file and not _is_standard(names):
            self.installed_home = frozenset([package])

    def _globals(self, names: _Names, wanted: Iterable[str]) -> None:
        for name in sorted(key for key in list(wanted) if isinstance(key, str)):
            is_data = name in names and (wanted is not names or name not in _BOOKKEEPING)
            if is_data and self._is_new(key := (id(names), name), names):
                self._due.append((f"{_title(names)}.{name}", hash(key), names[name]))

    def _is_theirs(self, names: _Names) -> bool:
        """It also notes the module's source, or the library's version."""
        is_theirs = ownership.is_theirs(names, self._watch.by_hand)
        if self._is_new((id(names),), names) and (is_theirs or not _is_standard(names)):
            package, file = ownership.package_of(names), ownership.file_of(names)
            top = sys.modules.get(package)
            version = isinstance(top, ModuleType) and ownership.names_of(top).get("__version__")
            if not is_theirs and isinstance(version, str):
                self._note(f"the version of {package}", version)
            elif file:
                self._note(Path(file).name, self._watch.content_of(str(Path(file).absolute())))
        return is_theirs


def _is_standard(names: _Names) -> bool:
    return ownership.package_of(names) in sys.stdlib_module_names


def _title(names: _Names) -> str:
    """Not its name, which for a file that the command has loaded holds its whole path."""
    file, name = ownership.file_of(names), str(names.get("__name__"))
    return Path(file).stem if file and not names.get("__package__") and "." in name else name


@functools.lru_cache(1 << 12)
def _names_in(code: CodeType) -> tuple[frozenset[str], frozenset[str], frozenset[str]]:
    """The globals that it reads, the packages that it imports, and every name."""
    read, imported, mentioned = set[str](), set[str](), set(code.co_names)
    for instruction in dis.get_instructions(code):
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS"):
            read.add(instruction.argval)
        elif instruction.opname == "IMPORT_NAME":
            imported.add(instruction.argval.partition(".")[0])
    for inner in (constant for constant in code.co_consts if isinstance(constant, CodeType)):
        for names, more in zip((read, imported, mentioned), _names_in(inner), strict=True):
            names |= more
    return frozenset(read), frozenset(imported), frozenset(mentioned)
