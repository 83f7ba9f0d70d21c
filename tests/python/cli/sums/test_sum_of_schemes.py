"""`qhfm sum` with the package's own schemes."""

from pathlib import Path

import pytest
import reference_schemes
from qhfm_rs import schemes
from support import FIXTURES, cli, vectors

# The vectors' longest message.
CONTENT = int(reference_schemes.message(20_000), 2).to_bytes(2500)


@pytest.mark.parametrize("name", schemes.INSTANCES)
def test_every_instance_gives_its_vector_and_checks_it(name):
    (digest,) = (
        case["digest"]
        for case in vectors("schemes")["cases"]
        if name.startswith(case["family"]) and case["bits"] == 20_000
    )
    Path("a").write_bytes(CONTENT)
    tagged = cli("sum", "-a", name.title(), "--tag", "a").stdout
    assert tagged == f"{name.upper()} (a) = {digest}\n".encode()
    listing = tagged + f"{digest}  a\n{digest[::-1]}  a\n".encode()
    assert cli("sum", "-c", "-a", name, stdin=listing).stdout == b"a: OK\na: OK\na: FAILED\n"


def test_stored_tags_verify_and_a_line_without_one_stays_qhfms():
    Path("abc").write_bytes(b"abc")
    done = cli("sum", "-c", "--strict", FIXTURES / "v1-schemes.sums")
    assert (done.returncode, done.stdout) == (0, b"abc: OK\n" * 9)
    plain = cli("sum", "-a", "torus-200", "abc").stdout
    assert cli("sum", "-c", stdin=plain).stdout == b"abc: FAILED\n"


@pytest.mark.parametrize("name", ["mine.py:walk", "mine:walk", "mine", "torus", "torus:nodes=7"])
def test_no_name_leads_to_the_users_code(name):
    Path("mine.py").write_text("open('loaded', 'w')")
    done = cli("sum", "-a", name, "mine.py")
    assert done.returncode == 1 and b"unknown instance" in done.stderr
    assert b"torus-200" in done.stderr
    done = cli("sum", "-c", stdin=f"{name} (mine.py) = {'00' * 25}\n".encode())
    assert b"no properly formatted" in done.stderr and not Path("loaded").exists()


def test_no_file_of_the_checked_folder_stands_in_for_a_library():
    Path("abc").write_bytes(b"abc")
    Path("numpy.py").write_text("raise SystemExit(3)")
    assert cli("sum", "-c", FIXTURES / "v1-schemes.sums").returncode == 0


def test_the_authors_program_has_no_schemes():
    Path("abc").write_bytes(b"abc")
    done = cli("sum", "-a", "torus-200", "--authors", "statistics", "abc")
    assert done.returncode == 1 and b"--authors does not support torus-200" in done.stderr
    done = cli("sum", "-c", "--authors", "statistics", FIXTURES / "v1-schemes.sums")
    assert done.returncode == 1 and b"no properly formatted" in done.stderr
