"""From the names on a command line to files: Windows' wildcards, and the files under folders."""

import os
import stat
from collections.abc import Iterable, Iterator

from ..._io.streams import STDIN
from .. import _names
from .opening import Descriptors, open_path, status_of

_JUNCTION = 0xA0000003

# A path, and why it can't be read if that is known already.
Found = tuple[str, OSError | None]


def expand_wildcards(names: Iterable[str]) -> Iterator[str]:
    """Only * and ?, which no name on Windows can hold. A pattern that matches nothing stays."""
    for name in names:
        matches = []
        if "*" in name or "?" in name:
            import glob  # Only now, as it would slow the start.

            matches = glob.glob(name.replace("[", "[[]"), include_hidden=True)  # noqa: PTH207
        # Slashes, as under -r, so that the lines verify on every system.
        matches = [path.replace(os.sep, "/") for path in matches]
        yield from [f"./{path}" if path == STDIN else path for path in sorted(matches)] or [name]


def files_under(
    names: Iterable[str], descriptors: Descriptors, left_out: os.stat_result | None
) -> Iterator[Found]:
    """Each name's files, in the byte order of their paths. It keeps no folder open."""
    for name in names:
        # A stack, since folders nest deeper than Python's calls may.
        unvisited = [(name, _is_folder(name))]
        while unvisited:
            path, is_folder = unvisited.pop()
            try:
                if is_folder:
                    unvisited += reversed(descriptors.spend(lambda: _entries(path)))  # noqa: B023
                elif path == STDIN:
                    yield path, None
                else:
                    status = descriptors.spend(lambda: status_of(path))  # noqa: B023
                    is_wanted = path == name or stat.S_ISREG(status.st_mode)
                    if is_wanted and not (left_out and os.path.samestat(status, left_out)):
                        yield path, None
            except OSError as error:
                yield path, error


def _is_folder(name: str) -> bool:
    try:
        return name != STDIN and stat.S_ISDIR(status_of(name).st_mode)
    except OSError:
        return False


def _entries(folder: str) -> list[tuple[str, bool]]:
    """Each path in the folder, and whether it is a real folder itself."""
    can_be_long = os.scandir in os.supports_fd
    source = open_path(folder, os.O_RDONLY | os.O_DIRECTORY) if can_be_long else folder
    try:
        found = _list(source, folder)
    finally:
        if isinstance(source, int):
            os.close(source)
    found.sort(key=lambda entry: os.fsencode(entry[0]) + b"/" * entry[1])
    # A slash on every system, so that the lines verify on every system.
    is_whole = folder.endswith(("/", os.sep)) or not os.path.splitdrive(folder)[1]
    return [(f"{folder}{'' if is_whole else '/'}{name}", is_folder) for name, is_folder in found]


def _list(source: int | str, folder: str) -> list[tuple[str, bool]]:
    if _names.is_decoded_exactly():
        with os.scandir(source) as listing:
            return [(entry.name, _is_real_folder(entry)) for entry in listing]
    # Only a path gives names as bytes, and this one is short however deep the folder is.
    path = f"/proc/self/fd/{source}"
    with os.scandir(os.fsencode(path if _is_folder(path) else folder)) as entries:
        return [(_names.decode(entry.name), _is_real_folder(entry)) for entry in entries]


def _is_real_folder(entry: os.DirEntry[str] | os.DirEntry[bytes]) -> bool:
    try:
        # To Python, a junction on Windows is a folder and no link.
        return (
            entry.is_dir(follow_symlinks=False)
            and getattr(entry.stat(follow_symlinks=False), "st_reparse_tag", 0) != _JUNCTION
        )
    except OSError:  # It is reported in its turn.
        return False
