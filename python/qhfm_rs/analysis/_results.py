"""What the tests found for one hash. Pickles name this module.

The first six tests have fields of their own, which are released. Every later one goes into `added`,
and needs nothing here.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from . import _sensitivity
from ._draws import LENGTHS
from ._sensitivity import Sensitivity
from ._subjects import Subject
from ._verdict import Finding, Statistic, at_length

_SHORT_KEYS = ("changed_bits", "zero_blocks", "block_sum")


@dataclass(frozen=True)
class LengthResult:
    """The added tests on random messages of one length."""

    length: int
    """In bytes."""
    changed_bits: Statistic
    """The per cent of the digest that a flipped bit changes."""
    zero_blocks: Statistic
    """The per cent of the blocks that are zero."""
    block_sum: Statistic
    """As in HashResult."""

    @property
    def passed(self) -> bool:
        """Whether all three figures are within sampling error."""
        return all(
            figure.within_sampling_error
            for figure in (self.changed_bits, self.zero_blocks, self.block_sum)
        )


@dataclass(frozen=True, repr=False)
class HashResult:
    """Every test's figures for one hash. The keys of each table are in docs/analysis.md."""

    name: str
    digest_bits: int
    block_bits: int
    sensitivity: Sensitivity
    diffusion: dict[str, Statistic]
    """The paper's Table 2."""
    uniformity: dict[str, Statistic]
    """The paper's Table 3."""
    flips_by_position: list[int]
    """The paper's Figure 2: on how many draws each bit of the digest changed."""
    collisions: dict[str, Statistic]
    """The paper's Table 4. The ideals allow for a short first byte."""
    paper_hit_theory: list[float]
    """The counts of 0, 1, 2, 3, and 4 or more hits that the paper's theory expects."""
    block_sum: Statistic
    """How the sums of the blocks cluster: near 0 for a random function, 1 for a constant sum."""
    block_sum_range: tuple[int, int]
    """The narrowest range that holds (10^l - the sum) mod 2^m for every digest."""
    by_length: list[LengthResult]
    added: dict[str, Finding] | None = None
    """The further tests by name. `findings` has these and the others in one form."""
    takes_bits: bool | None = None

    @property
    def findings(self) -> dict[str, Finding]:
        """What each test found, by its name."""
        short = {
            key: {at_length(key, row.length): getattr(row, key) for row in self.by_length}
            for key in _SHORT_KEYS
        }
        return {
            "sensitivity": _sensitivity.finding_of(self.sensitivity),
            "diffusion": Finding(self.diffusion),
            "uniformity": Finding(self.uniformity, {"flips_by_position": self.flips_by_position}),
            "collisions": Finding(self.collisions, {"paper_hit_theory": self.paper_hit_theory}),
            "by_length": Finding(short["changed_bits"] | short["zero_blocks"]),
            "block_sum": Finding(
                {"block_sum": self.block_sum} | short["block_sum"], {"range": self.block_sum_range}
            ),
            **(self.added or {}),
        }

    @property
    def passed(self) -> dict[str, bool]:
        """For each test that is judged, whether all its figures are within sampling error."""
        return {name: f.passed for name, f in self.findings.items() if f.passed is not None}

    @property
    def not_judged(self) -> dict[str, str]:
        """For each other test, the reason."""
        return {name: f.not_judged for name, f in self.findings.items() if f.not_judged}

    def __repr__(self) -> str:
        failed = [name for name, passed in self.passed.items() if not passed]
        return f"<HashResult of {self.name!r}: fails {', '.join(failed) or 'no test'}>"


def result_of(subject: Subject, findings: Mapping[str, Finding], seed: int) -> HashResult:
    added = dict(findings)
    sensitivity, diffusion, uniformity, collisions, by_length, block_sum = map(
        added.pop,
        ["sensitivity", "diffusion", "uniformity", "collisions", "by_length", "block_sum"],
    )
    short = by_length.figures | block_sum.figures
    return HashResult(
        name=subject.name,
        digest_bits=subject.digest_bits,
        block_bits=subject.block_bits,
        sensitivity=_sensitivity.from_finding(subject, sensitivity, seed),
        diffusion=diffusion.figures,
        uniformity=uniformity.figures,
        flips_by_position=uniformity.details["flips_by_position"],
        collisions=collisions.figures,
        paper_hit_theory=collisions.details["paper_hit_theory"],
        block_sum=block_sum.figures["block_sum"],
        block_sum_range=block_sum.details["range"],
        by_length=[
            LengthResult(n, *(short[at_length(key, n)] for key in _SHORT_KEYS)) for n in LENGTHS
        ],
        added=added,
        takes_bits=subject.takes_bits,
    )


def as_dict(result: HashResult) -> dict[str, Any]:
    data, params = asdict(result), _sensitivity.params_of(result.sensitivity)
    settings = ["name", "nodes", "bits_per_node", "digits", "theta0", "theta1", "alpha", "rounding"]
    added = data.pop("added") or {}
    return {
        **data,
        **added,
        "parameters": params and {name: getattr(params, name) for name in settings},
        "label": _sensitivity.label_of(result.sensitivity),
        "passed": result.passed,
        "not_judged": result.not_judged,
    }
