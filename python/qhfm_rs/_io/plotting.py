"""The one door to Matplotlib, which is optional. Figures follow the user's style."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import TYPE_CHECKING, Any

from .text import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SCREEN_DPI, PRINT_DPI = 110, 300

_ALWAYS: Any = {
    # A name is not TeX.
    "text.usetex": False,
    "text.parse_math": True,
    # Text stays text, in fonts that journals accept, and a figure is one file.
    "svg.fonttype": "none",
    "svg.image_inline": True,
    "pdf.fonttype": 42,
    "pdf.use14corefonts": False,
}


def require_matplotlib() -> None:
    # Jupyter hands its back end on to every command, whose Matplotlib refuses to load without it.
    backend = None if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", None)
    try:
        with _naming_the_settings():
            import matplotlib.figure
    except ImportError as error:
        raise ModuleNotFoundError(
            "figures need Matplotlib, the extra 'plot': run pip install \".[plot]\" in a clone of "
            "qhfm-rs, or pip install matplotlib",
            name="matplotlib",
        ) from error
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend
    if backend:
        with suppress(ValueError):
            matplotlib.rcParams["backend"] = backend


def draw(width: float, height: float, paint: Callable[[Figure], None]) -> Figure:
    """A figure that needs no display and leaves pyplot's state alone."""
    require_matplotlib()
    from matplotlib import rc_context

    with _naming_the_settings(), rc_context(_ALWAYS):
        figure = _figure_class()(figsize=(width, height), dpi=SCREEN_DPI, layout="constrained")
        paint(figure)
    return figure


@cache
def _figure_class() -> type[Figure]:
    from matplotlib.figure import Figure

    class NotebookFigure(Figure):
        """A notebook shows a plain Figure only after pyplot has been used."""

        def _repr_png_(self) -> bytes:
            return render(self, dpi=SCREEN_DPI)

        def __reduce__(self) -> tuple[Any, ...]:
            return object.__new__, (Figure,), self.__getstate__()

    return NotebookFigure


def render(figure: Figure, image_format: str = "png", dpi: int = PRINT_DPI) -> bytes:
    # savefig would import these by their names, which a freezer can't follow.
    if image_format == "pdf":
        import matplotlib.backends.backend_pdf
    elif image_format == "svg":
        import matplotlib.backends.backend_svg
    else:
        import matplotlib.backends.backend_agg

    with _naming_the_settings(), matplotlib.rc_context(_ALWAYS):
        figure.savefig(image := io.BytesIO(), format=image_format, dpi=dpi)
    return image.getvalue()


def ink(strength: float = 1) -> tuple[float, float, float, float]:
    """The colour of the style's text, which shows on its background, be that light or dark."""
    from matplotlib import colors, rcParams

    return colors.to_rgba(rcParams["text.color"], strength)


def plain(text: str) -> str:
    """Matplotlib would read a pair of dollar signs as mathematics."""
    return printable(text).replace("$", r"\$")


@contextmanager
def _naming_the_settings() -> Iterator[None]:
    try:
        yield
    except (ImportError, MemoryError):
        raise
    except Exception as error:
        cause = str(error).strip().partition("\n")[0] or type(error).__name__
        raise ValueError(
            f"Matplotlib fails, so check your matplotlibrc and rcParams: {cause}"
        ) from error
