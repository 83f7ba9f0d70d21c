"""Diffusion and confusion, and uniformity: sections 4.2 and 4.3 of the paper."""

import math

import numpy as np
from numpy.typing import NDArray

from ._draws import Overlap
from ._subjects import Digests
from ._verdict import Estimate, normal

_ONES_IN_BYTE = np.array([byte.bit_count() for byte in range(256)], np.uint8)


def changed_bits(differences: Digests) -> NDArray[np.int64]:
    """The paper's B: for each draw, how many bits of the digest changed."""
    return np.asarray(_ONES_IN_BYTE[differences].sum(axis=1, dtype=np.int64))


def flips_by_position(differences: Digests, digest_bits: int) -> NDArray[np.int64]:
    """The paper's T: for each bit of the digest, on how many draws it changed."""
    planes = [(differences >> shift & 1).sum(axis=0, dtype=np.int64) for shift in range(7, -1, -1)]
    return np.stack(planes, axis=1).ravel()[-digest_bits:]


def diffusion(changed: NDArray[np.int64], bits: int, overlap: Overlap) -> dict[str, Estimate]:
    spread = math.sqrt(bits) / 2
    error = spread / math.sqrt(overlap.effective_draws)
    mean_b = Estimate(float(changed.mean()), bits / 2, normal(error))
    delta_b = Estimate(float(changed.std(ddof=1)), spread, normal(error / math.sqrt(2)))
    p, delta_p = mean_b.scaled(100 / bits), delta_b.scaled(100 / bits)
    i_dc = Estimate(
        (delta_p.value + abs(p.value - 50)) / 2,
        delta_p.ideal / 2,
        normal(100 / bits * error * math.sqrt(1.5) / 2),
    )
    return {"mean_b": mean_b, "p": p, "delta_b": delta_b, "delta_p": delta_p, "i_dc": i_dc}


def uniformity(flips: NDArray[np.int64], overlap: Overlap) -> dict[str, Estimate]:
    spread = math.sqrt(overlap.same_pair) / 2
    mean_t = Estimate(
        float(flips.mean()), overlap.draws / 2, normal(spread / math.sqrt(len(flips)))
    )
    delta_t = Estimate(
        float(flips.std(ddof=1)), spread, normal(spread / math.sqrt(2 * (len(flips) - 1)))
    )
    percent = 100 / overlap.draws
    return {
        "mean_t": mean_t,
        "q": mean_t.scaled(percent),
        "delta_t": delta_t,
        "delta_q": delta_t.scaled(percent),
    }
