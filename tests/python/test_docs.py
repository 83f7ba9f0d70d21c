"""The docs' examples run, and give what they show. `cargo test` runs those of docs/rust.md."""

import doctest
import inspect
import os
import re
import sys
import sysconfig
from pathlib import Path

import pytest
from qhfm_rs import schemes
from support import ROOT, optional, posix_only, require_latex, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(language):
    found = {
        page: re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.S)
        for page in PAGES
    }
    cases = [pytest.param(page, blocks, id=page.name) for page, blocks in found.items() if blocks]
    assert cases
    return pytest.mark.parametrize(("page", "blocks"), cases)


def require_libraries(blocks):
    names = r"(?m)^(?:>>> )?(?:import|from) (dask|hiperwalk|pandas|polars|qiskit\w*|scipy)"
    for library in re.findall(names, "".join(blocks)):
        optional(library)


@examples("pycon")
def test_python_sessions(page, blocks):
    require_libraries(blocks)
    session = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page.name, None, 0)
    results = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session)
    assert results.attempted and not results.failed


@examples("python")
def test_scripts(page, blocks):
    """These check their own results. The Dask recipe starts a real cluster of processes."""
    # A Dask worker logs a traceback if it closes during a heartbeat.
    quiet = {"DASK_LOGGING": '{"distributed.worker": "critical"}'}
    for block in blocks:
        assert "assert " in block
        require_libraries([block])
        Path("example.py").write_text(block, "utf-8")
        assert run([sys.executable, "example.py"], env=quiet).returncode == 0, page.name


@posix_only
@examples("console")
def test_shell_sessions(page, blocks):
    files = r"```(?:py|latex)\n([#%] (\S+)\n.*?)```"
    for source, name in re.findall(files, page.read_text("utf-8"), re.S):
        Path(name).write_text(source, "utf-8")
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    for step in re.split(r"^\$ ", "".join(blocks), flags=re.M)[1:]:
        command, _, shown = step.partition("\n")
        if command.startswith("pdflatex"):
            require_latex()
        done = run(command, shell=True, env={"PATH": path})
        assert done.returncode == 0, done.stderr
        assert doctest.OutputChecker().check_output(
            shown, done.stdout.decode(), doctest.ELLIPSIS
        ), done.stdout


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.+)", page.read_text("utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    for page in PAGES:
        for path, anchor in re.findall(
            r"\]\((?!https?:)([^)#]*)#?([^)]*)", page.read_text("utf-8")
        ):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name}: {path}"
            assert not anchor or anchor in anchors_of(target), f"{page.name}: {path}#{anchor}"


def test_the_readme_lists_every_page():
    manual = PAGES[0].read_text("utf-8").partition("## Manual")[2]
    assert sorted(re.findall(r"\(docs/(.+?)\)", manual)) == [page.name for page in PAGES[1:]]


def test_the_pieces_have_the_keywords_that_the_docs_write():
    calls = re.findall(
        r"`(\w+)\(([\w ,=*\"]+)\)`", "".join(page.read_text("utf-8") for page in PAGES)
    )
    pieces = [(name, text) for name, text in calls if name in schemes.__all__ and text[0].isalpha()]
    assert len(pieces) > 10
    for name, text in pieces:
        if "=" not in text.split(",")[0]:
            written = re.findall(r"(?:^|, )(\w+)", text)
            assert written == list(inspect.signature(getattr(schemes, name)).parameters), name
