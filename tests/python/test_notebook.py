"""In a real, fresh Jupyter kernel."""

import base64
import os
import signal
from pathlib import Path

import pytest
import qhfm_rs as qhfm
from support import optional

pytestmark = pytest.mark.host_only


@pytest.fixture
def cell(monkeypatch):
    """Runs code, and gives what the notebook would show, by stream or by MIME type."""
    optional("ipykernel")
    from jupyter_client.manager import start_new_kernel

    # Nothing of the user's own Jupyter is read or written.
    for name in ["IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_CONFIG_DIR"]:
        monkeypatch.setenv(name, str(Path("jupyter").absolute()))
    manager, client = start_new_kernel(startup_timeout=200)

    def run(code, on_output=lambda _: None):
        shown = {"stdout": "", "stderr": ""}

        def collect(message):
            content = message["content"]
            if message["msg_type"] == "stream":
                shown[content["name"]] += content["text"]
                on_output(shown)
            shown.update(content.get("data", {}))

        reply = client.execute_interactive(code, output_hook=collect, timeout=200)["content"]
        assert reply["status"] == "ok", reply
        return shown

    yield run
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def test_a_figure_shows_as_a_picture(cell):
    cell("from qhfm_rs import analysis; report = analysis.analyze('md5', draws=9, tests='paper')")
    assert base64.b64decode(cell('report.figures()["uniformity"]')["image/png"])[:4] == b"\x89PNG"


WAITING = """
import hashlib, os, time
from qhfm_rs import analysis
def waiting(data):
    while not os.path.exists("seen"):
        time.sleep(0.01)
    return hashlib.md5(data)
report = analysis.analyze(waiting, draws=2, tests="paper", progress=True)
"""


def test_the_bar_shows(cell):
    shown = cell(WAITING, lambda shown: "preparing" in shown["stderr"] and Path("seen").touch())
    assert "hashes/s" in shown["stderr"] and not shown["stdout"]


def test_the_command_runs_and_leaves_the_kernel_as_it_was(cell):
    Path("file").write_bytes(b"abc")
    state = "import signal, sys; print([signal.getsignal(n) for n in {}], sys.path)"
    state = state.format(
        [int(signal.SIGINT), *([int(signal.SIGPIPE)] if os.name == "posix" else [])]
    )
    before = cell(state)
    shown = cell(f"%run -m qhfm_rs sum file\n{state}")
    assert shown == {**before, "stdout": f"{qhfm.hexdigest(b'abc')}  file\n{before['stdout']}"}
    for digest in ["aaaa", "bbbb"]:
        Path("mine.py").write_text(f"mine = lambda _: bytes.fromhex({digest!r})")
        assert digest in cell("%run -m qhfm_rs sensitivity -a mine.py:mine")["stdout"]
