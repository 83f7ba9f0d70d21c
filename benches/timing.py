"""Times rival pieces of work in turns, so that a noisy machine treats all alike."""

import random
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import TypeVar

_Key = TypeVar("_Key", bound=Hashable)
# Does some work, and says how much.
Work = Callable[[], float]

_RNG = random.Random(264)
_POOL = _RNG.randbytes(1 << 24)


def random_bytes(size: int) -> bytes:
    """New bytes each time, since a branch predictor learns a short message that repeats."""
    start = _RNG.randrange(len(_POOL) - size)
    return _POOL[start : start + size]


def feeding(
    update: Callable[[bytes], object], size: int, source: Callable[[int], bytes] = random_bytes
) -> Work:
    def work() -> float:
        update(source(size))
        return size

    return work


def counted(amount: float, action: Callable[[], object]) -> Work:
    def work() -> float:
        action()
        return amount

    return work


def rates_by_round(rivals: Mapping[_Key, Work], rounds: int) -> dict[_Key, list[float]]:
    """The work a second that each did in each round."""
    rates: dict[_Key, list[float]] = {key: [] for key in rivals}
    for _ in range(rounds):
        for key, work in rivals.items():
            start = time.perf_counter()
            amount = work()
            rates[key].append(amount / (time.perf_counter() - start))
    return rates


def best_rates(rivals: Mapping[_Key, Work], rounds: int) -> dict[_Key, float]:
    """For work so short that some round of it escapes every disturbance."""
    return {key: max(rates) for key, rates in rates_by_round(rivals, rounds).items()}


def typical_ratio(rates: Sequence[float], others: Sequence[float]) -> float:
    """For longer work: the median over the rounds."""
    return statistics.median(rate / other for rate, other in zip(rates, others, strict=True))


def peak_memory(code: str, feed: int = 0) -> int:
    """The peak resident bytes of Python running `code`, with `feed` bytes piped in. Linux only."""
    report = (
        "import atexit, pathlib, sys; atexit.register(lambda: "
        "sys.stderr.write(pathlib.Path('/proc/self/status').read_text()))\n"
    )
    data = _POOL[:1_000_000] * (feed // 1_000_000)
    done = subprocess.run(
        [sys.executable, "-c", report + code], input=data, capture_output=True, check=True
    )
    return 1024 * int(done.stderr.split(b"VmHWM:")[1].split()[0])
