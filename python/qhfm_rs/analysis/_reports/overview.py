"""The tables that are about all the tests at once."""

from collections.abc import Sequence

from .._battery import TESTS, zhou_lu
from .._battery.cells import (
    BLANK,
    Heading,
    Number,
    Prose,
    Row,
    Symbol,
    Table,
    Verdict,
    Words,
    prose,
    words,
)
from .._battery.verdict import STANDARD_ERRORS, cause_of
from .hash_result import HashResult
from .sensitivity import label_of, params_of

NO_EVIDENCE = (
    "Passing these tests is no evidence of collision or preimage resistance. "
    + zhou_lu.COLLISIONS_NOTE
)
FAILING = f"A test fails if a statistic is over {STANDARD_ERRORS} standard errors from the ideal."

_TRUTH = ("True", "False", "")


def summary(results: Sequence[HashResult]) -> Table:
    names = list(results[0].findings)
    rows: list[Row] = [
        [Words(label_of(r.sensitivity)), *(Verdict.of_test(r.passed.get(name)) for name in names)]
        for r in results
    ]
    ours = [heading(test.name) for test in TESTS if test.name in names and not test.is_the_papers]
    note = f"Added by qhfm-rs to Zhou and Lu's tests: {', '.join(ours)}. {FAILING}"
    if left_out := [name for name in names if any(name in result.left_out for result in results)]:
        note += f" Left out of the run: {', '.join(map(heading, left_out))}."
    if any(len(result.not_judged) > len(result.left_out) for result in results):
        note += (
            " A hash is not judged if it has too few messages, too long a digest, or one length "
            "of message only."
        )
    for result in results:
        for test, cause in causes(result).items():
            note += f" {label_of(result.sensitivity)} fails {heading(test)}, as {cause}."
    header = words("hash", *map(heading, names))
    note += f" {NO_EVIDENCE}"
    return Table("summary", "Summary", header, [rows], Prose() + note, row_names=1)


def causes(result: HashResult) -> dict[str, str]:
    return {test: cause for test, found in result.findings.items() if (cause := cause_of(found))}


def fitting(results: Sequence[HashResult]) -> str:
    """To go after what the corpus is."""
    return "".join(
        f" For {result.name}, each text is cut or filled with zeros to {size:,} bytes."
        for result in results
        if (size := result.message_bytes)
    )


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
        elif scheme := result.scheme:
            sizes = map(Number, [scheme["nodes"], scheme["bits_per_node"], scheme["digits"]])
            cells = [*sizes, *[Number(None)] * 3, Words(scheme["rounding"])]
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
    note = prose(
        "A walk has $n$ nodes, each of which gives $m$ bits from $l$ digits. The angles are those "
        "of Zhou and Lu's QHFM, in radians."
    )
    return Table("parameters", "Parameters", header, [rows], note, number=1)


def every_figure(results: Sequence[HashResult], draws: int) -> Table:
    rows: list[Row] = []
    for result in results:
        for test, finding in result.findings.items():
            reason = Words(finding.not_judged or "")
            note = Words(zhou_lu.COLLISIONS_NOTE * (test == "collisions"))
            note = Words(cause) if (cause := cause_of(finding)) else note
            if not finding.figures:
                rows.append([*words(result.name, test), *[BLANK] * 9, reason, note])
            for key, figure in finding.figures.items():
                is_counted = figure.published is not None and key in zhou_lu.KEYS
                rows.append(
                    [
                        *words(result.name, test, key),
                        *map(Number, [figure.value, figure.ideal, figure.z]),
                        Verdict(None if reason.text else figure.within_sampling_error, _TRUTH),
                        Number(figure.published),
                        Verdict(figure.agrees_with_published, _TRUTH),
                        Number(draws),
                        Number(zhou_lu.DRAWS if is_counted else None),
                        reason,
                        note,
                    ]
                )
    header = words(
        *("hash", "test", "figure", "value", "ideal", "z", "within_sampling_error", "published"),
        *("agrees_with_published", "draws", "published_draws", "not_judged", "note"),
    )
    return Table("figures", "Figures", header, [rows])
