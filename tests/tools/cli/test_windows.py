"""What only Windows shows: locked files, and lines for cmd.exe."""

import subprocess
import sys
from pathlib import Path

import pytest

from reference.errors import InputError
from reference.formats.backups import Keeper
from reference.formats.files import writing
from reference.tools.conformance.implementations import shell_line
from reference.tools.operations.operation import Operation
from reference.tools.shrink.pages import PageShrinker
from tests.tools.cli.samples import files

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="it needs Windows")

HELD = "another program holds this file open; close it there"


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("glf page.png old.png", "old.png"),
        ("glf page.png page.png", "page.png"),
        ("glf page.png --into . --format pbm", "page.pbm"),
        ("shrink page.png old.pdf", "old.pdf"),
        ("shrink page.png --into .", "page.pdf"),
        ("conformance run --only glf/blank --json old.json", "old.json"),
    ],
)
def test_an_output_that_is_held_open_is_named_before_the_work(inkspec, monkeypatch, line, name):
    monkeypatch.setattr(Operation, "__call__", lambda *_: pytest.fail("the work began"))
    monkeypatch.setattr(PageShrinker, "new_page", lambda *_: pytest.fail("the work began"))
    Path(name).touch()
    before = files()
    with open(name, "rb"):
        assert f"{name}: {HELD}" in inkspec(line, status=2)
    assert files() == before


def test_an_output_that_is_opened_during_the_work_leaves_no_backup(tmp_path):
    (target := tmp_path / "old.pdf").write_bytes(b"old")
    with pytest.raises(InputError, match=HELD), writing(target, Keeper(target, always=True)):
        viewer = target.open("rb")
    viewer.close()
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_an_input_that_a_scanner_still_writes_is_named(inkspec):
    import _winapi as api

    handle = api.CreateFile("page.png", api.GENERIC_WRITE, 0, 0, api.OPEN_EXISTING, 0, 0)
    try:
        assert f"page.png: {HELD}" in inkspec("glf page.png new.png", status=2)
    finally:
        api.CloseHandle(handle)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("glf PAGE.PNG ./", "would be replaced"),
        ("glf PAGE.PNG page.PNG --page 1", "would replace the whole file"),
        ("glf none*.png new.png", "no file matches"),
        ("glf . new.png", "is a directory"),
    ],
)
def test_names_are_understood_as_windows_has_them(inkspec, line, said):
    before = files()
    assert said in inkspec(line, status=2)
    assert files() == before


def test_a_line_reaches_its_program_through_cmd():
    words = ["a b", "R&D (1)", "it's", "a^b|c", "a folder\\", "", "12,7", ".x./xxx/.x.", "-0.2"]
    line = shell_line([sys.executable, "-c", "import sys; print(sys.argv[1:])", *words])
    assert subprocess.check_output(line, shell=True, text=True).strip() == repr(words)


def test_the_lines_of_a_failure_work_in_cmd(inkspec):
    Path("my tools").mkdir()
    Path("my tools/copy.py").write_text("import sys, shutil; shutil.copy(*sys.argv[2:4])")
    program = f'"{sys.executable}" "my tools/copy.py"'
    arguments = "conformance", "run", "--only", "glf/page", "--impl", program, "--out", "R&D files"
    command = [sys.executable, "-m", "reference"]
    report = subprocess.run([*command, *arguments], capture_output=True, text=True).stdout
    lines = dict(line.split(maxsplit=1) for line in report.splitlines() if line)
    (output := Path("R&D files/glf/page/out.pbm")).unlink()
    subprocess.run(lines["repeat"], shell=True, check=True)
    assert output.exists()
    explain = lines["explain"].replace("inkspec", shell_line(command), 1)
    assert "Yes: flip." in subprocess.check_output(explain, shell=True, text=True)
