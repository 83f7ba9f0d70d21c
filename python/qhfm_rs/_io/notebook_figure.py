"""Apart from plotting.py, as it can't be imported without Matplotlib."""

import io
from typing import Any

from matplotlib.figure import Figure


class NotebookFigure(Figure):
    """A notebook shows a plain Figure only after pyplot has been used."""

    def _repr_png_(self) -> bytes:
        self.savefig(image := io.BytesIO(), format="png", dpi="figure")
        return image.getvalue()

    def __reduce__(self) -> tuple[Any, ...]:
        """As a plain Figure, so that no pickle names this module."""
        return object.__new__, (Figure,), self.__getstate__()
