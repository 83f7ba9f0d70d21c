"""Charts as Matplotlib figures."""

from __future__ import annotations

import math
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from ..._io import plotting
from .._battery.cells import MARK, Chart, HeatMap, Level, Series, ShareMap, Sheet

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

_BAND = 0.15
_MAX_TICKS = 16
_MAX_LABELLED_CELLS = 400


def draw(chart: Chart | ShareMap | Sheet) -> Figure:
    if isinstance(chart, ShareMap):
        return plotting.draw(9, 5.2, lambda figure: _share_map(figure, chart))

    def paint(figure: Figure) -> None:
        figure.suptitle(plotting.plain(chart.title))
        if isinstance(chart, Sheet):
            _sheet(figure, chart)
        else:
            _panels(figure, chart)

    height = 1.8 + 3.1 * len(chart.rows) if isinstance(chart, Sheet) else 5.2
    return plotting.draw(9, height, paint)


def _sheet(figure: Figure, sheet: Sheet) -> None:
    """The first row is the tallest."""
    heights = [3] + [2] * (len(sheet.rows) - 1)
    grid = figure.add_gridspec(len(heights), 2, height_ratios=heights)
    for index, row in enumerate(sheet.rows):
        for column, chart in enumerate(row):
            part = figure.add_subfigure(grid[index, column] if index else grid[0, :])
            if isinstance(chart, HeatMap):
                _heat_map(part, chart)
            else:
                _panels(part, chart)


def _panels(figure: Figure | SubFigure, chart: Chart) -> None:
    shape = (1, len(chart.panels)) if chart.side_by_side else (len(chart.panels), 1)
    grid = figure.subplots(*shape, sharex=True, squeeze=False).ravel()
    legend: dict[str, Artist] = {}
    for axes, panel in zip(grid, chart.panels, strict=True):
        for series, marker in zip(panel.series, cycle("osv^D<>Pxh*+")):
            legend[series.label] = _series(axes, series, marker)
        for level in panel.levels:
            legend[level.label] = _level(axes, level)
        axes.set_title(plotting.plain(panel.title), loc="left", fontsize=10)
        axes.set(yscale=panel.y.scale, ylabel=panel.y.label, ylim=panel.y.limits)
        if chart.x.scale != "linear":  # Setting it would undo an axis of words.
            axes.set_xscale(chart.x.scale)
        axes.set_xlim(*chart.x.limits)
        axes.minorticks_off()
        for axis, ticks in [(axes.xaxis, chart.x.ticks), (axes.yaxis, panel.y.ticks)]:
            if ticks:
                axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
        if chart.side_by_side or axes is grid[-1]:
            axes.set_xlabel(plotting.plain(chart.x.label))
    legend.pop("", None)
    if legend:
        # Before Matplotlib 3.10, a label that starts with an underscore is dropped.
        labels = [" " * label.startswith("_") + plotting.plain(label) for label in legend]
        figure.legend(legend.values(), labels, loc="outside lower center", ncols=4, frameon=False)


def _series(axes: Axes, series: Series, marker: str) -> Artist:
    x = np.array([plotting.plain(step) if isinstance(step, str) else step for step in series.x])
    y = np.asarray(series.y)
    match series.kind:
        case "curve":
            return axes.plot(x, y, marker=marker, markersize=4, linewidth=1)[0]
        case "steps":
            return axes.step(x, y, where="mid", linewidth=0.9)[0]
        case "stars":
            return axes.plot(x, y, "*", color="tab:red", markersize=3.5)[0]
        case "points":
            return axes.plot(x, y, ".")[0]
        case "band":
            # With bars too, as a point between two gaps has no band.
            axes.errorbar(x, y, series.margins, fmt="_", color=plotting.ink(0.4), zorder=1)
            return axes.fill_between(
                x,
                y - np.array(series.margins),
                y + np.array(series.margins),
                color=plotting.ink(_BAND),
            )
        case "bars":
            return axes.stairs(y, np.append(x, x[-1] + 1) - 0.5, fill=True)


def _level(axes: Axes, level: Level) -> Artist:
    if level.margin:
        return axes.axhspan(
            level.y - level.margin, level.y + level.margin, color=plotting.ink(_BAND)
        )
    return axes.axhline(level.y, color=plotting.ink(), linewidth=0.8, linestyle="--")


def _share_map(figure: Figure, chart: ShareMap) -> None:
    figure.suptitle(plotting.plain(chart.caption))
    axes = figure.subplots()
    image = axes.imshow(chart.shares, "RdBu_r", vmin=0, vmax=100, aspect="auto")
    figure.colorbar(image, label=chart.meaning)
    axes.set(xlabel=chart.x, ylabel=chart.y[0])
    axes.set_yticks(range(len(chart.shares)), chart.y[1], fontsize=7)


def _heat_map(figure: SubFigure, chart: HeatMap) -> None:
    axes, is_count = figure.subplots(), chart.highest is not None
    values = np.array([[cell and cell.value for cell in row] for row in chart.cells], float)
    image = axes.imshow(values, "YlOrRd" if is_count else "viridis", origin="lower", aspect="auto")
    if chart.highest is not None:
        image.set_clim(0, chart.highest)
    ticks = None if chart.highest is None else range(chart.highest + 1)
    figure.colorbar(image, label=chart.meaning, ticks=ticks)
    axes.set_title(chart.title, loc="left", fontsize=8)
    for axis, (name, steps) in [(axes.xaxis, chart.x), (axes.yaxis, chart.y)]:
        stride = math.ceil(len(steps) / _MAX_TICKS)
        axis.set_ticks(range(0, len(steps), stride), map(plotting.plain, steps[::stride]))
        axis.set_label_text(plotting.plain(name))
    if not is_count:  # It is half as wide.
        axes.tick_params(labelsize=7)
        axes.tick_params("x", labelrotation=45)
    for (row, column), value in np.ndenumerate(values):
        if (cell := chart.cells[row][column]) is None:
            axes.plot(column, row, "x", color=plotting.ink(0.5))
        elif cell.is_outside or (is_count and values.size <= _MAX_LABELLED_CELLS):
            is_dark = bool(np.greater(image.norm(value), 0.6)) == is_count
            text, shade = cell.text if is_count else MARK, "white" if is_dark else "black"
            axes.text(column, row, text, color=shade, ha="center", va="center")
