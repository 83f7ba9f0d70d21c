from collections import defaultdict
from itertools import count
from pathlib import Path

import pytest
from support import ROOT


def pytest_collection_modifyitems(items):
    """The files take turns. One file's tests often share a build folder, and would wait for it."""
    if all(item.path.parent == Path(__file__).parent for item in items):
        turns = defaultdict(count)
        items.sort(key=lambda item: next(turns[item.path]))


@pytest.fixture(scope="session")
def wheel():
    """The one that scripts/test.py has built, and installed for all the other tests."""
    built = list((ROOT / "target" / "tested-wheel").glob("*.whl"))
    if len(built) != 1:
        pytest.fail("run scripts/test.py, which builds the wheel")
    return built[0]
