"""The messages that every hash gets alike. Nothing here knows a hash."""

from .lookalikes import Lookalikes
from .pairs import LENGTHS, MAX_DRAWS_A_LENGTH, Draws, Overlap, as_bits, sample
from .parts import Edited, Messages, Part

__all__ = [
    "LENGTHS",
    "MAX_DRAWS_A_LENGTH",
    "Draws",
    "Edited",
    "Lookalikes",
    "Messages",
    "Overlap",
    "Part",
    "as_bits",
    "sample",
]
