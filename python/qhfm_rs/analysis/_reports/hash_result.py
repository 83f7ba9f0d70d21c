"""What the tests found for one hash.

The first six tests have fields of their own, which are released. Every later one goes into `added`,
and needs nothing here. A field that a release lacked has a default, for its pickles.
"""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from .._battery import zhou_lu
from .._battery.verdict import LEFT_OUT, Finding, Statistic, at_length, is_of_a_width, of_one_length
from .sensitivity import Sensitivity, finding_of, label_of, params_of

if TYPE_CHECKING:
    # None where the test was left out. As Any, it troubles no program that runs every test.
    MaybeNone = Any
else:
    MaybeNone = None

SHORT_KEYS = ("changed_bits", "zero_blocks", "block_sum")


@dataclass(frozen=True)
class LengthResult:
    """The added tests on random messages of one length."""

    length: int
    """In bytes."""
    changed_bits: Statistic | MaybeNone
    """The per cent of the digest that a flipped bit changes."""
    zero_blocks: Statistic | MaybeNone
    """The per cent of the blocks that are zero."""
    block_sum: Statistic | MaybeNone
    """As in HashResult."""

    @property
    def passed(self) -> bool:
        """Whether all its statistics are within sampling error."""
        return all(
            figure.within_sampling_error
            for figure in (self.changed_bits, self.zero_blocks, self.block_sum)
            if figure
        )


@dataclass(frozen=True, repr=False)
class HashResult:
    """What every test found for one hash. A test that was left out has empty fields, or None."""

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
    block_sum: Statistic | MaybeNone
    """How the sums of the blocks cluster: near 0 for a random function, 1 for a constant sum."""
    block_sum_range: tuple[int, int] | MaybeNone
    """The narrowest range that holds (10^l - the sum) mod 2^m for every digest."""
    by_length: list[LengthResult]
    added: dict[str, Finding] | None = None
    """The further tests by name. `findings` has these and the others in one form."""
    takes_bits: bool | None = None
    other_widths: dict[str, Statistic] | None = None
    """For a hash with no known block_bits: zero blocks and the block sum at each other width."""
    left_out: tuple[str, ...] = ()
    """The tests that were not run."""
    scheme: dict[str, Any] | None = None
    """A Scheme's nodes, bits_per_node, digits and rounding."""
    message_bytes: int | None = None
    """The one length that the hash takes, to which the texts were cut or filled."""
    equal_draws: int | None = None
    """For such a hash, in place of the run's."""

    @property
    def findings(self) -> dict[str, Finding]:
        """What each test found, by its name."""
        short = {
            key: {at_length(key, row.length): getattr(row, key) for row in self.by_length}
            for key in SHORT_KEYS
        }
        for key, figures in short.items():
            widths = (self.other_widths or {}).items()
            figures.update((name, figure) for name, figure in widths if is_of_a_width(name, key))
        found = {
            "sensitivity": finding_of(self.sensitivity),
            "diffusion": Finding(self.diffusion),
            "uniformity": Finding(self.uniformity, {"flips_by_position": self.flips_by_position}),
            "collisions": Finding(self.collisions, {"paper_hit_theory": self.paper_hit_theory}),
            "by_length": Finding(short["changed_bits"] | short["zero_blocks"]),
            "block_sum": Finding(
                {"block_sum": self.block_sum} | short["block_sum"], {"range": self.block_sum_range}
            ),
            **(self.added or {}),
        }
        for name in ("sensitivity", "by_length", "block_sum"):
            if name not in self.left_out:
                found[name] = of_one_length(found[name], self.message_bytes)
        return found | dict.fromkeys(self.left_out, LEFT_OUT)

    @property
    def passed(self) -> dict[str, bool]:
        """For each test that is judged, whether all its statistics are within sampling error."""
        return {name: f.passed for name, f in self.findings.items() if f.passed is not None}

    @property
    def not_judged(self) -> dict[str, str]:
        """For each test that gives no verdict, the reason."""
        return {name: f.not_judged for name, f in self.findings.items() if f.not_judged}

    def __repr__(self) -> str:
        failed = [name for name, passed in self.passed.items() if not passed]
        return f"<HashResult of {self.name!r}: fails {', '.join(failed) or 'no test'}>"


def as_dict(result: HashResult) -> dict[str, Any]:
    data, params = asdict(result), params_of(result.sensitivity)
    settings = ["name", "nodes", "bits_per_node", "digits", "theta0", "theta1", "alpha", "rounding"]
    added = data.pop("added") or {}
    return {
        **data,
        **added,
        "collisions_note": zhou_lu.COLLISIONS_NOTE,
        "parameters": params and {name: getattr(params, name) for name in settings},
        "label": label_of(result.sensitivity),
        "passed": result.passed,
        "not_judged": result.not_judged,
    }
