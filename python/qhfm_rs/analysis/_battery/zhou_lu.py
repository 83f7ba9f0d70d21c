"""Figures from Qing Zhou and Songfeng Lu, "Hash function based on controlled alternate quantum
walks with memory": Tables 2, 3 and 4, and the digests of section 4.1.
"""

# Wherever the test's name stands, as a reader takes its pass for more than it is.
COLLISIONS_NOTE = (
    "The test named collisions only compares the bytes of two digests whose messages differ in one "
    "bit. To look for real collisions, run qhfm collide."
)
CITATION = (
    'Qing Zhou and Songfeng Lu, "Hash function based on controlled alternate quantum walks with '
    'memory"'
)
DRAWS = 10_000
IDEAL_BYTE_DIFFERENCE = 85.33
HIT_KEYS = ("hits_0", "hits_1", "hits_2", "hits_3", "hits_4_or_more")

# The paper's own instances come first. It takes the other rows from the papers that it cites.
_ROWS = (
    *("qhfm-296", "qhfm-264", "qhfm-221", "qhfm-200", "qhfm-195", "qhfm-136", "qhfm-120"),
    *(
        "Yang21-296",
        "Yang19-264",
        "Yang18-264",
        "Yang18-221",
        "Li18-200",
        "Cao18-195",
        "Yang16-128",
    ),
)
INSTANCES, EARLIER_SCHEMES = _ROWS[:7], _ROWS[7:]
# The scheme that the paper sets each of its instances against.
PEERS = [
    *zip(("qhfm-296", "qhfm-264", *INSTANCES[1:6]), EARLIER_SCHEMES, strict=True),
    ("qhfm-120", "Yang16-128"),
]

_TABLE_2_KEYS = ("mean_b", "p", "delta_b", "delta_p", "i_dc")
_TABLE_2 = [
    (147.9101, 49.9696, 8.5997, 2.9053, 1.4679),
    (131.8667, 49.9495, 8.1378, 3.0825, 1.5665),
    (110.5313, 50.0142, 7.4455, 3.3690, 1.6916),
    (100.0205, 50.0103, 7.1654, 3.5827, 1.7965),
    (97.5591, 50.0303, 6.9844, 3.5817, 1.8060),
    (68.0530, 50.0390, 5.8782, 4.3222, 2.1806),
    (60.0914, 50.0762, 5.4699, 4.5582, 2.3172),
    (147.8640, 49.9541, 8.6141, 2.9102, 1.4781),
    (131.6803, 49.8789, 8.8877, 3.3666, 1.7439),
    (132.1108, 50.0420, 8.0405, 3.0457, 1.5439),
    (112.7791, 51.0313, 8.2029, 3.7117, 2.3715),
    (99.9010, 49.9505, 7.1133, 3.5567, 1.8031),
    (124.7000, 63.9600, 6.4300, 6.3000, 10.1300),
    (64.2894, 50.2261, 5.6686, 4.4286, 2.3274),
]

# The paper prints |Q - 50%|. Q here is 50% plus or minus that, on the side where mean T lies.
_TABLE_3_KEYS = ("mean_t", "q", "delta_t", "delta_q")
_TABLE_3 = [
    (4996.96, 49.9696, 48.4334, 0.4843),
    (4994.95, 49.9495, 48.9253, 0.4893),
    (5001.42, 50.0142, 51.6083, 0.5161),
    (5001.03, 50.0103, 51.6897, 0.5169),
    (5003.03, 50.0303, 50.5134, 0.5051),
    (5003.90, 50.0390, 46.6002, 0.4660),
    (5007.62, 50.0762, 48.6068, 0.4861),
    (4998.1, 49.981, None, None),
    (4996.6, 49.966, None, None),
    (5003.9, 50.039, None, None),
    (None, None, None, None),
    (4998.2, 49.982, None, None),
    (6495.0, 39.645, None, None),
    (4973.5, 49.735, None, None),
]

_TABLE_4_KEYS = (*HIT_KEYS, "kl_paper", "delta_d_byte")
_TABLE_4 = [
    (8605, 1312, 81, 2, 0, 0.000361, 0.03),
    (8762, 1159, 74, 5, 0, 0.000146, 0.06),
    (8674, 1230, 93, 3, 0, 0.006711, 2.48),
    (9071, 895, 34, 0, 0, 0.000302, 0.03),
    (8066, 1796, 130, 8, 0, 0.069364, 3.30),
    (9352, 626, 21, 1, 0, 0.000058, 0.01),
    (9416, 570, 13, 1, 0, 0.000145, 0.08),
    (8321, 1547, 110, 22, 0, 0.008616, 0.11),
    (9019, 923, 52, 2, 4, 0.005647, 4.43),
    (8904, 1026, 68, 2, 0, 0.000969, 1.69),
    (9854, 71, 0, 0, 75, 0.188620, None),
    (8982, 989, 25, 4, 0, 0.001689, None),
    (16063, 314, 6, 0, 0, 0.066791, None),
    (9367, 617, 16, 0, 0, 0.000151, 1.88),
]

KEYS = _TABLE_2_KEYS + _TABLE_3_KEYS + _TABLE_4_KEYS
# A row's name -> a figure's key -> its value.
FIGURES: dict[str, dict[str, float]] = {
    name: {
        key: value
        for key, value in zip(KEYS, (*second, *third, *fourth), strict=True)
        if value is not None
    }
    for name, second, third, fourth in zip(_ROWS, _TABLE_2, _TABLE_3, _TABLE_4, strict=True)
}

# The instance that both of the paper's figures show.
PLOTTED = "qhfm-195"
# Of an abstract that the paper does not name, and then with a bit flipped, inserted and deleted.
SENSITIVITY_DIGESTS = (
    0x35A2B7696741CF751092EAB1FCB6AC033774661E5D1E438EC,
    0x4BCECC70EA92B5C5C93343069E93AEC1BD3D3957B0FDF5A31,
    0x5005C40ABAB2F269BABD7AFB5234F16205C63A0306D5E0C15,
    0x05D1481F129CBE7BECB01F65348E890D4CD35C3C755DB80E8,
)


def bits_of(name: str) -> int:
    return int(name.rpartition("-")[2])


def draws_of(name: str) -> int:
    return 16_383 if name == "Cao18-195" else DRAWS
