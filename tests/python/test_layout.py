"""Imports point one way, as docs/development.md says."""

import ast
import re
from importlib.util import resolve_name

import pytest
from support import ROOT

# Within each package, a part may use only those before it.
ORDERS = {
    "qhfm_rs": [
        "_io",
        "_messages",
        "schemes",
        "_subjects",
        "_collide",
        "circuits",
        "analysis",
        "cli",
    ],
    "qhfm_rs.analysis": ["_corpora", "_hashes", "_battery", "_reports", "_runs"],
    "qhfm_rs.circuits": ["_synthesis", "_compiler"],
    "qhfm_rs.cli": ["_sums", "_lab"],
}


def imported_by(package):
    for path in (ROOT / "python" / package.replace(".", "/")).rglob("*.py"):
        home = ".".join(path.parent.relative_to(ROOT / "python").parts)
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), home)
                yield from (f"{module}.{alias.name}." for alias in node.names)


@pytest.mark.parametrize("package", ORDERS)
def test_the_python_package(package):
    order = ORDERS[package]
    for place, part in enumerate(order):
        later = tuple(f"{package}.{other}." for other in order[place + 1 :])
        names = list(imported_by(f"{package}.{part}"))
        assert names and [name for name in names if name.startswith(later)] == [], part


def test_the_crate():
    """Each uses only those above it in the table, and no two files of a folder use each other."""
    table = (ROOT / "docs" / "development.md").read_text("utf-8").split("| `src/python/`")[0]
    rows = "".join(re.findall(r"(?m)^\|[^|]*", table))
    order = [*dict.fromkeys(re.findall(r"`src/(\w+)", rows)), "python", "lib"]
    neighbours = set()
    for path in (ROOT / "src").rglob("*.rs"):
        code = re.sub(r"//.*", "", path.read_text("utf-8"))
        home = path.relative_to(ROOT / "src").with_suffix("").parts
        used = set(re.findall(r"\bcrate::([a-z_]+)", code))
        assert used <= set(order[: order.index(home[0]) + 1]), path
        home = home[:-1] if home[-1] == "mod" else home
        neighbours |= {(home, (*home[:-1], name)) for name in re.findall(r"super::(\w+)", code)}
    assert len(neighbours) > 50
    assert not [pair for pair in neighbours if pair[::-1] in neighbours and len(set(pair)) == 2]
