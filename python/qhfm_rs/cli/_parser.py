"""argparse, made to report an error in printing, and to start quickly."""

from __future__ import annotations

import argparse
import sys

from ._console import emit, emit_error

TYPE_CHECKING = False  # Importing typing would slow the start of `qhfm sum`.
if TYPE_CHECKING:
    from typing import Any, NoReturn


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # argparse makes a formatter for each option, and would import shutil to find a width.
        super().__init__(
            formatter_class=lambda prog: argparse.HelpFormatter(prog, width=80), **settings
        )

    def _print_message(self, message: str, file: object = None) -> None:
        (emit if file is sys.stdout else emit_error)(message)


class CoreutilsParser(Parser):
    def error(self, message: str) -> NoReturn:
        # Status 1, as sha256sum gives, where argparse gives 2.
        self.exit(1, f"qhfm: {message}\nTry '{self.prog} --help' for more information.\n")
