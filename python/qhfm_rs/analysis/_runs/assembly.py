"""Puts the tests' findings into the fields that results have had since the first release."""

from collections.abc import Mapping

from ... import Params
from ..._subjects.subject import Subject
from ...schemes import Scheme
from .._battery import TESTS
from .._battery.sample import Sample
from .._battery.verdict import LEFT_OUT, Finding, at_length, is_of_a_width
from .._reports.hash_result import SHORT_KEYS, HashResult, LengthResult
from .._reports.sensitivity import Condition, Sensitivity


def sensitivity_of(subject: Subject, finding: Finding, seed: int) -> Sensitivity:
    details = {"source": "", "message_bits": 0, "conditions": [], **finding.details}
    conditions = [
        Condition(change, position, hexdigest, finding.figures.get(change))
        for change, position, hexdigest in details["conditions"]
    ]
    return Sensitivity(
        *(subject.name, subject.digest_bits, details["source"], details["message_bits"]),
        conditions,
        subject.walk.name if isinstance(subject.walk, Params) else None,
        seed,
    )


def result_of(
    subject: Subject, sample: Sample, findings: Mapping[str, Finding], seed: int
) -> HashResult:
    added = {test.name: findings.get(test.name, LEFT_OUT) for test in TESTS}
    sensitivity, diffusion, uniformity, collisions, by_length, block_sum = map(
        added.pop,
        ["sensitivity", "diffusion", "uniformity", "collisions", "by_length", "block_sum"],
    )
    short = by_length.figures | block_sum.figures
    settings = ["nodes", "bits_per_node", "digits", "rounding"]
    return HashResult(
        name=subject.name,
        digest_bits=subject.digest_bits,
        block_bits=sample.block_bits,
        sensitivity=sensitivity_of(subject, sensitivity, seed),
        diffusion=diffusion.figures.copy(),
        uniformity=uniformity.figures.copy(),
        flips_by_position=uniformity.details.get("flips_by_position", []),
        collisions=collisions.figures.copy(),
        paper_hit_theory=collisions.details.get("paper_hit_theory", []),
        block_sum=block_sum.figures.get("block_sum"),
        block_sum_range=block_sum.details.get("range"),
        by_length=[
            LengthResult(length, *(short.get(at_length(key, length)) for key in SHORT_KEYS))
            for length in (sample.short if short else [])
        ],
        added=added,
        takes_bits=subject.takes_bits,
        other_widths={key: figure for key, figure in short.items() if is_of_a_width(key)},
        left_out=tuple(test.name for test in TESTS if test.name not in findings),
        scheme={name: getattr(subject.walk, name) for name in settings}
        if isinstance(subject.walk, Scheme)
        else None,
        message_bytes=subject.message_bytes,
        equal_draws=sample.drawn.overlap.same_pair if subject.message_bytes else None,
    )
