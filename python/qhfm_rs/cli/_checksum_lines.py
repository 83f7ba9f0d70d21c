"""Writes and reads the lines of a checksum file, in GNU coreutils' two formats."""

import os
import re
from typing import NamedTuple

from .. import INSTANCES, Params

_ESCAPES = {b"\\": b"\\\\", b"\n": b"\\n", b"\r": b"\\r"}
_UNESCAPES = {"\\\\": "\\", "\\n": "\n", "\\r": "\r"}
_TAGGED = re.compile(r"(?P<tag>[^\s(]+) ?\((?P<name>.*)\)[ \t]*=[ \t]*(?P<hex>[0-9a-fA-F]+)[ \t]*")
_UNTAGGED = re.compile(r"(?P<hex>[0-9a-fA-F]+)[ \t][ *]?(?P<name>.+)")


class Entry(NamedTuple):
    name: str
    digest: bytes
    # An untagged digest of 25 bytes can be either qhfm-200's or qhfm-195's.
    candidates: list[Params]


def format_line(name: str, digest: bytes, *, tag: Params | None, binary: bool, zero: bool) -> bytes:
    prefix, shown = (b"", os.fsencode(name)) if zero else escape(name)
    hexdigest = digest.hex().encode()
    if tag is None:
        line = hexdigest + (b" *" if binary else b"  ") + shown
    else:
        line = b"%s (%s) = %s" % (tag.name.upper().encode(), shown, hexdigest)
    return prefix + line + (b"\0" if zero else b"\n")


def escape(name: str) -> tuple[bytes, bytes]:
    """The backslash that starts the line if the name needs escapes, and the name with them."""
    raw = os.fsencode(name)
    shown = re.sub(rb"[\\\n\r]", lambda match: _ESCAPES[match[0]], raw)
    return (b"" if shown == raw else b"\\"), shown


def parse_line(line: str, chosen: Params | None) -> Entry | None:
    """None if the line is improperly formatted. `chosen` is the instance of untagged lines."""
    line = line.lstrip(" \t")
    body = line.removeprefix("\\")
    if (match := _TAGGED.fullmatch(body)) and (tagged := _instance(match["tag"])):
        candidates = [tagged]
    elif match := _UNTAGGED.fullmatch(body):
        candidates = [chosen] if chosen else list(INSTANCES.values())
    else:
        return None
    name = match["name"] if body == line else _unescape(match["name"])
    candidates = [params for params in candidates if 2 * params.digest_size == len(match["hex"])]
    if name is None or "\0" in name or not candidates:
        return None
    digest = bytes.fromhex(match["hex"])
    bits = int.from_bytes(digest).bit_length()
    possible = [params for params in candidates if params.digest_bits >= bits]
    # The line's bytes are the file's name, whatever the locale.
    return Entry(
        os.fsdecode(name.encode("utf-8", "surrogateescape")), digest, possible or candidates
    )


def _instance(tag: str) -> Params | None:
    try:
        return Params.from_name(tag)
    except ValueError:
        return None


def _unescape(name: str) -> str | None:
    try:
        return re.sub(r"\\.?", lambda match: _UNESCAPES[match[0]], name)
    except KeyError:
        return None
