"""How the cache describes a function is part of its format: what a release stored is still found.

Under a release, `python - FIXTURE < this file` makes a fixture, which then names no file. Those of
versions 1 and 2 are from the commits ab7b82a and 8f55e20, and that of version 3 from 0.1.1.
"""

import sys
from pathlib import Path

import pytest
from qhfm_rs import analysis

SOURCE = """
import collections, functools, hashlib, types
import qhfm_rs
from qhfm_rs import authors, schemes

class Base:
    size = 3
    def method(self, data): return data
class Mine(Base):
    __slots__ = ("slot",)
    def __init__(self): self.slot = self.other = 1
    static, bound, read = staticmethod(lambda: 1), classmethod(lambda cls: 2), property(len, abs)

def counter(calls=0):
    def count():
        nonlocal calls
        global TOTAL
        calls = TOTAL = calls + 1
    return count

def by_text(): return {}
def with_defaults(data, default=1, *, keyword=2): return [data for _ in (default, keyword)]
TOTAL, HELD = 0, {}

def mine(data):
    return hashlib.md5(data).digest() if HELD is not mine else None
"""
FAMILIES = "ring dense_coding swapped_coins broken_line torus johnson two_particles lively memory"
PIECES = "coin cos_sin fourier grover identity kron permutation root_of_unity shift state"
HELD = {
    "constants": "True, 1 << 20_000, 0.5, 1j, 'text', b'bytes', None, ...",
    "long lists": "[*range(16)], [*range(17)], [1 << 20_000] * 17, [*range(16), ()]",
    "sets": "{'b', 'a', 3}, frozenset([(2, 'b'), (1, 'a'), frozenset('xyz')]), {Mine, Base}",
    "dicts": "{'a': 1}, dict.fromkeys(range(16)), dict.fromkeys(range(17)), {'a b': 1}",
    "one twice": "(shared := [1]), shared, types.MappingProxyType({'a': shared})",
    "defaults": "with_defaults",
    "a closure": "(lambda held: lambda: held)(5), counter()",
    "a partial": "functools.partial(with_defaults, b'', keyword=3)",
    "a memo": "functools.cache(with_defaults)",
    "a class": "Mine",
    "an object": "Mine().method, collections.OrderedDict(a=1)",
    "buffers": "bytearray(b'ab'), memoryview(b'ab'), hashlib.md5(b'a'), hashlib.shake_128(b'a')",
    "a library's": "len, [].append, collections.namedtuple, types",
    "the families": ", ".join(f"schemes.{name}" for name in FAMILIES.split()),
    "a family twice": "schemes.torus, schemes.coin, schemes.torus, (shared := []), shared",
    "the pieces": ", ".join(f"schemes.{name}" for name in PIECES.split()),
    "a scheme": "schemes.Scheme, schemes.ring().digest",
    "the package": "qhfm_rs.Hasher(b'a'), qhfm_rs.Params(5), qhfm_rs.digest, authors.hexdigest",
}
SINCE_VERSION_3 = {
    "our values": "schemes.ring(), schemes.Steps([schemes.coin(0.5)]), schemes.torus().new()",
    "our tables": "qhfm_rs.INSTANCES, schemes.INSTANCES, qhfm_rs.Walk(5), qhfm_rs, schemes",
    "a subclass": "type('Subclass', (schemes.Scheme,), {})([[[1]]] * 2, [1], 1)",
}
BY_TEXT = ["globals()", "eval('1')", "exec('1')"]


def hashes(version=3):
    cases = [
        (name, "0", held)
        for name, held in (HELD | (SINCE_VERSION_3 if version > 2 else {})).items()
    ]
    for name, call, held in [*cases, *((call, call, "by_text") for call in BY_TEXT)]:
        exec(SOURCE.format(call, f"({held})"), names := {"__name__": "notebook"})
        yield analysis.Hash(names["mine"], name=name)
    options = {"bits": 128, "block_bits": 8, "takes_bits": True, "returns": "hex"}
    wide = SOURCE.format(0, 0) + "def wide(bits): return mine(bits.encode()).hex()"
    exec(wide, names := {"__name__": "notebook"})
    yield analysis.Hash(names["wide"], **options)


def run(cache, version=3):
    analysis.analyze(list(hashes(version)), draws=2, seed=7, tests="sensitivity", cache=cache)


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="the fixtures are of 3.11's bytecode")
@pytest.mark.parametrize("version", [1, 2, 3])
def test_the_functions_that_a_release_stored_are_found(version, caplog):
    stored = Path(__file__).parents[3] / "fixtures" / f"v{version}-functions.cache"
    Path("c").write_bytes(stored.read_bytes())
    run("c", version)
    assert all("earlier release" in message for message in caplog.messages)
    assert len(caplog.messages) == (len(list(hashes(version))) if version < 3 else 0)


if __name__ == "__main__":
    run(sys.argv[1])
