"""Standard output and standard error."""

import errno
import os
import stat
import sys

from .._io.streams import write_text

_SAFE_PUNCTUATION = "_%+,./@-"
_ESCAPES = {"\n": r"\n", "\r": r"\r", "\t": r"\t", "\\": r"\\", "'": r"\'"}

_has_lost_a_warning = False


class CommandError(Exception):
    """Ends the command with one line. A sweep would take a ValueError for a point not allowed."""


def start() -> None:
    """Reopens each closed standard stream, or the next file opened would get its descriptor."""
    global _has_lost_a_warning
    _has_lost_a_warning = False
    for descriptor in range(3):
        try:
            os.fstat(descriptor)
        except OSError:
            # A folder, as /dev/stdin would open the null device anew and find it empty.
            os.open(os.devnull if sys.platform == "win32" else "/", os.O_RDONLY)


def finish() -> int:
    """The exit status: 1 if a warning could not be written."""
    if output_status():
        try:  # A network file system may report a failed write only on closing.
            os.close(os.dup(1))
        except OSError as error:
            raise _write_error(error) from None
    return int(_has_lost_a_warning)


def output_status() -> os.stat_result | None:
    """Of the file that standard output goes to, if it is one."""
    status = os.fstat(1)
    return status if stat.S_ISREG(status.st_mode) else None


def emit(output: bytes | str) -> None:
    """Writes to standard output at once, so that a signal loses no finished line."""
    try:
        write_text(sys.stdout, output)
    except OSError as error:
        raise _write_error(error) from None


def emit_error(output: str) -> None:
    global _has_lost_a_warning
    try:
        write_text(sys.stderr, output)
    except OSError:
        _has_lost_a_warning = True


def warn(message: str) -> None:
    emit_error(f"qhfm: {message}\n")


def _write_error(error: OSError) -> OSError:
    is_closed_pipe = sys.platform == "win32" and error.errno == errno.EINVAL
    return OSError(errno.EPIPE if is_closed_pipe else error.errno, f"write error: {error.strerror}")


def describe(error: OSError, name: str | None = None) -> str:
    name = error.filename if name is None else name
    cause = error.strerror or str(error)
    return cause if name is None else f"{quote(os.fsdecode(name))}: {cause}"


def quote(name: str) -> str:
    """A name as a shell would take it, with no character that a terminal acts on."""
    if name and all(character.isalnum() or character in _SAFE_PUNCTUATION for character in name):
        return name
    if name.isprintable() and "'" not in name:
        return f"'{name}'"
    return f"$'{''.join(map(_escape, name))}'"


def _escape(character: str) -> str:
    if character in _ESCAPES:
        return _ESCAPES[character]
    if character.isprintable():
        return character
    return "".join(f"\\{byte:03o}" for byte in os.fsencode(character))
