"""`qhfm sum --check`: verifies the files that a checksum file lists."""

import argparse
import errno
import io
import os
from collections import Counter
from collections.abc import Iterator
from functools import partial

from ... import Params
from ..._io.streams import STDIN
from ..._io.text import decode, read_lines
from ..._variant import VARIANT
from .. import _names
from .._console import describe, emit, quote, warn
from .files import FileHasher, Job, Outcome
from .lines import ChecksumLine, escape, parse_line
from .opening import open_input

# Room for the longest digest and a long path.
_MAX_LINE = 1 << 20

_WARNINGS = {
    "malformed": ("line is improperly formatted", "lines are improperly formatted"),
    "unreadable": ("listed file could not be read", "listed files could not be read"),
    "mismatched": ("computed checksum did NOT match", "computed checksums did NOT match"),
}


class Check:
    """Of one checksum file."""

    def __init__(self, list_name: str, files: FileHasher, options: argparse.Namespace) -> None:
        self._list_name, self._files, self._options = list_name, files, options
        self._shown = quote("standard input" if list_name == STDIN else list_name)
        self._counts: Counter[str] = Counter()
        self._read_error: OSError | None = None
        # Whether one space follows each digest. As in sha256sum, the first untagged line decides.
        self._has_one_space: bool | None = None

    def passes(self) -> bool:
        for (number, entry), outcome in self._files.in_order(self._jobs()):
            self._counts[self._judge(number, entry, outcome)] += 1
        return self._summarise()

    def _jobs(self) -> Iterator[tuple[tuple[int, ChecksumLine | None], Job]]:
        try:
            with io.BufferedReader(open_input(self._list_name)) as stream:
                for number, line in enumerate(read_lines(decode(stream), _MAX_LINE), 1):
                    if line is None or (line.strip(" \t") and not line.startswith("#")):
                        entry = self._parse(line) if line else None
                        yield (number, entry), _job(entry) if entry else []
        except OSError as error:
            self._read_error = error

    def _parse(self, line: str) -> ChecksumLine | None:
        entry = parse_line(line, self._options.algorithm)
        if entry is None:
            return None
        if self._has_one_space is None and entry.mode is not None:
            self._has_one_space = not entry.mode
        if self._has_one_space and entry.mode:
            # The second space or the star is then part of the name. But lists of both styles get
            # joined, so it is not if only the name without it exists.
            whole = entry.mode + entry.name
            if _exists(whole) or not _exists(entry.name):
                entry.name = whole
        if entry.name == b"-" and self._list_name == STDIN:
            return None
        first = entry.candidates[0]
        if self._options.authors and (not isinstance(first, Params) or first == VARIANT):
            return None
        return entry

    def _judge(self, number: int, entry: ChecksumLine | None, outcome: Outcome) -> str:
        if entry is None:
            if self._options.verbosity == "warn":
                self._warn(f"{self._shown}: {number}: improperly formatted QHFM checksum line")
            return "malformed"
        if isinstance(outcome, FileNotFoundError) and self._options.ignore_missing:
            return "missing"
        if isinstance(outcome, OSError):
            self._warn(describe(outcome, _path(entry.name) or entry.name.decode(errors="replace")))
            self._report(entry.name, b"FAILED open or read")
            return "unreadable"
        if entry.digest not in outcome:
            self._report(entry.name, b"FAILED")
            return "mismatched"
        if self._options.verbosity != "quiet":
            self._report(entry.name, b"OK")
        return "matched"

    def _report(self, name: bytes, verdict: bytes) -> None:
        if self._options.verbosity != "status":
            # As in coreutils 9.1, only a line break calls for escapes here.
            shown = b"".join(escape(name)) if b"\n" in name else name
            self._files.progress.hidden(partial(emit, b"%s: %s\n" % (shown, verdict)))

    def _warn(self, message: str) -> None:
        self._files.progress.hidden(partial(warn, message))

    def _summarise(self) -> bool:
        counts, options = self._counts, self._options
        if self._read_error:
            self._warn(describe(self._read_error, self._list_name))
            return False
        if counts.total() == counts["malformed"]:
            self._warn(f"{self._shown}: no properly formatted checksum lines found")
            return False
        if options.verbosity != "status":
            for result, (singular, plural) in _WARNINGS.items():
                if count := counts[result]:
                    self._warn(f"WARNING: {count} {singular if count == 1 else plural}")
            if options.ignore_missing and not counts["matched"]:
                self._warn(f"{self._shown}: no file was verified")
        is_sloppy = options.strict and counts["malformed"]
        return bool(counts["matched"]) and not (
            counts["mismatched"] or counts["unreadable"] or is_sloppy
        )


def _job(entry: ChecksumLine) -> Job:
    path = _path(entry.name)
    if path is None:
        return OSError(errno.EILSEQ, "the name is not UTF-8, so no file here has it")
    return path, entry.candidates


def _exists(name: bytes) -> bool:
    path = _path(name)
    return path is not None and os.path.lexists(path)


def _path(name: bytes) -> str | None:
    try:
        return _names.decode(name)
    except UnicodeError:  # On Windows, where names are text.
        return None
