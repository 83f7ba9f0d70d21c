"""On Unix a name is bytes. Here it travels as the one str that gives back just those bytes.

Python's own decoding does not: under Big5 two names become one str, and the C library, which
decodes the arguments, disagrees with the codec that encodes them again.
"""

import os
import sys

from .. import _native

_IS_UTF_8 = sys.getfilesystemencoding() == "utf-8"


def is_decoded_exactly() -> bool:
    return _IS_UTF_8 or sys.platform == "win32"


def decode(name: bytes) -> str:
    """On Windows, where names are text, it may raise a UnicodeError."""
    text = os.fsdecode(name)
    try:
        if is_decoded_exactly() or os.fsencode(text) == name:
            return text
    except UnicodeError:
        pass
    return name.decode("ascii", "surrogateescape")


def arguments() -> list[str]:
    """sys.argv[1:], from the bytes that the process was given."""
    given = sys.argv[1:]
    if is_decoded_exactly() or not given:
        return given
    raw = _native.process_arguments()
    # A program that calls main() may have set sys.argv itself.
    if len(raw) == len(sys.orig_argv) and sys.orig_argv[-len(given) :] == given:
        return list(map(decode, raw[-len(given) :]))
    return list(map(_encodable, given))


def _encodable(text: str) -> str:
    try:
        os.fsencode(text)
    except UnicodeError:
        return decode(text.encode("utf-8", "surrogateescape"))
    return text
