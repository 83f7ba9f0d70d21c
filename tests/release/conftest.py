import pytest
from support import ROOT


@pytest.fixture(scope="session")
def wheel():
    """The one that scripts/test.py has built, and installed for all the other tests."""
    built = list((ROOT / "target" / "tested-wheel").glob("*.whl"))
    if len(built) != 1:
        pytest.fail("run scripts/test.py, which builds the wheel")
    return built[0]
