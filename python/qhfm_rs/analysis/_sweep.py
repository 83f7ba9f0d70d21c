"""The tests over one or two of QHFM's parameters."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

from .. import Params, _variant
from .._progress import Progress
from . import _arguments, _corpora, _published
from ._experiment import Experiment, check_size
from ._subjects import Subject, resolve
from ._sweep_report import Sweep, SweepPoint, Value

MAX_POINTS = 1000
PARAMETERS: dict[str, type[int | float | str]] = {
    "nodes": int,
    "bits_per_node": int,
    "digits": int,
    "theta0": float,
    "theta1": float,
    "alpha": float,
    "rounding": str,
}


def sweep(
    vary: Mapping[str, Iterable[Value]],
    base: Params | str = "qhfm-264",
    *,
    corpus: _corpora.Source = None,
    format: _corpora.Format | None = None,
    field: str | None = None,
    encoding: str | None = None,
    draws: int = _published.DRAWS,
    seed: int = 0,
    threads: int | None = None,
    progress: bool = False,
) -> Sweep:
    """Runs every test at each point, with the same draws for all.

    vary: one or two of Params' arguments, each with its values, as {"digits": [3, 8]}. Two give
        every combination. There may be 1,000 points. One that is not allowed is marked.
    base: gives the other parameters. The other arguments are as for analyze.
    """
    _arguments.check(seed=seed, authors=None, draws=draws, threads=threads)
    params = base if isinstance(base, Params) else Params.from_name(base)
    if params == _variant.VARIANT:
        raise ValueError(f"{params.name} has no parameters to vary: start from qhfm-264")
    axes = _axes(vary)
    grid = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
    plans = [_plan(params, values, draws, threads) for values in grid]
    texts = _corpora.Corpus(
        corpus, _corpora.Reading(format, field, encoding), seed, progress=progress
    )
    experiment = Experiment.draw(texts, draws, seed, None)
    total = sum(isinstance(plan, Subject) for plan in plans) * experiment.messages
    with Progress("sweeping", " messages", total, enabled=progress) as bar:
        points = [
            SweepPoint(values, None, plan)
            if isinstance(plan, str)
            else SweepPoint(values, experiment.test(plan, bar), None)
            for values, plan in zip(grid, plans, strict=True)
        ]
    return Sweep(**vars(experiment.run), base=params.name, vary=axes, points=points)


def _axes(vary: Mapping[str, Iterable[Value]]) -> dict[str, list[Value]]:
    if not isinstance(vary, Mapping):
        raise TypeError(f"vary must map names to values, not be a {type(vary).__name__}")
    if len(vary) not in (1, 2):
        raise ValueError(f"a sweep varies one or two parameters, not {len(vary)}")
    axes = {}
    for name, values in vary.items():
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise TypeError(f"the values of {name} must be a list, not {type(values).__name__}")
        axes[name] = [_plain(name, value) for value in itertools.islice(values, MAX_POINTS + 1)]
        if not axes[name]:
            raise ValueError(f"{name} has no values")
    if math.prod(map(len, axes.values())) > MAX_POINTS:
        raise ValueError(f"a sweep has at most {MAX_POINTS:,} points")
    return axes


def kind_of(name: str) -> type[int | float | str]:
    if name not in PARAMETERS:
        raise ValueError(f"unknown parameter {name!r}: choose from {', '.join(PARAMETERS)}")
    return PARAMETERS[name]


def _plain(name: str, value: Any) -> Value:
    """NumPy's numbers would not go into JSON, and nor would NaN."""
    kind = kind_of(name)
    accepted: type = Integral if kind is int else Real if kind is float else str
    if type(value) is bool or not issubclass(type(value), accepted):
        raise TypeError(f"each value of {name} must be {kind.__name__}, not {type(value).__name__}")
    if kind is float and not math.isfinite(value):
        raise ValueError(f"each value of {name} must be finite, not {value}")
    return kind(value)


def _plan(
    base: Params, values: Mapping[str, Any], draws: int, threads: int | None
) -> Subject | str:
    """The hash at this point, or why there is none."""
    try:
        settings = {name: values.get(name, getattr(base, name)) for name in PARAMETERS}
        subject = resolve(Params(**settings), None, threads)
        check_size(subject, draws)
    except ValueError as error:
        return str(error)
    return subject
