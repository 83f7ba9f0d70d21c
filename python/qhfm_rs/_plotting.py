"""The one door to Matplotlib, which is optional."""

from __future__ import annotations

import io
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SCREEN_DPI, PRINT_DPI = 110, 300


def require_matplotlib() -> None:
    try:
        import matplotlib.figure  # noqa: F401
    except ImportError as error:
        raise ModuleNotFoundError(
            "figures need Matplotlib, the extra 'plot': run pip install \".[plot]\" in a clone of "
            "qhfm-rs, or pip install matplotlib",
            name="matplotlib",
        ) from error


def new_figure(width: float, height: float) -> Figure:
    """A figure that needs no display and leaves pyplot's state alone."""
    require_matplotlib()
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), dpi=SCREEN_DPI, layout="constrained")


def render(figure: Figure, image_format: str = "png", dpi: int = PRINT_DPI) -> bytes:
    import matplotlib

    image = io.BytesIO()
    # Text stays text, in fonts that journals accept.
    with matplotlib.rc_context({"svg.fonttype": "none", "pdf.fonttype": 42}):
        figure.savefig(image, format=image_format, dpi=dpi)
    return image.getvalue()
