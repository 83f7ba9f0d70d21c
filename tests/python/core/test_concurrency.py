"""Shared hashers, forks and Ctrl-C. No test here times anything: a fault shows as a hang."""

import itertools
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest
import qhfm_rs as qhfm
from qhfm_rs import schemes
from support import posix_only

# Hashing this on this ring takes hours.
SLOW = qhfm.Params(nodes=20_001)
ENDLESS = bytes(1 << 27)
STUCK_BYTES = bytes(1 << 18)


@contextmanager
def interrupted(before_signal=lambda: None, handler=signal.default_int_handler):
    """Sends the main thread SIGINT from another, which runs only if the GIL is free."""

    def interrupt():
        before_signal()
        if os.name == "nt":  # There Ctrl-C arrives on another thread too.
            signal.raise_signal(signal.SIGINT)
        else:
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    previous = signal.signal(signal.SIGINT, handler)
    timer = threading.Timer(0.2, interrupt)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            yield
    finally:
        timer.join()
        signal.signal(signal.SIGINT, previous)


# memory-264 has QHFM-264's digests.
either_hasher = pytest.mark.parametrize(
    "new", [qhfm.Hasher, lambda: schemes.INSTANCES["memory-264"].new()], ids=["QHFM", "a scheme"]
)


@either_hasher
def test_each_call_on_a_shared_hasher_is_atomic(new):
    pieces = [bytes([index]) * size for index, size in enumerate([3, 30_000, 9000, 20_000], 1)]
    orders = (order for count in range(5) for order in itertools.permutations(pieces, count))
    possible = {qhfm.digest(b"".join(order)): len(order) for order in orders}
    with ThreadPoolExecutor(4) as pool:
        for _ in range(30):
            hasher = new()
            updates = [pool.submit(hasher.update, piece) for piece in pieces]
            while not all(update.done() for update in updates):
                assert hasher.copy().digest() in possible
            assert [update.result() for update in updates] == [None] * 4
            assert possible[hasher.digest()] == 4


@either_hasher
def test_no_update_is_lost_under_contention(new):
    hasher = new()
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(hasher.update, [b"x" * size for size in [1, 2000] * 500]))
    assert hasher.digest() == qhfm.digest(b"x" * 2001 * 500)


def test_another_thread_hashes_meanwhile():
    finished = []
    with interrupted(lambda: finished.append(qhfm.hash_many([bytes(99_999)] * 4))):
        qhfm.hash_many([ENDLESS] * 4, SLOW)
    assert finished == [[qhfm.digest(bytes(99_999))] * 4]


@pytest.mark.parametrize(
    "call",
    [
        lambda hasher: hasher.update(ENDLESS),
        lambda hasher: hasher.update_bits("01" * 10**7),
        lambda hasher: hasher.update_file("long"),
        lambda _: qhfm.digest(ENDLESS, SLOW),
        lambda _: qhfm.hash_many([bytes(9), ENDLESS], SLOW),
        lambda _: qhfm.hash_many(itertools.repeat(b"")),
        lambda _: schemes.INSTANCES["johnson-195"].digest(ENDLESS),
        lambda _: schemes.INSTANCES["johnson-195"].hash_many([ENDLESS] * 2),
        lambda _: schemes.Scheme([schemes.fourier(99)] * 2, [1] + [0] * 98, 9).hash_many(
            [ENDLESS] * 9
        ),
        lambda _: schemes.Steps([schemes.fourier(99)]).apply(ENDLESS, [1] * 99),
        lambda _: qhfm.Walk(8).run(2**63, memory=1),
    ],
    ids=[
        "update",
        "update_bits",
        "update_file",
        "digest",
        "batch",
        "endless batch",
        "scheme",
        "its batch",
        "a dense batch",
        "steps",
        "walk",
    ],
)
def test_ctrl_c_stops_a_call_and_undoes_it(call):
    hasher = qhfm.Hasher(b"a", SLOW)
    Path("long").write_bytes(bytes(1 << 22))
    with interrupted():
        call(hasher)
    hasher.update(b"b")
    assert hasher.digest() == qhfm.digest(b"ab", SLOW)


def test_ctrl_c_undoes_the_update_of_a_schemes_hasher():
    hasher = schemes.INSTANCES["memory-264"].new(b"a")
    with interrupted():
        hasher.update(ENDLESS)
    assert hasher.digest() == qhfm.digest(b"a")


@posix_only
@pytest.mark.parametrize("is_scheme", [False, True])
def test_signal_handlers_run_while_matrices_are_planned(is_scheme):
    """Unpickling is one call of the core. Signals that waited for its end would run as one."""
    step = schemes.kron(schemes.fourier(256), schemes.identity(16))
    walk = (
        schemes.Scheme([step] * 2, [1] + [0] * 4095, 1) if is_scheme else schemes.Steps([step] * 2)
    )
    state, blank, calls = walk.__getstate__(), object.__new__(type(walk)), itertools.count(1)

    def handler(*_):
        if next(calls) == 2:
            raise KeyboardInterrupt

    previous = signal.signal(signal.SIGVTALRM, handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.001, 0.001)
            blank.__setstate__(state)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


@contextmanager
def writer_stuck_in(hasher):
    """Another thread is in the middle of update_file until the block ends."""
    os.mkfifo("fifo")
    writer = threading.Thread(target=hasher.update_file, args=["fifo"])
    writer.start()
    with open("fifo", "wb", buffering=0) as pipe:  # noqa: PTH123
        pipe.write(STUCK_BYTES)  # More than a pipe holds, so the reader has its turn by the end.
        yield
    writer.join()


@posix_only
def test_ctrl_c_stops_the_wait_for_another_thread():
    hasher = qhfm.Hasher(b"a")
    with writer_stuck_in(hasher):
        assert hasher.digest() == qhfm.digest(b"a")
        with interrupted():
            hasher.update(b"b")
    assert hasher.digest() == qhfm.digest(b"a" + STUCK_BYTES)


@posix_only
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_does_not_wait_for_a_thread_of_its_parent():
    hasher = qhfm.Hasher(b"a")
    with writer_stuck_in(hasher):
        if (child := os.fork()) == 0:
            hasher.update(b"b")
            os._exit(hasher.digest() != qhfm.digest(b"ab"))
        assert os.waitpid(child, 0)[1] == 0


def test_a_signal_handler_may_read_but_not_write():
    hasher, seen = qhfm.Hasher(b"a", SLOW), []

    def handler(*_):
        seen.append(hasher.digest())
        with pytest.raises(RuntimeError, match="reentrant"):
            hasher.update(b"b")
        raise KeyboardInterrupt

    with interrupted(handler=handler):
        hasher.update(ENDLESS)
    assert seen == [qhfm.digest(b"a", SLOW)]
