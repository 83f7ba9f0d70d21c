import math

import numpy as np
import pytest
import qhfm_rs as qhfm
from support import PAPER_INSTANCES


def test_the_instances():
    assert list(qhfm.INSTANCES) == [*PAPER_INSTANCES, "qhfmx-256"]
    for name, params in qhfm.INSTANCES.items():
        assert (params.name, params.digest_bits) == (name, int(name[-3:]))
        assert len(qhfm.digest(b"", name.upper())) == params.digest_size


def test_params_are_frozen_comparable_and_hashable():
    params = qhfm.Params(np.int64(33), 8, 8, math.pi / 4, math.pi / 3, math.pi / 4, "floor")
    assert {params, qhfm.Params(), qhfm.Params(theta1=1.0471975511965979)} == {
        qhfm.INSTANCES["qhfm-264"]
    }
    assert params not in (qhfm.INSTANCES["qhfmx-256"], qhfm.Params(rounding="nearest"), "qhfm-264")
    assert (params.theta0, params.theta1, params.alpha) == (math.pi / 4, math.pi / 3, math.pi / 4)
    with pytest.raises(AttributeError):
        params.nodes = 35
    custom = qhfm.Params(65, theta0=math.pi / 3, theta1=0.1)
    assert eval(repr(custom), vars(qhfm).copy()) == custom


@pytest.mark.parametrize(
    ("name", "values", "allowed"),
    [
        ("nodes", [-3, 1, 34, 65_537, 2**70, 10**5000], "odd, from 3 to 65535"),
        ("bits_per_node", [-1, 0, 33], "from 1 to 32"),
        ("digits", [0, 2, 16], "from 1 to 15"),
        ("theta0", [0, math.nan, 10**400], "strictly between 0 and pi/2"),
        ("theta1", [math.pi / 2], "strictly between 0 and pi/2"),
        ("alpha", [-math.inf], "strictly between 0 and pi/2"),
        ("rounding", ["up", "\udc80"], "'floor' or 'nearest'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_wrong_values_and_types_name_the_parameter(name, values, allowed):
    for value in values:
        with pytest.raises(ValueError, match=f"{name} must be {allowed}"):
            qhfm.Params(**{name: value})
    for value in [None, b"3", True, [3]]:
        with pytest.raises(TypeError, match=f"{name} must be"):
            qhfm.Params(**{name: value})


def test_wrong_names():
    with pytest.raises(ValueError, match=r"unknown instance.*qhfm-264"):
        qhfm.digest(b"", "qhfm-256")
    with pytest.raises(TypeError, match="params must be"):
        qhfm.Hasher(params=264)


def test_sizing():
    assert qhfm.Params.for_digest_bits(512).digest_bits == 520
    with pytest.raises(ValueError, match="bits must be from 1"):
        qhfm.Params.for_digest_bits(-1)
