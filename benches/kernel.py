"""One long message on one core, against the limit."""

import hashlib
from collections.abc import Callable, Sequence
from functools import partial

import qhfm_rs as qhfm
from qhfm_rs import _native
from timing import Work, best_rates, feeding, random_bytes

ROUNDS = 1500
# In bytes times nodes: under a millisecond, which often fits between two disturbances.
PIECE_WORK = 120_000


def instances() -> None:
    _compare([params for name, params in qhfm.INSTANCES.items() if name.startswith("qhfm-")], 16)


def custom() -> None:
    _compare([qhfm.Params(nodes, theta0=0.3, theta1=1.2) for nodes in (65, 129, 1001)], 24)


def _compare(sets: Sequence[qhfm.Params], operations_a_node: int) -> None:
    print(f"The limit is the peak over {operations_a_node}n operations a bit.")
    # Timed apart from the kernel, as a core runs slowly for a while after it changes vector width.
    sha256 = best_rates({0: feeding(hashlib.sha256().update, 1 << 16)}, ROUNDS)[0]
    loops = {
        p: feeding(partial(_native.plain_loops, params=p), PIECE_WORK // p.nodes) for p in sets
    }
    plain = best_rates(loops, ROUNDS // 10)
    for backend in qhfm.backends():
        rivals: dict[tuple[str, qhfm.Params], Work] = {}
        for params in sets:
            rivals["peak", params] = partial(_native.peak_operations, backend, 50_000)
            rivals["random", params] = _long_message(backend, params, random_bytes)
            rivals["zeros", params] = _long_message(backend, params, bytes)
        rates = best_rates(rivals, ROUNDS)
        peak = max(rates["peak", params] for params in sets)
        print(f"\n{backend}: peak {peak / 1e9:.1f} G operations/s; SHA-256 {sha256 / 1e6:.0f} MB/s")
        print(f"{'':10}    MB/s  of limit  on zeros  x plain loops  SHA-256 is")
        for params in sets:
            rate = rates["random", params]
            limit = peak / (8 * operations_a_node * params.nodes)
            name = params.name if params.name in qhfm.INSTANCES else f"n = {params.nodes}"
            on_zeros = rates["zeros", params] / limit
            print(
                f"{name:10}{rate / 1e6:8.2f}{rate / limit:10.0%}{on_zeros:10.0%}"
                f"{rate / plain[params]:15.1f}{sha256 / rate:11.0f}x"
            )


def _long_message(backend: str, params: qhfm.Params, source: Callable[[int], bytes]) -> Work:
    hasher = _native.hasher_on(backend, params)
    hasher.update(source(params.nodes))  # Past the start, while the walker is still spreading.
    return feeding(hasher.update, PIECE_WORK // params.nodes, source)


def cliffs() -> None:
    print(
        "Time for each byte and node from the start of a message, against qhfm-264 on random bytes."
    )
    sources: dict[str, Callable[[int], bytes]] = {
        "random": random_bytes,
        "zeros": bytes,
        "ones": lambda size: b"\xff" * size,
    }
    sizes = {33: 100_000, 1001: 4000, 4001: 2000, 16_001: 2000, 65_535: 1000}
    rivals = {
        (nodes, kind): feeding(partial(qhfm.digest, params=qhfm.Params(nodes)), size, source)
        for nodes, size in sizes.items()
        for kind, source in sources.items()
    }
    rates = best_rates(rivals, 3)
    print(f"{'nodes':>7}{'bytes':>8}{''.join(f'{kind:>9}' for kind in sources)}")
    for nodes, size in sizes.items():
        slowdowns = [33 * rates[33, "random"] / (nodes * rates[nodes, kind]) for kind in sources]
        print(f"{nodes:7}{size:8}{''.join(f'{factor:8.1f}x' for factor in slowdowns)}", flush=True)
