"""The figures that a sweep follows from point to point, and its charts."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._battery import TESTS, collisions, diffusion, uniformity
from .._battery.cells import MARK, Axis, Chart, HeatMap, Level, Number, Panel, Series, Sheet
from .._battery.draws.pairs import Overlap
from .._battery.verdict import STANDARD_ERRORS, Statistic
from .hash_result import HashResult
from .overview import heading
from .run import Run
from .sweep_point import SweepPoint, Value

# A figure's key -> its name, as `prose` takes it, and its format.
FOLLOWED = {
    "p": ("$P$ %", ".2f"),
    "i_dc": ("$I_DC$ %", ".3f"),
    "delta_q": ("$ΔQ$ %", ".3f"),
    "kl_corrected": ("$KL$", ".5f"),
}


@dataclass(frozen=True)
class Followed:
    figure: Statistic
    # Of a random function's figure, at this many draws.
    standard_error: float


def followed(run: Run, result: HashResult | None) -> dict[str, Followed]:
    """Those that were measured."""
    if result is None:
        return {}
    # A released pickle lacks the count, and has every test.
    equal_draws = result.equal_draws or run.equal_draws
    equal_draws = equal_draws or round((2 * result.uniformity["delta_t"].ideal) ** 2)
    bits, overlap = result.digest_bits, Overlap(run.draws, equal_draws, 0)
    estimates = {
        **diffusion.estimates(0, 0, bits, overlap),
        **uniformity.estimates(0, 0, bits, overlap),
        **collisions.divergences(np.ones(1), bits, overlap),
    }
    figures = result.diffusion | result.uniformity | result.collisions
    return {k: Followed(figures[k], estimates[k].standard_error) for k in FOLLOWED if k in figures}


def worst(point: SweepPoint, test: str) -> float | None:
    """The largest |z| among a test's figures."""
    if point.result is None or test not in point.result.passed:
        return None
    return max(abs(figure.z) for figure in point.result.findings[test].figures.values())


def written(value: Value) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def sheet(
    title: str, run: Run, vary: Mapping[str, list[Value]], points: Sequence[SweepPoint]
) -> Sheet:
    """The verdicts, and under them each figure that was measured."""
    if len(vary) == 1:
        (name,) = vary
        if len({isinstance(value, str) for value in vary[name]}) == 1 and None not in vary[name]:
            points = sorted(points, key=lambda point: _sortable(point.values[name]))
    found = [followed(run, point.result) for point in points]
    keys = [key for key in FOLLOWED if any(key in figures for figures in found)]
    charts: list[Chart | HeatMap]
    if len(vary) == 1:
        x: list[Any] = [point.values[name] for point in points]
        x = x if all(type(value) in (int, float) for value in x) else list(map(written, x))
        charts = [_verdict_curves(name, x, points)]
        charts += [_curve(name, x, key, [figures.get(key) for figures in found]) for key in keys]
    else:
        charts = [_verdict_map(vary, points)]
        charts += [_map(vary, key, [figures.get(key) for figures in found]) for key in keys]
    return Sheet(title, [row for row in (charts[:1], charts[1:3], charts[3:]) if row])


def _sortable(value: Any) -> tuple[Any, ...]:
    return (0, value) if isinstance(value, int | float) else (1, str(value))


def _plain_name(key: str) -> str:
    return FOLLOWED[key][0].replace("$", "")


def _verdict_curves(name: str, x: list[Any], points: Sequence[SweepPoint]) -> Chart:
    left_out = {test for point in points if point.result for test in point.result.left_out}
    series = [
        Series(
            "curve",
            x,
            [math.nan if (z := worst(point, test.name)) is None else z for point in points],
            heading(test.name),
        )
        for test in TESTS
        if test.name not in left_out
    ]
    if refused := [value for value, point in zip(x, points, strict=True) if not point.result]:
        series.append(Series("stars", refused, [0] * len(refused), "not allowed"))
    scale = Axis("largest distance from the ideal,\nstandard errors", (0, None), scale="symlog")
    limit = Level(STANDARD_ERRORS, label="a test fails above this")
    return Chart("", [Panel(series, scale, [limit])], Axis(name))


def _curve(name: str, x: list[Any], key: str, found: Sequence[Followed | None]) -> Chart:
    values, ideals, errors = zip(
        *(
            (f.figure.value, f.figure.ideal, f.standard_error) if f else [math.nan] * 3
            for f in found
        ),
        strict=True,
    )
    series = [
        Series("curve", x, values, "measured"),
        Series("band", x, ideals, "ideal ± 2 standard errors", [2 * error for error in errors]),
    ]
    return Chart("", [Panel(series, Axis(_plain_name(key)))], Axis(name))


def _verdict_map(vary: Mapping[str, list[Value]], points: Sequence[SweepPoint]) -> HeatMap:
    failed = [
        Number(list(point.result.passed.values()).count(False)) if point.result else None
        for point in points
    ]
    return _laid_out("", vary, failed, "tests failed (a cross: not allowed)", len(TESTS))


def _map(vary: Mapping[str, list[Value]], key: str, found: Sequence[Followed | None]) -> HeatMap:
    def span(values: list[float], spec: str) -> str:
        return " to ".join(dict.fromkeys(format(end(values), spec) for end in (min, max)))

    spec, measured = FOLLOWED[key][1], [figure for figure in found if figure]
    title = (
        f"ideal {span([f.figure.ideal for f in measured], spec)}, standard error "
        f"{span([f.standard_error for f in measured], '.2g')}; {MARK}: beyond {STANDARD_ERRORS}"
    )
    cells = [Number.measured(f.figure, spec) if f else None for f in found]
    return _laid_out(title, vary, cells, _plain_name(key))


def _laid_out(
    title: str,
    vary: Mapping[str, list[Value]],
    cells: Sequence[Number | None],
    meaning: str,
    highest: int | None = None,
) -> HeatMap:
    rows, columns = [(name, list(map(written, values))) for name, values in vary.items()]
    width = len(columns[1])
    grid = [cells[start : start + width] for start in range(0, len(cells), width)]
    return HeatMap(title, columns, rows, grid, meaning, highest)
