"""Warnings about a run, on standard error."""

import logging

from ..._io.progress import Progress
from ..._io.text import printable


class Notices:
    """Each is given once, since a sweep would repeat it at every point."""

    def __init__(self, bar: Progress) -> None:
        self._bar, self._given = bar, set[str]()

    def __call__(self, text: str) -> None:
        if text not in self._given:
            self._given.add(text)
            self._bar.hidden(lambda: logging.getLogger("qhfm_rs").warning("%s", printable(text)))
