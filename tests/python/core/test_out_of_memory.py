"""Where the system refuses memory, a call raises MemoryError, and the process goes on."""

import pytest
from support import linux_only, python, vectors

pytestmark = [linux_only, pytest.mark.host_only]

WITH_LITTLE_ROOM = """
import itertools, pickle, resource, numpy, qhfm_rs as q
from qhfm_rs import schemes
{setup}
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + ({megabytes} << 20), resource.RLIM_INFINITY))
try:
    {work}
except MemoryError:
    print("refused")
print(q.hexdigest(b"abc"), q.hash_many([b"abc"] * 3)[2].hex())
"""
ABC = next(
    case["digest"]
    for case in vectors("spec")["cases"]
    if (case.get("instance"), case.get("text")) == ("qhfm-264", "abc")
)
WIDE = "scheme = schemes.ring(nodes=2**15 - 1, bits_per_node=26)"
HASHER = 'hasher = q.Hasher(b"", "qhfm:nodes=65535")'
WALK = "walk = q.Walk(nodes=65535)"


def outcome(setup, work, megabytes=40):
    printed = python(WITH_LITTLE_ROOM.format(setup=setup, work=work, megabytes=megabytes))
    *said, one, in_a_batch = printed.split()
    assert one == in_a_batch == ABC
    return said


def many(expression):
    return f"[{expression} for _ in itertools.count()]"


@pytest.mark.parametrize(
    ("setup", "work"),
    [
        (WIDE, many("scheme.new()")),
        (WIDE, many("scheme.digest(b'')")),
        (WIDE, "scheme.hash_many([b''] * 1200)"),
        (WIDE, many("schemes.Steps(scheme.steps)")),
        ("scheme = schemes.ring(nodes=4001)", "scheme.hash_many([b''] * 200_000)"),
        (WIDE + "; saved = pickle.dumps(scheme.new())", many("pickle.loads(saved)")),
        (HASHER, many("hasher.copy()")),
        (HASHER, many("hasher.hexdigest()")),
        (HASHER, many("hasher.probabilities()")),
        (HASHER, many("hasher.export_state()")),
        (HASHER + "; saved = hasher.export_state()", many("q.Hasher.from_state(saved)")),
        (WALK, many("walk.amplitudes()")),
        (WALK, many("walk.copy()")),
        ("buffer = bytearray(50 << 20)", "q.hash_many(buffer for _ in range(3))"),
        ("name = 'x' * (30 << 20)", "q.Hasher(b'', name)"),
        # Small ones, so that not even an error's message has room.
        ("", many("q.Hasher()")),
        ("small = schemes.ring()", many("small.new()")),
    ],
)
def test_a_call_that_needs_too_much(setup, work):
    assert outcome(setup, work) == ["refused"]


@pytest.mark.parametrize(
    "work",
    [
        "q.Hasher(b'', 'qhfm:nodes=3').update_bits(bits)",
        "q.Walk(nodes=3).update_bits(bits)",
        "small.digest(bits=bits)",
        "q.hash_array(rows[:, ::2], 'qhfm:nodes=3', threads=1)",
    ],
)
def test_an_input_is_not_copied_whole(work):
    setup = "small = schemes.ring(nodes=3); bits = '01' * (12 << 20)"
    setup += "; rows = numpy.zeros((1000, 48 << 10), 'u1')"
    assert outcome(setup, work, megabytes=20) == []
