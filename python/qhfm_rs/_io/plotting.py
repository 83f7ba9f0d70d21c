"""The one door to Matplotlib, which is optional. No setting of the user's stops a figure.

Their style is kept, as a journal may ask for it. If it fails, Matplotlib's own takes its place.
"""

from __future__ import annotations

import io
import logging
import os
import sys
import tempfile
from collections.abc import Callable
from contextlib import chdir
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar
from weakref import WeakKeyDictionary

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_Result = TypeVar("_Result")

SCREEN_DPI, PRINT_DPI = 110, 300

_ALWAYS = {
    # A name is not TeX.
    "text.usetex": False,
    "text.parse_math": True,
    # Text stays text, in fonts that journals accept, and a figure is one file.
    "svg.fonttype": "none",
    "svg.image_inline": True,
    "pdf.fonttype": 42,
    "pdf.use14corefonts": False,
}

# Many settings are fixed when a figure is made, and fail only when it is saved.
_makers: WeakKeyDictionary[Figure, Callable[[], Figure]] = WeakKeyDictionary()


def require_matplotlib() -> None:
    try:
        try:
            import matplotlib.figure  # noqa: F401
        except ImportError:
            raise
        except Exception:
            _import_in_spite_of_settings()
    except ImportError as error:
        raise ModuleNotFoundError(
            "figures need Matplotlib, the extra 'plot': run pip install \".[plot]\" in a clone of "
            "qhfm-rs, or pip install matplotlib",
            name="matplotlib",
        ) from error


def _import_in_spite_of_settings() -> None:
    """It checks MPLBACKEND and reads a matplotlibrc on import, though no figure here needs them."""
    try:
        _import_with_no_backend()
    except Exception as error:
        # One in the current folder goes before every other.
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            Path("matplotlibrc").touch()
            _import_with_no_backend()
        _warn(error)


def _import_with_no_backend() -> None:
    for name in [name for name in sys.modules if name.partition(".")[0] == "matplotlib"]:
        del sys.modules[name]
    backend = os.environ.pop("MPLBACKEND", None)
    try:
        import matplotlib.figure  # noqa: F401
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend


def draw(width: float, height: float, paint: Callable[[Figure], None]) -> Figure:
    """A figure that needs no display and leaves pyplot's state alone."""
    require_matplotlib()
    from matplotlib.figure import Figure

    def make() -> Figure:
        paint(figure := Figure(figsize=(width, height), dpi=SCREEN_DPI, layout="constrained"))
        return figure

    figure = _in_their_style(make, make)
    _makers[figure] = make
    return figure


def render(figure: Figure, image_format: str = "png", dpi: int = PRINT_DPI) -> bytes:
    # savefig would import these by their names, which a freezer can't follow.
    if image_format == "pdf":
        import matplotlib.backends.backend_pdf
    elif image_format == "svg":
        import matplotlib.backends.backend_svg
    else:
        import matplotlib.backends.backend_agg  # noqa: F401

    def save(figure: Figure) -> bytes:
        figure.savefig(image := io.BytesIO(), format=image_format, dpi=dpi)
        return image.getvalue()

    return _in_their_style(lambda: save(figure), lambda: save(_makers[figure]()))


def _in_their_style(work: Callable[[], _Result], afresh: Callable[[], _Result]) -> _Result:
    import matplotlib

    always: Any = _ALWAYS
    try:
        with matplotlib.rc_context(always):
            return work()
    except Exception as error:
        plain = {
            key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"
        }
        with matplotlib.rc_context(plain | always):
            result = afresh()
        _warn(error)
        return result


def _warn(error: Exception) -> None:
    _warn_once(str(error).strip().partition("\n")[0] or type(error).__name__)


@cache
def _warn_once(cause: str) -> None:
    logging.getLogger("qhfm_rs").warning(
        "your Matplotlib settings fail, so its own are used for the figure: %s", cause
    )
