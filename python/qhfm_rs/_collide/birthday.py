"""A birthday search in bounded memory: Pollard's rho, with marks along the path.

message = a random one
until a marked message comes again:
    message = bytes that its digest decides
    mark every k-th, and double k whenever there are too many marks
walk on from the last mark before the loop, and from one loop later, to where the two meet
"""

import itertools
from collections.abc import Callable

MOST_MARKS = 1 << 16


def pair_on_the_path(step: Callable[[bytes], bytes], start: bytes) -> tuple[bytes, bytes] | None:
    """Two messages that `step` takes to one. There are none if the path leads back to the start."""
    marks, stride, message = {start: 0}, 1, start
    for place in itertools.count(1):
        if (message := step(message)) in marks:
            break
        if place % stride == 0:
            marks[message] = place
        if len(marks) > MOST_MARKS:
            stride *= 2
            marks = {mark: at for mark, at in marks.items() if at % stride == 0}
    if message == start:
        return None

    before, in_order = marks[message] - stride, list(marks)
    laps, rest = divmod(before + place - marks[message], stride)
    first, second = in_order[before // stride], in_order[laps]
    for _ in range(rest):
        second = step(second)
    for _ in range(stride):
        if (following := (step(first), step(second)))[0] == following[1]:
            return first, second
        first, second = following
    return None  # The step does not repeat itself.
