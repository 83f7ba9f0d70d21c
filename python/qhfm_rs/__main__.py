import os
import sys

from .cli import main


def _leave_out_the_current_folder() -> None:
    """`python -m` looks there first, so a checksum line that needs NumPy could run its files."""
    try:
        folder, home = os.getcwd(), os.path.dirname(os.path.dirname(__file__))  # noqa: PTH109, PTH120
    except OSError:
        return
    if sys.path[:1] == [folder] and folder != home:
        del sys.path[0]


if __name__ == "__main__":
    if sys.argv[1:2] == ["sum"] and "IPython" not in sys.modules:  # %run shares its sys.path.
        _leave_out_the_current_folder()
    main()
