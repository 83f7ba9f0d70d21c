"""Follows a walk's spread over time, and shows the outcome."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ... import Walk
from ..._io import plotting
from ..._io.progress import Progress
from ..._messages.bits import BitString

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MAX_SAMPLES = 200
_BAR_WIDTH = 40


@dataclass(frozen=True)
class Trace:
    description: str
    nodes: int | None
    positions: list[int]
    probabilities: list[float]
    # The standard deviation of the position after each of these numbers of steps.
    sampled_steps: list[int]
    spread: list[float]
    theta0: float
    theta1: float
    alpha: float

    def to_text(self) -> str:
        lines = [
            f"# {self.description}",
            f"# spread (standard deviation): {self.spread[-1]:.6f}",
            "# position  probability",
        ]
        highest = max(self.probabilities)
        for position, probability in zip(self.positions, self.probabilities, strict=True):
            bar = "#" * round(_BAR_WIDTH * probability / highest)
            lines.append(f"{position:10}  {probability:.9e}  {bar}".rstrip())
        return "\n".join(lines) + "\n"

    def figure(self) -> Figure:
        return plotting.draw(9, 3.8, self._paint)

    def _paint(self, figure: Figure) -> None:
        angles = f"θ0 = {self.theta0:.5g}, θ1 = {self.theta1:.5g}, \u03b1 = {self.alpha:.5g}"
        figure.suptitle(f"{self.description}\n{angles}")
        positions = np.array(self.positions)
        if self.nodes:  # The start goes in the middle, and not at both ends.
            positions = (positions + self.nodes // 2) % self.nodes - self.nodes // 2
        distribution, spread = figure.subplots(1, 2, width_ratios=[3, 2])
        width = float(np.clip(180 / len(self.positions), 0.8, 12))
        distribution.vlines(positions, 0, self.probabilities, linewidth=width)
        distribution.set(
            xlabel="node, counted from the start" if self.nodes else "position",
            ylabel="probability",
            ylim=(0, None),
        )
        spread.plot(self.sampled_steps, self.spread, label="this walk")
        if self.nodes:
            even = math.sqrt((self.nodes**2 - 1) / 12)
            spread.axhline(even, color=plotting.ink(0.5), linestyle="--", label="spread evenly")
        else:
            classical = np.sqrt(self.sampled_steps)
            spread.plot(
                self.sampled_steps,
                classical,
                "--",
                color=plotting.ink(0.5),
                label="classical random walk",
            )
        spread.set(xlabel="steps", ylabel="standard deviation of the position", ylim=(0, None))
        spread.legend(frameon=False)


def follow(walk: Walk, message: BitString, description: str, angles: dict[str, float]) -> Trace:
    stride = max(1, math.ceil(message.length / _MAX_SAMPLES))
    if stride > 8:  # The kernel is fastest on whole bytes.
        stride += -stride % 8
    steps, spread = [0], [walk.spread()]
    with Progress("walking", " steps", message.length) as progress:
        for start in range(0, message.length, stride):
            steps.append(min(start + stride, message.length))
            walk.update_bits(message.digits(start, steps[-1]))
            spread.append(walk.spread())
            progress.advance(steps[-1] - start)
    return Trace(
        description,
        walk.nodes,
        walk.positions().tolist(),
        walk.probabilities().tolist(),
        steps,
        spread,
        **angles,
    )
