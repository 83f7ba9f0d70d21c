import os
import sys

import pytest

pytest.register_assert_rewrite("support")
# Tests run side by side, and OpenBLAS's threads are slow when they have to share a core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(autouse=True)
def in_empty_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def _second_start_under_wine(monkeypatch):
    """Now and then Wine fails to start a process, before any of its code has run."""
    if sys.platform != "win32" or "WINEPREFIX" not in os.environ:
        return
    import _winapi

    def create(*arguments, once=_winapi.CreateProcess):
        try:
            return once(*arguments)
        except OSError as error:
            if error.winerror != 1359:  # ERROR_INTERNAL_ERROR
                raise
            return once(*arguments)

    monkeypatch.setattr(_winapi, "CreateProcess", create)
