"""No change to our private code costs a user their cache."""

import shutil
import sys
from pathlib import Path

import qhfm_rs
from caches import complaints
from support import run

SCRIPT = """
import hashlib, qhfm_rs
from qhfm_rs import analysis, authors, schemes
from qhfm_rs.schemes import Scheme, Steps, coin

class Mine(Scheme): pass
RING = schemes.ring(nodes=5)
HELD = [RING.digest, RING.new(), Steps([coin(0.5)]), coin(1), Mine([[[1]]] * 2, [1], 1)]
HELD += [Scheme, Scheme.digest, schemes.torus, schemes.grover, schemes.INSTANCES, authors.digest]

def mine(data):
    return hashlib.md5(HELD[0](data) + bytes(len(coin(0).shape)) + qhfm_rs.digest(data))

analysis.analyze(mine, draws=50, tests="paper", cache="c")
print(hasattr(Scheme, "later"))
"""
EDITS = {
    "._pieces ": "._parts ",
    "._kernel": "._engine",
    "    def new(": "    def later(self): pass\n    def new(",
    "def coin(theta: float": "def coin(theta: float, _later=None",
    "._entries": "._held",
}


def test_a_cache_outlives_new_methods_and_renamed_files_and_attributes():
    assert run([sys.executable, "-c", SCRIPT]).stdout.strip() == b"False"
    shutil.copytree(Path(qhfm_rs.__file__).parent, "later/qhfm_rs")
    folder = Path("later/qhfm_rs/schemes")
    (folder / "_pieces.py").rename(folder / "_parts.py")
    for path in folder.glob("*.py"):
        text = path.read_text("utf-8")
        for old, new in EDITS.items():
            text = text.replace(old, new)
        path.write_text(text, "utf-8")
    done = run([sys.executable, "-c", SCRIPT], env={"PYTHONPATH": "later"})
    told = done.stderr.decode().splitlines()
    assert (done.stdout.strip(), len(told), complaints(told)) == (b"True", 1, [])
