"""Imports point one way, as docs/development.md says."""

import ast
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
