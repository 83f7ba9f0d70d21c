"""A plugin for pytest, which tells coverage.py what test is running."""

import coverage
import pytest


def _switch(context: str) -> None:
    if measuring := coverage.Coverage.current():
        measuring.switch_context(context)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item: pytest.Item) -> None:
    _switch(f"{item.nodeid} (setup)")


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_call(item: pytest.Item) -> None:
    _switch(f"{item.nodeid} (call)")
