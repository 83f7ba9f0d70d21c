"""Batches of schemes, against one message at a time and a SciPy loop over a matrix of states."""

import random
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from qhfm_rs.schemes import Scheme
from schemes import cases, per_bit, walk_of
from timing import best_rates, counted, random_bytes


def report() -> None:
    rng = random.Random(264)
    messages = [random_bytes(rng.randint(300, 1200)) for _ in range(128)]
    total, starts = sum(map(len, messages)), [message[:8] for message in messages]
    for name, scheme in cases().items():
        rivals = {
            "batch": counted(total, partial(scheme.hash_many, messages, threads=1)),
            "two": counted(total, partial(scheme.hash_many, messages, threads=2)),
            "alone": counted(total, partial(_one_by_one, scheme, messages)),
            "loop": counted(sum(map(len, starts)), partial(_loop, *walk_of(scheme), starts)),
        }
        batch, two, alone, loop = best_rates(rivals, 9).values()
        print(
            f"{name}: {per_bit(batch)}, {batch / alone:.2f} times one by one, "
            f"{batch / loop:.0f} times SciPy's {per_bit(loop)}; two threads {two / batch:.2f}"
        )


def _one_by_one(scheme: Scheme, messages: Sequence[bytes]) -> list[bytes]:
    return list(map(scheme.digest, messages))


def _loop(steps: Sequence[Any], start: Any, messages: Sequence[bytes]) -> None:
    """The messages have one length, which is its best case. Each has a column."""
    width = len(steps).bit_length() - 1
    bits = np.unpackbits(np.frombuffer(b"".join(messages), np.uint8))
    choices = bits.reshape(len(messages), -1, width) @ (1 << np.arange(width))[::-1]
    states = np.tile(start[:, None], len(messages))
    for chosen in choices.T:
        following = steps[0] @ states
        for choice, step in enumerate(steps[1:], 1):
            following = np.where(chosen == choice, step @ states, following)
        states = following
