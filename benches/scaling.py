"""The paper's claim: time goes with the message's length times n, and memory with n alone."""

import sys
import zlib
from pathlib import Path

import numpy as np
import qhfm_rs as qhfm
from timing import best_rates, feeding, peak_memory

LENGTHS = [1000, 10_000, 100_000, 1_000_000, 10_000_000]
NODES = [33, 65, 201, 651, 2001, 6501, 20_001, 65_535]

Series = dict[int, float]


def report(plot: Path | None) -> None:
    by_length = best_rates({length: feeding(qhfm.digest, length) for length in LENGTHS}, 3)
    by_nodes = best_rates({nodes: feeding(_spread_out(nodes).update, 960) for nodes in NODES}, 5)
    panels: dict[tuple[str, str], Series] = {
        ("message length, bytes", "seconds, qhfm-264"): {
            n: n / rate for n, rate in by_length.items()
        },
        ("nodes", "seconds a byte"): {nodes: 1 / rate for nodes, rate in by_nodes.items()},
    }
    if sys.platform == "linux":
        panels["nodes", "bytes a hasher"] = {nodes: _hasher_memory(nodes) for nodes in NODES}
    for (across, up), series in panels.items():
        slope = np.polyfit(np.log(list(series)), np.log(list(series.values())), 1)[0]
        print(f"{up} against {across}: exponent {slope:.2f}")
        print("  " + "  ".join(f"{key}: {value:.3g}" for key, value in series.items()))
    if plot:
        _draw(panels, plot)


def _spread_out(nodes: int) -> qhfm.Hasher:
    """A hasher as it is deep into a message. Getting there takes minutes on the largest ring."""
    header = bytearray(qhfm.Hasher(params=qhfm.Params(nodes)).export_state()[:60])
    header[44:] = (10**6).to_bytes(16, "little")
    amplitudes = np.random.default_rng(nodes).standard_normal(8 * nodes)
    body = (amplitudes / np.linalg.norm(amplitudes)).astype("<f8").tobytes()
    return qhfm.Hasher.from_state(
        b"".join(part + zlib.crc32(part).to_bytes(4, "little") for part in (bytes(header), body))
    )


def _hasher_memory(nodes: int) -> float:
    """From the growth of a process that holds many of them."""
    count = 2_000_000 // nodes
    code = "import qhfm_rs as q; held = [q.Hasher(b'abc', q.Params({})) for _ in range({})]"
    return (
        peak_memory(code.format(nodes, 2 * count)) - peak_memory(code.format(nodes, count))
    ) / count


def _draw(panels: dict[tuple[str, str], Series], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 3.3), dpi=100, layout="constrained")
    for axes, ((across, up), series) in zip(
        figure.subplots(1, len(panels)), panels.items(), strict=True
    ):
        keys, values = np.array(list(series)), np.array(list(series.values()))
        axes.loglog(keys, keys * np.median(values / keys), color="0.6", label="proportional")
        axes.loglog(keys, values, "o", label="measured")
        axes.set(xlabel=across, ylabel=up)
    figure.axes[0].legend(frameon=False)
    figure.savefig(path)
