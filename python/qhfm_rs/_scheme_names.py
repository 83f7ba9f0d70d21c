"""The names in schemes.INSTANCES. They are here for `qhfm sum`, which starts without NumPy."""

SCHEME_NAMES = (
    "ring-221",
    "dense_coding-264",
    "swapped_coins-264",
    "broken_line-296",
    "torus-200",
    "johnson-195",
    "two_particles-125",
    "lively-264",
    "memory-264",
)
