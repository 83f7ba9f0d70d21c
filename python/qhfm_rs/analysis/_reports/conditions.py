"""What the sensitivity test found for one hash."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ... import Params, _variant
from .._battery.verdict import Finding, Statistic


@dataclass(frozen=True)
class Condition:
    """The digest of the original message, or of one change to it."""

    change: str
    """One of "original", "flipped", "inserted" and "deleted"."""
    position: int | None
    """The bit of the message that was changed, from 0."""
    hexdigest: str
    changed_bits: Statistic | None
    """How many bits of the digest differ from the original's."""


@dataclass(frozen=True)
class Conditions:
    name: str
    digest_bits: int
    source: str
    """Where the message came from."""
    message_bits: int
    conditions: list[Condition]
    """Empty if the test was left out."""
    params: str | None = None
    """For QHFM, the name of the parameters that it ran with."""
    seed: int | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        # The first release kept only the name, which for QHFM is that of its parameters.
        if "params" not in state:
            with suppress(ValueError):
                state = {**state, "params": Params.from_name(state["name"]).name}
        vars(self).update(state)


def finding_of(result: Conditions) -> Finding:
    return Finding(
        {c.change: c.changed_bits for c in result.conditions if c.changed_bits},
        {
            "source": result.source,
            "message_bits": result.message_bits,
            "conditions": [(c.change, c.position, c.hexdigest) for c in result.conditions],
        },
    )


def params_of(result: Conditions) -> Params | None:
    return Params.from_name(result.params) if result.params else None


def label_of(result: Conditions) -> str:
    return _variant.label(result.name, params_of(result))
