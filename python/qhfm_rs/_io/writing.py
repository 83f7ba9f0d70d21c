"""Writes a file under another name first, so that it is never seen half written."""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_DRAFT = ".qhfm-"


def status_of(path: Path) -> os.stat_result | None:
    try:
        return path.stat()
    except FileNotFoundError:
        return None


def is_a_stream(status: os.stat_result) -> bool:
    """Such as a pipe or standard output, which no draft can replace."""
    if not stat.S_ISREG(status.st_mode):
        return True
    for descriptor in (1, 2):
        with suppress(OSError):
            if os.path.samestat(status, os.fstat(descriptor)):
                return True
    return False


@contextmanager
def writing(path: Path, chunks: Iterable[bytes]) -> Iterator[None]:
    """Writes the draft on entry. It takes the file's place if the block ends well."""
    with _blaming(path):
        if (old := status_of(path)) and is_a_stream(old):
            with path.open("wb") as file:
                file.writelines(chunks)
            yield
        else:
            with draft_of(target := target_of(path, old), old, chunks) as draft:
                yield
                draft.replace(target)


def check_writable(path: Path) -> None:
    """Raises now what writing() would raise after the long work."""
    with _blaming(path):
        if not (old := status_of(path)) or not is_a_stream(old):
            with draft_of(target_of(path, old), old, []):
                pass


def target_of(path: Path, old: os.stat_result | None) -> Path:
    target = Path(os.path.realpath(path))
    if old:
        target.open("ab").close()  # A rename would not ask whether it may be written.
    return target


@contextmanager
def draft_of(target: Path, old: os.stat_result | None, chunks: Iterable[bytes]) -> Iterator[Path]:
    """With the owner and mode of the old file. It is removed at the end, unless it was renamed."""
    draft = target.with_name(f"{_DRAFT}{os.urandom(8).hex()}")
    try:
        with draft.open("xb") as file:
            if old:
                draft.chmod(stat.S_IMODE(old.st_mode))
                if hasattr(os, "chown"):
                    with suppress(OSError):
                        os.chown(draft, old.st_uid, old.st_gid)
            file.writelines(chunks)
            file.flush()
            os.fsync(file.fileno())
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    """An error names the file that was asked for, and not its draft."""
    try:
        yield
    except OSError as error:
        if error.filename is None or Path(error.filename).name.startswith(_DRAFT):
            error.filename = str(path)
        raise
