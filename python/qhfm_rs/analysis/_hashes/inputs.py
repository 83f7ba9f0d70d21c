"""The files that a user's function rests on: its modules, and the data that it reads.

An audit hook hears them opened, and each counts by its content, whatever its time. Scratch files
are left out: those that the run creates or empties, and those that differ at their second use.
"""

import hashlib
import os
import shutil
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from contextvars import ContextVar
from functools import cache, lru_cache
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any

from ..._subjects import ownership

# A whole path -> the SHA-256 of the file in hex, or _SCRATCH.
Files = dict[str, str]

_SCRATCH = "written by the run"
_NOT_FILES = ("/dev/", "/proc/", "/sys/")
# A larger file is hashed again only if its time changes.
_SMALL_BYTES = 1 << 20

# For each recording under way, on any thread: a path -> whether the run has made the file.
_listening: dict[int, dict[str, bool]] = {}
_begun_early: ContextVar["Watch | None"] = ContextVar("watch", default=None)


class Watch:
    """Of one run. It does nothing unless the run has a cache."""

    def __init__(
        self, is_on: bool, packages: frozenset[str] = frozenset(), run: bytes = b""
    ) -> None:
        self._is_on, self._run = is_on, run or os.urandom(8)
        # Installed packages whose code counts as the user's, and those whose files are watched.
        self.by_hand = self.packages = packages
        self.files: Files = {}
        # The first file that has had two contents in this run.
        self.changed: str | None = None
        self._uses, self._scratch = Counter[str](), set[str]()

    def __reduce__(self) -> tuple[Any, ...]:
        return Watch, (self._is_on, self.packages, self._run)

    @classmethod
    def of_a_run(cls, *, has_a_cache: bool) -> "Watch":
        if not has_a_cache:
            return cls(False)
        return _begun_early.get() or cls(True, ownership.installed_by_hand())

    @classmethod
    @contextmanager
    def begun_early(cls, *, has_a_cache: bool) -> Iterator[None]:
        """The run within goes on from what recording_early() has heard before it."""
        token = _begun_early.set(cls.of_a_run(has_a_cache=has_a_cache))
        try:
            yield
        finally:
            _begun_early.reset(token)

    @classmethod
    def recording_early(cls) -> AbstractContextManager[None]:
        return (_begun_early.get() or cls(False)).recording()

    @contextmanager
    def recording(self, found: Files | None = None) -> Iterator[None]:
        """Fills `found` for learn(), which may be in another process. Without it, learns here."""
        if not self._is_on:
            yield
            return
        _listen()
        heard = dict[str, bool]()
        _listening[id(heard)] = heard
        try:
            yield
        finally:
            del _listening[id(heard)]
        files = _data_files(self._run, heard) | _modules(self._run, self.packages, len(sys.modules))
        if found is None:
            self.learn(files)
        else:
            found.update(files)

    def learn(self, found: Files) -> None:
        for path in sorted(found.keys() - self._scratch):
            # A worker on another machine may have files that can't be checked from here.
            if path not in self.files and not os.path.isfile(path):  # noqa: PTH113
                continue
            self._uses[path] += 1
            if self.files.setdefault(path, found[path]) == found[path] != _SCRATCH:
                continue
            if self._uses[path] <= 2:
                self._scratch.add(path)
                del self.files[path]
            else:
                self.changed = self.changed or path

    def content_of(self, path: str) -> str | None:
        """As it was when this run first asked."""
        return _remembered(path, self._run)


def _data_files(run: bytes, heard: dict[str, bool]) -> Files:
    files = {}
    for path, is_made in heard.copy().items():
        with suppress(OSError, ValueError, RuntimeError):  # It may be any word of a command.
            if path.startswith(_NOT_FILES) or ownership.is_library(path):
                continue
            content = _SCRATCH if is_made else _present_content(run, path)
            if content and Path(path).exists():
                files[path] = content
    return files


def _present_content(run: bytes, path: str) -> str | None:
    status = Path(path).stat()
    if status.st_size <= _SMALL_BYTES:
        return _sha256(path)
    return _remembered(path, (run, status.st_mtime_ns, status.st_size))


@lru_cache(8)
def _modules(run: bytes, packages: frozenset[str], _loaded: int) -> Files:
    """A module keeps its first content, as a later edit does not reach the code in memory."""
    paths = ownership.module_files(packages)
    return {path: content for path in paths if (content := _remembered(path, run))}


@lru_cache(1 << 14)
def _remembered(path: str, _until_this_changes: object) -> str | None:
    return _sha256(path)


def _sha256(path: str) -> str | None:
    with suppress(OSError, ValueError):
        if Path(path).is_file():  # Reading a pipe would take its data, or wait.
            with Path(path).open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return None


@cache
def _listen() -> None:
    """Python can't remove a hook, so it goes in only when a cache is first used."""
    sys.addaudithook(_hear)


def _hear(event: str, arguments: tuple[Any, ...]) -> None:
    if not _listening or event not in ("open", "ctypes.dlopen", "subprocess.Popen", "os.system"):
        return
    with suppress(Exception):  # It would be raised in the user's own call.
        flags = arguments[2] if event == "open" else os.O_RDONLY
        for path in map(os.path.abspath, _names(event, arguments)):
            is_made = bool(flags & os.O_TRUNC) or not os.path.exists(path)  # noqa: PTH110
            if is_made or not flags & os.O_WRONLY:
                for heard in list(_listening.values()):
                    heard.setdefault(path, is_made)


def _names(event: str, arguments: tuple[Any, ...]) -> list[str]:
    if event in ("open", "ctypes.dlopen"):
        name = os.fsdecode(arguments[0])
        return [source_from_cache(name) if Path(name).parent.name == "__pycache__" else name]
    command, folder = (arguments[0], None) if event == "os.system" else arguments[1:3]
    parts = list(map(os.fsdecode, command if isinstance(command, list | tuple) else [command]))
    words = [*parts, *(word.strip("\"'") for part in parts for word in part.split())]
    program = shutil.which(parts[0]) or parts[0]
    return [os.path.join(os.fsdecode(folder or ""), word) for word in [program, *words]]  # noqa: PTH118
