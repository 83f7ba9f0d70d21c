"""Writes and reads the lines of a checksum file, in GNU coreutils' formats."""

from __future__ import annotations

import re

from ... import INSTANCES
from . import algorithms

_UNESCAPES = {b"\\\\": b"\\", b"\\n": b"\n", b"\\r": b"\r"}
# Compiled on first use, as only --check needs them.
_TAGGED = rb"(?P<tag>[^\s(]+) ?\((?P<name>.*)\)[ \t]*=[ \t]*(?P<hex>[0-9a-fA-F]+)[ \t]*"
_UNTAGGED = rb"(?P<hex>[0-9a-fA-F]+)[ \t](?P<mode>[ *]?)(?P<name>.+)"


class ChecksumLine:
    def __init__(
        self, name: bytes, mode: bytes | None, digest: bytes, candidates: list[algorithms.Algorithm]
    ) -> None:
        # The line's bytes are the file's name, whatever the locale.
        self.name = name
        # The space or star before the name. It is empty in a one-space line, and None after a tag.
        self.mode = mode
        self.digest = digest
        # An untagged digest of 25 bytes can be either qhfm-200's or qhfm-195's.
        self.candidates = candidates


def format_line(name: bytes, digest: bytes, *, tag: str | None, binary: bool, zero: bool) -> bytes:
    prefix, shown = (b"", name) if zero else escape(name)
    hexdigest = digest.hex().encode()
    if tag is None:
        line = hexdigest + (b" *" if binary else b"  ") + shown
    else:
        line = b"%s (%s) = %s" % (tag.upper().encode(), shown, hexdigest)
    return prefix + line + (b"\0" if zero else b"\n")


def escape(name: bytes) -> tuple[bytes, bytes]:
    """The backslash that starts the line if the name needs escapes, and the name with them."""
    shown = name
    for escaped, character in _UNESCAPES.items():
        shown = shown.replace(character, escaped)
    return (b"" if shown == name else b"\\"), shown


def parse_line(text: str, chosen: algorithms.Algorithm | None) -> ChecksumLine | None:
    """None if the line is improperly formatted. `chosen` is the instance of untagged lines."""
    line = text.encode("utf-8", "surrogateescape").lstrip(b" \t")
    body = line.removeprefix(b"\\")
    if (match := re.fullmatch(_TAGGED, body)) and (tagged := _instance(match["tag"])):
        candidates = [tagged]
    elif match := re.fullmatch(_UNTAGGED, body):
        candidates = [chosen] if chosen else list(INSTANCES.values())
    else:
        return None
    name = match["name"] if body == line else _unescape(match["name"])
    candidates = [each for each in candidates if 2 * each.digest_size == len(match["hex"])]
    if name is None or b"\0" in name or not candidates:
        return None
    digest = bytes.fromhex(match["hex"].decode())
    bits = int.from_bytes(digest).bit_length()
    possible = [each for each in candidates if each.digest_bits >= bits]
    return ChecksumLine(name, match.groupdict().get("mode"), digest, possible or candidates)


def _instance(tag: bytes) -> algorithms.Algorithm | None:
    try:
        return algorithms.named(tag.decode())
    except ValueError:
        return None


def _unescape(name: bytes) -> bytes | None:
    try:
        return re.sub(rb"\\.?", lambda match: _UNESCAPES[match[0]], name)
    except KeyError:
        return None
