"""The `qhfm` command."""

from __future__ import annotations

import signal as _signal
import sys as _sys

from ._dispatch import run as _run
from ._names import arguments as _arguments

TYPE_CHECKING = False  # Importing typing would slow the start of `qhfm sum`.
if TYPE_CHECKING:
    from typing import NoReturn

__all__ = ["main"]


def main() -> NoReturn:
    """Runs the command in sys.argv, and exits with its status."""
    if getattr(_sys, "frozen", False):  # The workers of --processes start as this program.
        from multiprocessing import freeze_support

        freeze_support()
    # Ctrl-C and a closed pipe end the process as they end any other tool: at once, and quietly.
    # Under IPython's %run, that would end the user's session.
    if "IPython" not in _sys.modules:
        if _signal.getsignal(_signal.SIGINT) is _signal.default_int_handler:
            _signal.signal(_signal.SIGINT, _signal.SIG_DFL)
        if _sys.platform != "win32":
            _signal.signal(_signal.SIGPIPE, _signal.SIG_DFL)
    _sys.exit(_run(_arguments()))
