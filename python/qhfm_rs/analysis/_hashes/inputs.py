"""The files that a user's function rests on: their modules, and the data that it reads.

They are watched as it runs, since no reading of its code finds them all.
"""

import hashlib
import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any

from ..._subjects import ownership

# A whole path -> the SHA-256 of the file, in hex.
Files = dict[str, str]
_Run = tuple[float, bytes]

_NEW = "written during the run"
_NOT_FILES = ("/dev/", "/proc/", "/sys/")
# A file system's clock is coarse, and may be ahead of ours.
_TICK_SECONDS, _CLOCK_SLACK_SECONDS = 0.02, 2

# A set of paths for each recording under way, on any thread.
_listening: dict[int, set[str]] = {}


@dataclass
class Watch:
    """Of one run. It does nothing unless the run has a cache."""

    is_on: bool
    # Installed packages whose files count as the user's.
    packages: frozenset[str] = frozenset()
    # When it began, and what tells it from another run.
    run: _Run = field(default_factory=lambda: (time.time(), os.urandom(8)))
    files: Files = field(default_factory=dict)
    # The first that has had two contents in this run.
    changed: str | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Watch, (self.is_on, self.packages, self.run)

    @classmethod
    def of_a_run(cls, *, has_a_cache: bool) -> "Watch":
        if not has_a_cache:
            return cls(False)
        watch = cls(True, ownership.installed_by_hand())
        time.sleep(_TICK_SECONDS)  # So that whatever is written from now on has a later time.
        return watch

    def __post_init__(self) -> None:
        # Those that it began with are the user's in every way.
        self.by_hand = self.packages

    @contextmanager
    def recording(self, found: Files | None = None) -> Iterator[None]:
        """Fills `found` for learn(), which may be in another process. Without it, learns here."""
        if not self.is_on:
            yield
            return
        _listen()
        read = set[str]()
        _listening[id(read)] = read
        try:
            yield
        finally:
            del _listening[id(read)]
        files = _process(self.run).look(self.packages, read)
        if found is None:
            self.learn(files)
        else:
            found.update(files)

    def learn(self, found: Files) -> None:
        for path, content in found.items():
            if content == _NEW and path not in self.files:
                continue  # The function's own output, such as that of a program which it starts.
            # A worker on another machine may have files that can't be checked from here.
            if path not in self.files and (here := self.content_of(path)):
                self.files[path] = here
            if self.files.get(path, content) != content:
                self.changed = self.changed or path

    def content_of(self, path: str) -> str | None:
        return _process(self.run).content_of(path)


class _Process:
    """What one process has seen in one run. A file is read once, and then only its time is."""

    def __init__(self, began: float) -> None:
        self._began, self._contents = began, dict[str, str | None]()
        self._modules: tuple[object, Files] = None, {}

    def content_of(self, path: str) -> str | None:
        if path not in self._contents:
            self._contents[path] = _sha256(path)
        return self._contents[path]

    def look(self, packages: frozenset[str], read: set[str]) -> Files:
        if self._modules[0] != (stamp := (len(sys.modules), packages)):
            paths = ownership.module_files(packages)
            self._modules = stamp, {p: content for p in paths if (content := self.content_of(p))}
        data = {}
        for path in list(read):
            with suppress(OSError, ValueError, RuntimeError):  # It may be any word of a command.
                if path.startswith(_NOT_FILES) or ownership.is_library(path):
                    continue
                written = Path(path).stat().st_mtime
                is_new = self._began < written <= time.time() + _CLOCK_SLACK_SECONDS
                if content := _NEW if is_new else self.content_of(path):
                    data[path] = content
        return data | self._modules[1]


_processes: dict[_Run, _Process] = {}


def _process(run: _Run) -> _Process:
    """A worker is never told that a run has ended, so it keeps the last few."""
    if (process := _processes.get(run)) is None:
        for ended in list(_processes)[:-8]:
            _processes.pop(ended, None)
        process = _processes[run] = _Process(run[0])
    return process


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
        paths = {os.path.abspath(name) for name in _names(event, arguments)}  # noqa: PTH100
        for read in list(_listening.values()):
            read |= paths


def _names(event: str, arguments: tuple[Any, ...]) -> list[str]:
    if event == "open":
        name, flags = os.fsdecode(arguments[0]), arguments[2]
        if flags & (os.O_WRONLY | os.O_RDWR):
            return []
        return [source_from_cache(name) if Path(name).parent.name == "__pycache__" else name]
    if event == "ctypes.dlopen":
        return [os.fsdecode(arguments[0])]
    command, folder = (arguments[0], None) if event == "os.system" else arguments[1:3]
    parts = list(map(os.fsdecode, command if isinstance(command, list | tuple) else [command]))
    words = [*parts, *(word.strip("\"'") for part in parts for word in part.split())]
    program = shutil.which(parts[0]) or parts[0]
    return [os.path.join(os.fsdecode(folder or ""), word) for word in [program, *words]]  # noqa: PTH118
