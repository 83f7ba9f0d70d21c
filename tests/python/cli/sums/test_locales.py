"""Names are bytes, whatever the locale makes of them."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
import qhfm_rs as qhfm
from support import cli, linux_only, python, require

pytestmark = linux_only

# Big5 decodes the first two alike. The third is UTF-8, and the fourth ends in a backslash.
NAMES = [b"\xa2\xcc", b"\xa4\x51", "日本語é€".encode(), b"\xb3\x5c", b"\x8f\xa2\xb7", b"\xff\x80"]


@pytest.fixture(scope="module", params=["zh_TW.BIG5", "ja_JP.EUC-JP"])
def locale(request, tmp_path_factory):
    folder, (language, charset) = tmp_path_factory.mktemp("locales"), request.param.split(".")
    source = Path("/usr/share/i18n/locales", language)
    require(shutil.which("localedef") and source.exists(), f"the source of the locale {language}")
    subprocess.run(["localedef", "-i", language, "-f", charset, folder / request.param], check=True)
    settings = {"LOCPATH": str(folder), "LC_ALL": request.param, "PYTHONUTF8": "0"}
    assert python("import sys; print(sys.getfilesystemencoding())", env=settings) in (
        "big5",
        "euc_jp",
    )
    return settings


def test_from_the_arguments_a_folder_and_a_list(locale):
    paths = sorted(b"t/" + name + b"/" + name for name in NAMES)
    for path in paths:
        Path(os.fsdecode(path)).parent.mkdir(parents=True)
        Path(os.fsdecode(path)).write_bytes(path)
    expected = b"".join(qhfm.hexdigest(path).encode() + b"  " + path + b"\0" for path in paths)
    for arguments in (paths, ["-r", "t"], ["-r", *(path.rpartition(b"/")[0] for path in paths)]):
        done = cli("sum", "-z", *arguments, env=locale)
        assert (done.returncode, done.stdout) == (0, expected)
    done = cli("sum", "-c", stdin=cli("sum", "-r", "t").stdout, env=locale)
    assert (done.returncode, done.stdout) == (0, b"".join(path + b": OK\n" for path in paths))


def test_a_missing_name_fails_alone_and_a_text_keeps_its_bytes(locale):
    Path("a").touch()
    done = cli("sum", *NAMES, "a", env=locale)
    assert (done.returncode, done.stdout[-4:], done.stderr.count(b"No such")) == (1, b"  a\n", 6)
    done = cli("sensitivity", "--text", NAMES[0], env=locale)
    assert qhfm.hexdigest(NAMES[0], "qhfm-195").encode() in done.stdout
