"""Random choices that a seed repeats in every Python: only `Random.random` keeps its stream."""

import random

from .bits import BitString


def below(limit: int, rng: random.Random) -> int:
    return int(limit * rng.random())


def random_messages(length: int, count: int, rng: random.Random) -> list[BitString]:
    words = range((length + 3) // 4)
    return [
        BitString(b"".join([below(1 << 32, rng).to_bytes(4) for _ in words])[:length])
        for _ in range(count)
    ]
