"""What callers get from Python and from the command line, against the long-message rate."""

import contextlib
import json
import random
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import qhfm_rs as qhfm
from qhfm_rs import analysis
from timing import Work, counted, feeding, peak_memory, random_bytes, rates_by_round, typical_ratio


def calls(corpus: Path | None) -> None:
    abstracts = _abstracts(corpus)
    keys = [random_bytes(16) for _ in range(100_000)]
    pieces = [random_bytes(64) for _ in range(25_000)]
    update = qhfm.Hasher().update
    rivals = {
        "keys": _over(keys, lambda: qhfm.hash_many(keys, threads=1)),
        "long": feeding(qhfm.digest, 1_600_000),
        "pieces": _over(pieces, lambda: [update(piece) for piece in pieces]),
        "one by one": _over(abstracts, lambda: [qhfm.digest(abstract) for abstract in abstracts]),
        "hash_many, 1 thread": _over(abstracts, lambda: qhfm.hash_many(abstracts, threads=1)),
        "hash_many, 2 threads": _over(abstracts, lambda: qhfm.hash_many(abstracts, threads=2)),
    }
    rates = rates_by_round(rivals, 31)
    print(f"one long message, qhfm-264: {median(rates['long']) / 1e6:.2f} MB/s")
    for way, title in [
        ("keys", "hash_many on 100,000 keys of 16 bytes, 1 thread"),
        ("pieces", "update in pieces of 64 bytes"),
    ]:
        print(f"{title}: {typical_ratio(rates[way], rates['long']):.0%} of that")
    size = sum(map(len, abstracts))
    for way in list(rivals)[3:]:
        print(f"{len(abstracts)} messages, {way}: {1000 * size / median(rates[way]):.0f} ms")
    one, two = rates["hash_many, 1 thread"], rates["hash_many, 2 threads"]
    # A neighbour on either core slows the pair, so the best rounds tell more about the code.
    print(
        f"2 threads against 1: {typical_ratio(two, one):.2f} times, "
        f"and {max(two) / max(one):.2f} between the best rounds"
    )


def command() -> None:
    data = random.Random(264).randbytes(100_000_000)
    with tempfile.TemporaryDirectory() as directory:
        path = Path(directory, "random")
        path.write_bytes(data)
        run = partial(
            subprocess.run,
            [sys.executable, "-m", "qhfm_rs", "sum", path],
            check=True,
            capture_output=True,
        )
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
