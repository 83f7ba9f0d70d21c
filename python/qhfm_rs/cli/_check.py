"""`qhfm sum --check`: verifies the files that a checksum file lists."""

import io
import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from .. import Params, _text
from ._checksum_lines import Entry, escape, parse_line
from ._console import describe, emit, quote, warn
from ._files import STDIN, FileHasher, Job, Outcome, open_input

# Room for the longest digest and a long path.
_MAX_LINE = 1 << 20

_Result = Literal["matched", "mismatched", "unreadable", "missing", "malformed"]
_WARNINGS: dict[_Result, tuple[str, str]] = {
    "malformed": ("line is improperly formatted", "lines are improperly formatted"),
    "unreadable": ("listed file could not be read", "listed files could not be read"),
    "mismatched": ("computed checksum did NOT match", "computed checksums did NOT match"),
}


@dataclass(frozen=True)
class Checker:
    files: FileHasher
    instance: Params | None
    verbosity: Literal["status", "quiet", "warn"] | None
    strict: bool
    ignore_missing: bool
    allow_variant: bool

    def check(self, list_name: str) -> bool:
        """Verifies one checksum file, and tells whether all was well."""
        shown = quote("standard input" if list_name == STDIN else list_name)
        counts: Counter[_Result] = Counter()
        read_errors: list[OSError] = []
        for (number, entry), outcome in self.files.in_order(self._jobs(list_name, read_errors)):
            with self.files.progress.hidden():
                counts[self._judge(entry, outcome) if entry else "malformed"] += 1
                if not entry and self.verbosity == "warn":
                    warn(f"{shown}: {number}: improperly formatted QHFM checksum line")
        with self.files.progress.hidden():
            if read_errors:
                warn(describe(read_errors[0], list_name))
                return False
            return self._summarise(shown, counts)

    def _jobs(
        self, list_name: str, read_errors: list[OSError]
    ) -> Iterator[tuple[tuple[int, Entry | None], Job | None]]:
        try:
            with _text.decode(io.BufferedReader(open_input(list_name))) as text:
                for number, line in enumerate(_text.lines(text, _MAX_LINE), 1):
                    if line is not None and (not line.strip(" \t") or line.startswith("#")):
                        continue
                    entry = parse_line(line, self.instance) if line else None
                    if entry and self._can_check(entry, list_name):
                        yield (number, entry), (entry.name, entry.candidates)
                    else:
                        yield (number, None), None
        except OSError as error:
            read_errors.append(error)

    def _can_check(self, entry: Entry, list_name: str) -> bool:
        if entry.name == list_name == STDIN:
            return False
        return self.allow_variant or entry.candidates[0].name != "qhfmx-256"

    def _judge(self, entry: Entry, outcome: Outcome) -> _Result:
        if isinstance(outcome, FileNotFoundError) and self.ignore_missing:
            return "missing"
        if isinstance(outcome, OSError):
            warn(describe(outcome, entry.name))
            self._report(entry.name, b"FAILED open or read")
            return "unreadable"
        if entry.digest not in outcome:
            self._report(entry.name, b"FAILED")
            return "mismatched"
        if self.verbosity != "quiet":
            self._report(entry.name, b"OK")
        return "matched"

    def _report(self, name: str, verdict: bytes) -> None:
        if self.verbosity != "status":
            # As in coreutils 9.1, only a line break calls for escapes here.
            shown = b"".join(escape(name)) if "\n" in name else os.fsencode(name)
            emit(shown + b": " + verdict + b"\n")

    def _summarise(self, shown: str, counts: Counter[_Result]) -> bool:
        if counts.total() == counts["malformed"]:
            warn(f"{shown}: no properly formatted checksum lines found")
            return False
        if self.verbosity != "status":
            for result, (singular, plural) in _WARNINGS.items():
                if count := counts[result]:
                    warn(f"WARNING: {count} {singular if count == 1 else plural}")
            if self.ignore_missing and not counts["matched"]:
                warn(f"{shown}: no file was verified")
        failures = counts["mismatched"] + counts["unreadable"] + self.strict * counts["malformed"]
        return counts["matched"] > 0 and failures == 0
