"""The tests. To add one, write a file that defines a Test, and list it here."""

from . import (
    avalanche,
    bias,
    block_sum,
    by_length,
    collisions,
    dependence,
    determinism,
    diffusion,
    duplicates,
    entropy,
    lookalikes,
    rank,
    sensitivity,
    uniformity,
)

TESTS = [
    sensitivity.TEST,
    diffusion.TEST,
    uniformity.TEST,
    collisions.TEST,
    by_length.TEST,
    block_sum.TEST,
    duplicates.TEST,
    bias.TEST,
    rank.TEST,
    entropy.TEST,
    lookalikes.TEST,
    determinism.TEST,
    avalanche.TEST,
    dependence.TEST,
]
