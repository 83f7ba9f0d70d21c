"""What callers get from Python and from the command line, against the long-message rate."""

import contextlib
import hashlib
import itertools
import json
import random
import signal
import subprocess
import sys
import sysconfig
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median

import qhfm_rs as qhfm
from qhfm_rs import analysis
from timing import (
    Work,
    best_rates,
    counted,
    feeding,
    peak_memory,
    random_bytes,
    rates_by_round,
    typical_ratio,
)


def calls() -> None:
    # Each round has other keys than the last, since a branch predictor learns those that repeat.
    keys = itertools.cycle([[random_bytes(16) for _ in range(500)] for _ in range(200)])
    pieces = itertools.cycle([[random_bytes(64) for _ in range(125)] for _ in range(200)])
    digest, update = qhfm.digest, qhfm.Hasher().update
    rivals = {
        "long": feeding(digest, 16_000),
        "hash_many on keys of 16 bytes, 1 thread": counted(
            8000, lambda: qhfm.hash_many(next(keys), threads=1)
        ),
        "digest on keys of 16 bytes, one by one": counted(
            8000, lambda: [digest(key) for key in next(keys)]
        ),
        "the same with a name, qhfmx-256": counted(
            8000, lambda: [digest(key, "qhfmx-256") for key in next(keys)]
        ),
        "update in pieces of 64 bytes": counted(
            8000, lambda: [update(piece) for piece in next(pieces)]
        ),
        "hashlib.sha256": feeding(hashlib.sha256().update, 1 << 18),
    }
    rates = best_rates(rivals, 1000)
    long, sha256 = rates.pop("long"), rates.pop("hashlib.sha256")
    print(f"one long message, qhfm-264: {long / 1e6:.2f} MB/s")
    for way, rate in rates.items():
        print(f"{way}: {rate / long:.0%} of that")
    print(f"hashlib.sha256: {sha256 / 1e6:.0f} MB/s, {sha256 / long:.0f} times that")


def threads(corpus: Path | None) -> None:
    abstracts = _abstracts(corpus)[:500]
    alone = partial(qhfm.hash_many, abstracts, threads=1)
    with ThreadPoolExecutor(1) as other:
        rivals = {
            "one": counted(1, alone),
            "two": counted(1, partial(qhfm.hash_many, abstracts, threads=2)),
            "unrelated": counted(2, lambda: (task := other.submit(alone), alone(), task.result())),
        }
        one, two, unrelated = best_rates(rivals, 100).values()
    print(f"{len(abstracts)} messages: {1000 / one:.1f} ms on one thread")
    print(f"two threads: {two / one:.2f} times; two unrelated threads: {unrelated / one:.2f} times")


def keys_on_threads() -> None:
    """It scales only where there is no GIL, which a short key does not give up."""

    def hash_keys(_: int) -> None:
        digest, keys = qhfm.digest, [random_bytes(16) for _ in range(2000)]
        for _ in range(10):
            for key in keys:
                digest(key)

    def on(count: int) -> None:
        list(pool.map(hash_keys, range(count)))

    with ThreadPoolExecutor(2) as pool:
        one, two = best_rates({n: counted(n, partial(on, n)) for n in (1, 2)}, 40).values()
    has_gil = getattr(sys, "_is_gil_enabled", lambda: True)()
    print(
        f"keys of 16 bytes on two threads, {'with' if has_gil else 'no'} GIL: {two / one:.2f} times"
    )


SLOW_HASH = """
import numpy as np

def slow(data):
    state = np.ones(33)
    for bit in np.unpackbits(np.frombuffer(data, np.uint8)).tolist():
        state = np.roll(state, 1) * 0.5 + state * bit * 0.5
    return state.tobytes()[:16]
"""


def processes() -> None:
    with tempfile.TemporaryDirectory() as directory:
        Path(directory, "slow.py").write_text(SLOW_HASH)
        command = [sys.executable, "-m", "qhfm_rs", "analyze", f"-a{directory}/slow.py:slow"]
        run = partial(_run, *command, "--draws=400")
        rates = rates_by_round({n: counted(1, partial(run, f"--processes={n}")) for n in (1, 2)}, 3)
    print(
        f"a slow function: {1 / median(rates[1]):.0f} s in one process, "
        f"{typical_ratio(rates[2], rates[1]):.2f} times as fast in two"
    )


