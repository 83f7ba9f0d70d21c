"""`qhfm sum`: GNU sha256sum's command line."""

import argparse
import os
import sys
from collections.abc import Iterable
from functools import partial

from ... import Params, __version__
from ..._io.progress import Progress
from ..._io.streams import STDIN
from .. import _options
from .._console import describe, emit, output_status, warn
from .._parser import CoreutilsParser
from . import algorithms
from .files import FileHasher
from .finding import Found, expand_wildcards, files_under
from .lines import format_line


def run(arguments: list[str]) -> int:
    options = _parse(arguments)
    names: list[str] = options.files or [STDIN]
    if sys.platform == "win32":  # Its shells leave wildcards to the program.
        names = list(expand_wildcards(names))
    with Progress("qhfm sum", "B", enabled=options.verbosity != "status") as progress:
        is_one_file = len(names) == 1 and not (options.check or options.recursive)
        files = FileHasher(1 if is_one_file else options.threads, options.authors, progress)
        if options.check:
            from .check import Check

            verdicts = [Check(name, files, options).passes() for name in names]
            return 0 if all(verdicts) else 1
        found: Iterable[Found] = ((name, None) for name in names)
        if options.recursive:
            found = files_under(names, files.descriptors, output_status())
        return _print_sums(files, found, options)


def _print_sums(files: FileHasher, found: Iterable[Found], options: argparse.Namespace) -> int:
    chosen = options.algorithm or Params()
    tag = chosen.name if options.tag else None
    line = partial(format_line, tag=tag, binary=options.modes[-1:] == ["binary"], zero=options.zero)
    status = 0
    for name, outcome in files.in_order((name, error or (name, [chosen])) for name, error in found):
        if isinstance(outcome, OSError):
            files.progress.hidden(partial(warn, describe(outcome, name)))
            status = 1
        else:
            files.progress.hidden(partial(emit, line(os.fsencode(name), outcome[0])))
    return status


def _parse(arguments: list[str]) -> argparse.Namespace:
    # POSIX ends the options at the first name.
    is_posix = "POSIXLY_CORRECT" in os.environ
    parser = _parser(argparse.REMAINDER if is_posix else "*")
    # argparse mishandles "--" when options and names are mixed.
    end = arguments.index("--") if "--" in arguments else len(arguments)
    options = (parser.parse_args if is_posix else parser.parse_intermixed_args)(arguments[:end])
    options.files += arguments[end if is_posix and options.files else end + 1 :]
    options.tag = "tag" in options.modes
    if conflict := _find_conflict(options):
        parser.error(conflict)
    if options.authors:
        from ... import authors

        authors.params(options.algorithm or Params(), program=options.authors)  # Refuses qhfmx-256.
    return options


def _find_conflict(options: argparse.Namespace) -> str | None:
    if options.tag and options.modes[-1] == "text":
        return "--tag does not support --text mode"
    if options.tag and options.authors:
        return "--tag does not support --authors: no tag stands for their way to read text"
    if options.authors and not isinstance(options.algorithm, Params | None):
        return f"--authors does not support {options.algorithm.name}: their program is only QHFM"
    if options.check:
        if options.zero:
            return "the --zero option is not supported when verifying checksums"
        if options.recursive:
            return "the --recursive option is meaningless when verifying checksums"
        if options.tag:
            return "the --tag option is meaningless when verifying checksums"
        if options.modes:
            return "the --binary and --text options are meaningless when verifying checksums"
        return None
    for flag in (
        options.ignore_missing and "ignore-missing",
        options.verbosity,
        options.strict and "strict",
    ):
        if flag:
            return f"the --{flag} option is meaningful only when verifying checksums"
    return None


def _parser(names: str) -> argparse.ArgumentParser:
    parser = CoreutilsParser(
        prog="qhfm sum",
        usage="qhfm sum [OPTION]... [FILE]...",
        description="Print or check QHFM digests. With no FILE, or when FILE is -, read standard "
        "input. QHFM is a research hash with known flaws: a match is no defence against tampering.",
    )
    add = parser.add_argument
    add("files", nargs=names, metavar="FILE")
    add(
        "-a",
        "--algorithm",
        type=algorithms.option,
        metavar="NAME",
        help="the hash (default: qhfm-264)",
    )
    _options.list_names(parser, _options.OUR_SCHEMES)
    add("-c", "--check", action="store_true", help="read checksums from the FILEs and verify them")
    add("-r", "--recursive", action="store_true", help="hash the files under each folder")
    # The order of these three matters, as it does to sha256sum.
    parser.set_defaults(modes=[])
    for mode, flags, summary in [
        ("binary", ["-b", "--binary"], "mark names with '*'; the bytes read are the same"),
        ("text", ["-t", "--text"], "mark names with ' ' (the default)"),
        ("tag", ["--tag"], "write lines that name the instance, in BSD's style"),
    ]:
        add(*flags, dest="modes", action="append_const", const=mode, help=summary)
    add("-z", "--zero", action="store_true", help="end each line with NUL, and do not escape names")
    _options.add_threads(parser)
    _options.add_authors(parser)
    add("--version", action="version", version=f"qhfm {__version__}")

    add = parser.add_argument_group("only with --check").add_argument
    add("--ignore-missing", action="store_true", help="skip the files that do not exist")
    add("--strict", action="store_true", help="fail if a line is improperly formatted")
    for verbosity, flags, summary in [
        ("quiet", ["--quiet"], "do not print OK for the files that match"),
        ("status", ["--status"], "print no verdicts: the exit status tells"),
        ("warn", ["-w", "--warn"], "name each improperly formatted line"),
    ]:
        add(*flags, dest="verbosity", action="store_const", const=verbosity, help=summary)
    return parser
