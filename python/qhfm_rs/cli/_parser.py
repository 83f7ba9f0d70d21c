"""argparse, made to lose neither an error in printing nor a repeated option."""

from __future__ import annotations

import argparse
import sys

from ._console import emit, emit_error

TYPE_CHECKING = False  # Importing typing would slow the start of `qhfm sum`.
if TYPE_CHECKING:
    from typing import Any


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # argparse makes a formatter for each option, and would import shutil to find a width.
        super().__init__(
            formatter_class=lambda prog: argparse.HelpFormatter(prog, width=80), **settings
        )

    def _print_message(self, message: str, file: object = None) -> None:
        (emit if file is sys.stdout else emit_error)(message)


class Once(argparse.Action):
    """For an option that names something to read or write, which a second one would replace."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        value: object,
        flag: str | None = None,
    ) -> None:
        if getattr(namespace, self.dest) not in (None, value):
            raise argparse.ArgumentError(self, "may be given only once")
        setattr(namespace, self.dest, value)
