"""The paper's two figures, and avalanche against length."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from .._plotting import new_figure
from ._subjects import label

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ._results import HashResult


def sensitivity(name: str, digest_bits: int, digests: Mapping[str, int]) -> Figure:
    """`digests` maps each condition's description to its digest, the original first."""
    figure = new_figure(9, 5.2)
    figure.suptitle(f"Figure 1. {_plain(name)}: digests of a message and of three one-bit changes")
    positions = np.arange(1, digest_bits + 1)
    rows = [np.array(list(f"{digest:0{digest_bits}b}"), int) for digest in digests.values()]
    panels = figure.subplots(len(rows), sharex=True)
    for axes, description, bits in zip(panels, digests, rows, strict=True):
        axes.step(positions, bits, where="mid", linewidth=0.9)
        changed = positions[bits != rows[0]]
        if bits is not rows[0]:
            axes.plot(changed, np.full(len(changed), 1.25), "*", color="tab:red", markersize=3.5)
            description += f": {len(changed)} of {digest_bits} digest bits differ (*)"
        axes.set_title(description, loc="left", fontsize=10)
        axes.set(yticks=[0, 1], ylim=(-0.15, 1.45), xlim=(0, digest_bits + 1), ylabel="bit")
    panels[-1].set_xlabel("position in the digest")
    return figure


def uniformity(result: HashResult) -> Figure:
    figure = new_figure(9, 5.2)
    ideal, spread = result.uniformity["mean_t"].ideal, result.uniformity["delta_t"].ideal
    figure.suptitle(
        f"Figure 2. {_plain(result.name)}: changes of each digest bit in {2 * ideal:,.0f} draws"
    )
    positions = np.arange(1, result.digest_bits + 1)
    whole, close = figure.subplots(2, sharex=True)
    whole.stairs(result.flips_by_position, np.append(positions, positions[-1] + 1) - 0.5, fill=True)
    whole.set(ylabel="draws", xlim=(0, result.digest_bits + 1))
    close.axhspan(
        ideal - 2 * spread, ideal + 2 * spread, color="0.9", label="ideal ± 2 standard deviations"
    )
    close.plot(positions, result.flips_by_position, ".")
    close.set(ylabel="draws (close up)", xlabel="position in the digest")
    for axes in (whole, close):
        axes.axhline(ideal, color="black", linewidth=0.8)
    figure.legend(loc="outside lower right", frameon=False)
    return figure


def by_length(results: Sequence[HashResult]) -> Figure:
    figure = new_figure(9, 4.6)
    figure.suptitle("Avalanche against message length")
    changed, zeros = figure.subplots(1, 2, sharex=True)
    lengths = [row.length for row in results[0].by_length]
    lines = []
    for result, marker in zip(results, cycle("osv^D<>Px")):
        style = {"marker": marker, "markersize": 4, "linewidth": 1}
        lines += changed.plot(
            lengths, [row.changed_bits.value for row in result.by_length], **style
        )
        zeros.plot(lengths, [row.zero_blocks.value for row in result.by_length], **style)
    lines.append(changed.axhline(50, color="black", linewidth=0.8, linestyle="--"))
    changed.set(ylabel="digest bits changed by one flipped bit, %", ylim=(0, None))
    zeros.set(ylabel="blocks that are zero, %")
    for axes in (changed, zeros):
        axes.set(xscale="log", xlabel="message length, bytes")
        axes.minorticks_off()
        ticks = [1, 2, 3, 4, 6, 8, 16, 32]
        axes.set_xticks(ticks, map(str, ticks))
    names = [*(_plain(result.name) for result in results), "ideal"]
    figure.legend(lines, names, loc="outside lower center", ncols=4, frameon=False)
    return figure


def _plain(name: str) -> str:
    """Matplotlib would read a pair of dollar signs as mathematics."""
    return label(name).replace("$", r"\$")
