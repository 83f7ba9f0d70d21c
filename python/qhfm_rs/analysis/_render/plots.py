"""Charts as Matplotlib figures."""

from __future__ import annotations

import math
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from ..._plotting import new_figure
from .._cells import Chart, HeatMap, Level, Series, printable

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MAX_TICKS = 16
_MAX_LABELLED_CELLS = 400


def draw(chart: Chart | HeatMap) -> Figure:
    figure = new_figure(9, 5.2)
    import matplotlib

    # Whatever the user's settings, a name is not TeX.
    with matplotlib.rc_context({"text.usetex": False, "text.parse_math": True}):
        figure.suptitle(_plain(chart.title))
        if isinstance(chart, HeatMap):
            _heat_map(figure, chart)
        else:
            _panels(figure, chart)
    return figure


def _panels(figure: Figure, chart: Chart) -> None:
    shape = (1, len(chart.panels)) if chart.side_by_side else (len(chart.panels), 1)
    grid = figure.subplots(*shape, sharex=True, squeeze=False).ravel()
    legend: dict[str, Artist] = {}
    for axes, panel in zip(grid, chart.panels, strict=True):
        for series, marker in zip(panel.series, cycle("osv^D<>Px")):
            legend[series.label] = _series(axes, series, marker)
        for level in panel.levels:
            legend[level.label] = _level(axes, level)
        axes.set_title(_plain(panel.title), loc="left", fontsize=10)
        axes.set(yscale=panel.y.scale, ylabel=panel.y.label, ylim=panel.y.limits)
        if chart.x.scale != "linear":  # Setting it would undo an axis of words.
            axes.set_xscale(chart.x.scale)
        axes.set_xlim(*chart.x.limits)
        axes.minorticks_off()
        for axis, ticks in [(axes.xaxis, chart.x.ticks), (axes.yaxis, panel.y.ticks)]:
            if ticks:
                axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
        if chart.side_by_side or axes is grid[-1]:
            axes.set_xlabel(chart.x.label)
    legend.pop("", None)
    if legend:
        # Before Matplotlib 3.10, a label that starts with an underscore is dropped.
        labels = [" " * label.startswith("_") + _plain(label) for label in legend]
        figure.legend(legend.values(), labels, loc="outside lower center", ncols=4, frameon=False)


def _series(axes: Axes, series: Series, marker: str) -> Artist:
    x, y = np.asarray(series.x), np.asarray(series.y)
    match series.kind:
        case "curve":
            return axes.plot(x, y, marker=marker, markersize=4, linewidth=1)[0]
        case "steps":
            return axes.step(x, y, where="mid", linewidth=0.9)[0]
        case "stars":
            return axes.plot(x, y, "*", color="tab:red", markersize=3.5)[0]
        case "points":
            return axes.plot(x, y, ".")[0]
        case "bars":
            return axes.stairs(y, np.append(x, x[-1] + 1) - 0.5, fill=True)


def _level(axes: Axes, level: Level) -> Artist:
    if level.margin:
        return axes.axhspan(level.y - level.margin, level.y + level.margin, color="0.9")
    return axes.axhline(level.y, color="black", linewidth=0.8, linestyle="--")


def _heat_map(figure: Figure, chart: HeatMap) -> None:
    axes = figure.subplots()
    counts = np.array(chart.counts, float)
    image = axes.imshow(counts, "YlOrRd", origin="lower", aspect="auto", vmin=0, vmax=chart.highest)
    figure.colorbar(image, label=chart.meaning, ticks=range(chart.highest + 1))
    for axis, (name, steps) in [(axes.xaxis, chart.x), (axes.yaxis, chart.y)]:
        stride = math.ceil(len(steps) / _MAX_TICKS)
        axis.set_ticks(range(0, len(steps), stride), steps[::stride])
        axis.set_label_text(name)
    for (row, column), count in np.ndenumerate(counts):
        if math.isnan(count):
            axes.plot(column, row, "x", color="0.5")
        elif counts.size <= _MAX_LABELLED_CELLS:
            shade = "white" if count > 0.6 * chart.highest else "black"
            axes.text(column, row, f"{count:.0f}", color=shade, ha="center", va="center")


def _plain(text: str) -> str:
    """Matplotlib would read a pair of dollar signs as mathematics."""
    return printable(text).replace("$", r"\$")
