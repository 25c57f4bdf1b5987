"""`import inkspec` beside a user's own files."""

import subprocess
import sys

import pytest


def run_beside(folder, name, script="script.py"):
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_text("print('mine ran')")
    (folder / script).write_text("import inkspec")
    return subprocess.run([sys.executable, folder / script], capture_output=True, text=True)


@pytest.mark.parametrize(
    ("name", "script"),
    [
        ("reference.py", "script.py"),
        ("reference/__init__.py", "script.py"),
        ("reference.py", "reference.py"),
    ],
)
def test_a_users_own_reference_is_named_and_not_run(tmp_path, name, script):
    done = run_beside(tmp_path, name, script)
    assert done.stdout == ""
    assert done.stderr.splitlines()[-1] == (
        f"ImportError: {tmp_path / name} hides inkspec's own package `reference`; "
        "give yours another name"
    )


def test_a_folder_of_that_name_that_is_no_package_does_no_harm(tmp_path):
    done = run_beside(tmp_path, "reference/notes.py")
    assert (done.returncode, done.stderr) == (0, "")
