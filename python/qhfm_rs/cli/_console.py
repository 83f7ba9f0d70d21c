"""Standard output and standard error."""

import contextlib
import errno
import os
import re
import sys

_SAFE_NAME = re.compile(r"[\w%+,./@-]+")
_ESCAPES = {"\n": r"\n", "\r": r"\r", "\t": r"\t", "\\": r"\\", "'": r"\'"}


def emit(output: bytes | str) -> None:
    """Writes to standard output at once, so that a signal loses no finished line."""
    if sys.stdout is None:
        raise OSError(errno.EBADF, f"write error: {os.strerror(errno.EBADF)}")
    if isinstance(output, str):
        output = output.encode(sys.stdout.encoding, "backslashreplace")
    try:
        sys.stdout.buffer.write(output)
        sys.stdout.buffer.flush()
    except OSError as error:
        # Else Python tries again as it exits, and prints a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise OSError(error.errno, f"write error: {error.strerror}") from None


def warn(message: str) -> None:
    if sys.stderr is not None:
        with contextlib.suppress(OSError):
            print(f"qhfm: {message}", file=sys.stderr, flush=True)


def describe(error: OSError, name: str | None = None) -> str:
    name = error.filename if name is None else name
    cause = error.strerror or str(error)
    return cause if name is None else f"{quote(os.fsdecode(name))}: {cause}"


def quote(name: str) -> str:
    """A name as a shell would take it, with no character that a terminal acts on."""
    if _SAFE_NAME.fullmatch(name):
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
