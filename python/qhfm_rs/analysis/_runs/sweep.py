"""The tests over one or two parameters of QHFM, or of any function that makes a hash."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import Any

from ... import Params, _variant
from ..._io.progress import Progress
from ..._subjects.subject import HashSpec, Subject, resolve
from ..._subjects.user_hash import Hash
from ...schemes import Scheme
from ...schemes._integers import integer
from ...schemes._names import FAMILIES, family_named
from .. import _corpora
from .._battery import zhou_lu
from .._hashes.inputs import Watch
from .._reports.sweep import Sweep
from .._reports.sweep_point import SweepPoint, Value
from . import arguments, grid
from .experiment import CachePath, Experiment

Make = Callable[..., HashSpec]


def sweep(
    vary: Mapping[str, Iterable[Value]],
    base: Params | str | Make = "qhfm-264",
    *,
    corpus: _corpora.Source = None,
    format: _corpora.Format | None = None,
    field: str | None = None,
    encoding: str | None = None,
    draws: int = zhou_lu.DRAWS,
    seed: int = 0,
    threads: int | None = None,
    progress: bool = False,
    tests: str | Iterable[str] | None = None,
    executor: Executor | None = None,
    cache: CachePath | None = None,
) -> Sweep:
    """Runs the tests at each point, with the same draws for all.

    vary: one or two parameters, each with its values, as {"digits": [3, 8]}. Two give every
        combination. There may be 1,000 points. One that is not allowed is marked.
    base: QHFM's other parameters; the name of a family in qhfm_rs.schemes; or a function that takes
        the parameters as keywords, and returns a Scheme or a Hash. Where it raises a ValueError,
        the point is not allowed. The other arguments are as for analyze.
    """
    seed, draws = integer("seed", seed), arguments.checked_draws(draws)
    arguments.check_threads(threads)
    chosen, source = arguments.chosen_tests(tests), base_named(base)
    if isinstance(source, Params):
        name, axes = source.name, grid.axes_of(vary, None)
        make: Make = partial(_changed, source)
    else:
        name = str(getattr(source, "__name__", type(source).__name__))
        axes, make = grid.axes_of(vary, source), source
    points, plans = grid.points_of(axes), []
    watch = Watch.of_a_run(has_a_cache=cache is not None)
    with Progress("", " points", enabled=progress) as bar, watch.recording():
        bar.begin("preparing", len(points))
        for values in points:
            plans.append(_plan(name, make, values, draws, threads))
            bar.advance(1)
    texts = _corpora.Corpus(
        corpus, _corpora.Reading(format, field, encoding), seed, progress=progress
    )
    experiment = Experiment(texts, draws, seed, None, chosen, executor, cache, watch, progress)
    run, results = experiment.run([plan for plan in plans if isinstance(plan, Subject)])
    found = [
        SweepPoint(values, None, plan)
        if isinstance(plan, str)
        else SweepPoint(values, results.pop(0), None)
        for values, plan in zip(points, plans, strict=True)
    ]
    return Sweep(**vars(run), base=name, vary=axes, points=found)


def base_named(base: Params | str | Make) -> Params | Make:
    if isinstance(base, str):
        if family := family_named(base):
            return family
        try:
            base = Params.from_name(base)
        except ValueError as error:
            families = f"; or a family: {', '.join(FAMILIES)}" * ("unknown" in str(error))
            raise ValueError(f"{error}{families}") from None
    if base == _variant.VARIANT:
        raise ValueError(f"{_variant.VARIANT.name} has no parameters to vary: start from qhfm-264")
    if not isinstance(base, Params) and not callable(base):
        raise TypeError(
            "base must be a Params, a name, or a function that makes a Scheme or a Hash, "
            f"not {type(base).__name__}"
        )
    return base


def _changed(base: Params, **values: Any) -> Params:
    return Params(**{name: values.get(name, getattr(base, name)) for name in grid.QHFM_KINDS})


def _plan(
    name: str, make: Make, values: Mapping[str, Value], draws: int, threads: int | None
) -> Subject | str:
    """The hash at this point, or why there is none."""
    try:
        made = make(**values)
    except ValueError as error:
        return str(error) or type(error).__name__
    if not isinstance(made, Params | Scheme | Hash) and not callable(made):
        raise ValueError(f"{name} must return a Scheme or a Hash, not {type(made).__name__}")
    point = f"{name}{sorted(values.items())}"
    subject = replace(resolve(made, None, threads), made_by=name, point=point)
    try:
        arguments.check_size(subject, draws)
    except ValueError as error:
        return str(error)
    return subject
