import json
import math
import sys
from pathlib import Path

import numpy as np
import pytest
import walks
from qhfm_rs import circuits, schemes
from support import cli, optional, run

MINE = """
from qhfm_rs import schemes
from qhfm_rs.schemes import Scheme
print("loading")
plain = schemes.dense_coding(nodes=5)
mine = Scheme(plain.steps * 4, plain.start, 5, name="$a_b$\\n")
# Its angle is nearly a fraction of pi.
near = schemes.ring(nodes=3, theta0=0.7853981633974483 + 4e-10)
function = bytes
"""


@pytest.fixture(autouse=True)
def qiskit():
    Path("mine.py").write_text(MINE)
    return optional("qiskit")


def test_the_figures_are_the_librarys(qiskit):
    Path("message").write_bytes(b"abc\n")
    circuit = circuits.circuit("qhfm-120", b"abc\n", measure=True)
    native = qiskit.transpile(circuit, basis_gates=["cx", "rz", "sx", "x"], optimization_level=1)
    expected = {
        "hash": "qhfm-120",
        "message_bits": 32,
        "qubits": 7,
        "two_qubit_gates": native.count_ops()["cx"],
        "depth": native.depth(),
        "shots_needed": circuits.shots_needed("qhfm-120", b"abc\n"),
    }
    for source, stdin in [(["message"], b""), (["--text", "abc\n"], b"x"), ([], b"abc\n")]:
        done = cli("circuit", "-a", "QHFM-120", "--json", *source, stdin=stdin)
        assert json.loads(done.stdout) == expected


def test_when_no_shots_are_enough():
    assert circuits.shots_needed("qhfm-264", b"\0") == math.inf
    assert json.loads(cli("circuit", "--json", stdin=b"\0").stdout)["shots_needed"] is None
    assert b"no number is enough" in cli("circuit", stdin=b"\0").stdout


def test_version_2_keeps_to_the_standard():
    assert cli("circuit", "-a", "qhfm-136", "--text=abc", "--qasm=out").returncode == 0
    read = optional("qiskit.qasm2").load("out", strict=True)
    assert read.count_ops() == circuits.circuit("qhfm-136", b"abc", measure=True).count_ops()


@pytest.mark.parametrize(
    ("name", "version"), [("qhfm-120", 2), ("torus-200", 2), ("broken_line-296", 2), ("near", 3)]
)
def test_cirq_reads_the_same_circuit(name, version):
    cirq = pytest.importorskip("cirq", reason="tests/release runs it, in an environment for Cirq")
    from cirq.contrib.qasm_import import circuit_from_qasm

    hash = name if name != "near" else schemes.ring(nodes=3, theta0=math.pi / 4 + 4e-10)
    given = name if name != "near" else "mine.py:near"
    cli("circuit", "-a", given, "--text=ab", "--qasm=out", f"--qasm-version={version}")
    text = Path("out").read_text()
    assert text.startswith(f"OPENQASM {version}.0;")
    read = circuit_from_qasm(text)
    measured = {
        operation.gate.key: operation.qubits[0]
        for operation in read.all_operations()
        if cirq.is_measurement(operation)
    }
    node = [measured[f"outcome_{bit}"] for bit in reversed(range(len(measured)))]
    order = [*node, *(read.all_qubits() - {*node})]
    state = read.final_state_vector(
        qubit_order=order, ignore_terminal_measurements=True, dtype=np.complex128
    )
    found = (abs(state) ** 2).reshape(1 << len(node), -1).sum(1)
    expected = walks.by_value(circuits.circuit(hash), walks.probabilities(hash, b"ab"))
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-11)


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("qhfm-120", ["Fourier basis<", "the step for 0: 9 CX", "the step for 1: 9 CX"]),
        ("broken_line-296", ["node basis", ">coins<", ">move<"]),
        ("mine.py:mine", [r"$a_b$\n", "the first 8 of 16 steps", "the step for 0111"]),
    ],
)
def test_the_plot(name, shown):
    optional("matplotlib")
    done = cli("circuit", "-a", name, "--text=", "--plot=steps.svg")
    assert done.returncode == 0 and len(done.stdout.splitlines()) == 6
    assert [words for words in shown if words not in Path("steps.svg").read_text("utf-8")] == []


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("-a sha256 --text=a", 1, "no quantum walk"),
        ("-a mine.py:function --text=a", 1, "must be a Scheme"),
        ("missing", 1, "missing: No such file"),
        ("long --qasm=out", 1, "limit of 4,194,304 gates"),
        ("mine.py --qasm=mine.py", 1, "is the input"),
        ("mine.py --text=a", 2, "not allowed with"),
        ("--text=a --qasm-version=3", 2, "goes with --qasm"),
    ],
)
def test_what_is_refused(arguments, status, words):
    Path("long").write_bytes(bytes(5_000_000))
    done = cli("circuit", *arguments.split())
    assert (done.returncode, done.stdout) == (status, b"") and words in done.stderr.decode()
    assert Path("mine.py").read_text() == MINE and not Path("out").exists()


@pytest.mark.parametrize("library", ["qiskit", "pylatexenc"])
def test_a_missing_library_names_the_extra(library):
    code = f"import sys; sys.modules[{library!r}] = None; from qhfm_rs.cli import main; main()"
    done = run([sys.executable, "-c", code, "circuit", "--text=a", "--plot=a.png"])
    assert done.returncode == 1 and b'pip install ".[qiskit]"' in done.stderr
