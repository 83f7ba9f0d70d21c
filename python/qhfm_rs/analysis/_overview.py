"""The tables that are about all the tests at once."""

from collections.abc import Sequence

from . import _published
from ._battery import TESTS
from ._cells import BLANK, Heading, Number, Row, Symbol, Table, Verdict, Words, words
from ._results import HashResult
from ._sensitivity import label_of, params_of

NO_EVIDENCE = "Passing these tests is no evidence of collision or preimage resistance."

_TRUTH = ("True", "False", "")


def summary(results: Sequence[HashResult]) -> Table:
    names = list(results[0].findings)
    rows: list[Row] = [
        [Words(label_of(r.sensitivity)), *(Verdict.of_test(r.passed.get(name)) for name in names)]
        for r in results
    ]
    ours = [heading(test.name) for test in TESTS if test.name in names and not test.is_the_papers]
    note = f"Added by this project, and not in the paper: {', '.join(ours)}."
    if any(result.not_judged for result in results):
        note += " A test's own table says why a hash is not judged."
    return Table("Summary", words("hash", *map(heading, names)), [rows], f"{note} {NO_EVIDENCE}")


def heading(test: str) -> str:
    return test.replace("_", " ")


def parameters(results: Sequence[HashResult]) -> Table:
    rows: list[Row] = []
    for result in results:
        cells: Row = [Number(None)] * 6 + [Words("-")]
        if params := params_of(result.sensitivity):
            sizes = map(Number, [params.nodes, params.bits_per_node, params.digits])
            angles = (Number(a, ".6g") for a in [params.theta0, params.theta1, params.alpha])
            cells = [*sizes, *angles, Words(params.rounding)]
        given = (
            "bytes"
            if result.takes_bits is False
            else "bits"
            if params or result.takes_bits
            else "-"
        )
        rows.append(
            [Words(label_of(result.sensitivity)), Number(result.digest_bits), Words(given), *cells]
        )
    header: list[Heading] = [
        *words("hash", "digest bits", "takes"),
        *(Symbol(letter, letter) for letter in "nml"),
        Symbol("θ0", r"\theta_0"),
        Symbol("θ1", r"\theta_1"),
        Symbol("alpha", r"\alpha"),
        Words("rounding"),
    ]
    note = "QHFM has n nodes, each of which gives m bits from l digits. Angles are in radians."
    return Table("Parameters", header, [rows], note, number=1)


def every_figure(results: Sequence[HashResult], draws: int) -> Table:
    rows: list[Row] = []
    for result in results:
        for test, finding in result.findings.items():
            reason = Words(finding.not_judged or "")
            if not finding.figures:
                rows.append([*words(result.name, test), *[BLANK] * 9, reason])
            for key, figure in finding.figures.items():
                is_counted = figure.published is not None and key in _published.KEYS
                rows.append(
                    [
                        *words(result.name, test, key),
                        *map(Number, [figure.value, figure.ideal, figure.z]),
                        Verdict(None if reason.text else figure.within_sampling_error, _TRUTH),
                        Number(figure.published),
                        Verdict(figure.agrees_with_published, _TRUTH),
                        Number(draws),
                        Number(_published.DRAWS if is_counted else None),
                        reason,
                    ]
                )
    header = words(
        *("hash", "test", "figure", "value", "ideal", "z", "within_sampling_error", "published"),
        *("agrees_with_published", "draws", "published_draws", "not_judged"),
    )
    return Table("Figures", header, [rows])
