"""Imports point one way, as docs/development.md says."""

import ast
import re
from importlib.util import resolve_name

import pytest
from support import ROOT

ANALYSIS = {
    "_corpora": [],
    "_draws": [],
    "_hashes": [],
    "_results": [],
    "_battery": ["_draws", "_hashes", "_results"],
    "_collide": ["_draws", "_hashes", "_results"],
    "_render": ["_results"],
    "_reports": ["_battery", "_collide", "_draws", "_render", "_results"],
    "_runs": ["_battery", "_collide", "_corpora", "_draws", "_hashes", "_reports", "_results"],
}


def imported_by(package):
    for path in (ROOT / "python" / package.replace(".", "/")).rglob("*.py"):
        home = ".".join(path.parent.relative_to(ROOT / "python").parts)
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), home)
                yield from (f"{module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("folder", ANALYSIS)
def test_the_analysis(folder):
    names = [name.split(".") for name in imported_by(f"qhfm_rs.analysis.{folder}")]
    used = {name[2] for name in names if name[1] == "analysis"} & set(ANALYSIS)
    assert names and used - {folder} == set(ANALYSIS[folder])


def test_checksums_know_nothing_of_the_lab():
    names = " ".join(imported_by("qhfm_rs.cli._sums"))
    assert "qhfm_rs.Hasher" in names and "_lab" not in names and "analysis" not in names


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