def cached_sweep() -> None:
    def make(k: int) -> Callable[[bytes], bytes]:
        return lambda data: hashlib.md5(b"%d " % k + data).digest()

    def run(points: int, cache: Path | None, *, is_new: bool = False) -> None:
        if cache and is_new:
            cache.unlink(missing_ok=True)
        analysis.sweep({"k": range(points)}, make, draws=100, tests="paper", cache=cache)

    for points in (80, 640):
        with tempfile.TemporaryDirectory() as directory:
            cache = Path(directory, "cache")
            rivals = {
                "none": counted(1, partial(run, points, None)),
                "new": counted(1, partial(run, points, cache, is_new=True)),
                "full": counted(1, partial(run, points, cache)),
            }
            none, new, full = rates_by_round(rivals, 3).values()
        print(
            f"a sweep of MD5 at {points} points: {1 / median(none):.2f} s, "
            f"{typical_ratio(none, new):.1f} times as long with a new cache, and "
            f"{typical_ratio(none, full):.1f} with a full one"
        )


def start() -> None:
    with tempfile.TemporaryDirectory() as directory:
        empty = Path(directory, "empty")
        empty.touch()
        script = Path(sysconfig.get_path("scripts"), "qhfm")
        rivals = {
            "python": counted(1, partial(_run, sys.executable, "-c", "")),
            "sum": counted(1, partial(_run, script, "sum", empty)),
        }
        python, command = best_rates(rivals, 60).values()
    print(
        f"qhfm sum on an empty file: {1000 / command:.0f} ms, {python / command:.1f} times Python's"
    )


def _run(*command: str | Path) -> None:
    subprocess.run(command, check=True, capture_output=True)


def command() -> None:
    data = random.Random(264).randbytes(100_000_000)
    with tempfile.TemporaryDirectory() as directory:
        path = Path(directory, "random")
        path.write_bytes(data)
        run = partial(_run, sys.executable, "-m", "qhfm_rs", "sum", path)
        rivals = {"long": _over([data], lambda: qhfm.digest(data)), "sum": _over([data], run)}
        rates = rates_by_round(rivals, 5)
    print(
        f"qhfm sum on 100 MB: {typical_ratio(rates['sum'], rates['long']):.0%} of one call's rate"
    )
    if sys.platform == "linux":
        code = "from qhfm_rs.cli import main; sys.argv[1:] = ['sum']; main()"
        for megabytes in (2, 200):
            peak = peak_memory(code, megabytes * 10**6)
            print(f"peak memory on {megabytes} MB from a pipe: {peak / 1e6:.1f} MB")


def interrupt() -> None:
    endless = bytes(1 << 28)
    calls_to_stop: dict[str, Callable[[], object]] = {
        "update": lambda: qhfm.Hasher().update(endless),
        "update on 65,535 nodes": lambda: qhfm.Hasher(params=qhfm.Params(65_535)).update(endless),
        "hash_many": lambda: qhfm.hash_many([endless] * 4),
    }
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for name, call in calls_to_stop.items():
        slowest = max(_seconds_to_stop(call, 0.5 + 0.107 * turn) for turn in range(10))
        print(f"Ctrl-C stops {name} within {1000 * slowest:.0f} ms")


def _seconds_to_stop(call: Callable[[], object], after: float) -> float:
    due = time.perf_counter() + after
    threading.Timer(after, signal.raise_signal, [signal.SIGINT]).start()
    with contextlib.suppress(KeyboardInterrupt):
        call()
    return time.perf_counter() - due


def whole_analysis(corpus: Path | None) -> None:
    abstracts = _abstracts(corpus)
    instances = [name for name in qhfm.INSTANCES if name.startswith("qhfm-")]
    drawn = random.Random(264).choices(abstracts, k=10_000)
    rivals = {
        "analysis": counted(1, partial(analysis.analyze, corpus=corpus or abstracts)),
        "all 20,000": counted(1, partial(_hash_with_each, drawn * 2, instances)),
        # The analysis hashes an original once, however often it is drawn.
        "the distinct": counted(1, partial(_hash_with_each, [*set(drawn), *drawn], instances)),
    }
    rates = rates_by_round(rivals, 3)
    print(f"analysis of 10,000 draws: {1 / median(rates['analysis']):.1f} s")
    for way in list(rivals)[1:]:
        ratio = typical_ratio(rates[way], rates["analysis"])
        print(f"against hash_many on {way} messages: {ratio:.2f} times")


def _hash_with_each(messages: list[bytes], instances: list[str]) -> None:
    for instance in instances:
        qhfm.hash_many(messages, instance)


def _over(messages: list[bytes], action: Callable[[], object]) -> Work:
    return counted(sum(map(len, messages)), action)


def _abstracts(corpus: Path | None) -> list[bytes]:
    if corpus is None:
        return [random_bytes(200 + index * 7 % 1200) for index in range(2000)]
    return [json.loads(line)["abstract"].encode() for line in corpus.read_bytes().splitlines()]
