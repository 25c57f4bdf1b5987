"""The demo's folder: what is replaced, what is kept, and what an interruption leaves."""

from itertools import count
from pathlib import Path

import inkspec
import pytest

from reference.errors import InputError
from reference.image import Bitmap
from reference.tools.cli.main import main
from reference.tools.demos.folder import RECORD, write_run
from reference.tools.demos.index import TITLE

FIRST, SECOND = {"a": b"1", "b": b"2"}, {"a": b"3", "b": b"4", "c": b"5"}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def write(folder, files):
    notes = []
    write_run(folder, files, None, notes.append)
    return notes


def test_the_demos_replace_their_own_files_without_a_word(tmp_path):
    for files in FIRST, {"report": b"6"}, SECOND, {"report": b"7"}:
        assert write(tmp_path, files) == []
    assert contents(tmp_path).keys() == {*SECOND, "report", RECORD}
    assert contents(tmp_path).items() >= {**SECOND, "report": b"7"}.items()


@pytest.mark.parametrize("record", [None, b"\xff\0 nonsense"])
def test_an_edited_file_and_a_strange_one_are_kept(tmp_path, record):
    write(tmp_path, FIRST)
    for name, data in {"a": b"edited", "b": b"4", "c": b"mine", RECORD: record}.items():
        if data:
            (tmp_path / name).write_bytes(data)
    notes = write(tmp_path, SECOND)
    assert len(notes) == 2 and "a.~1~" in notes[0] and "c.~1~" in notes[1]
    assert contents(tmp_path).items() >= {**SECOND, "a.~1~": b"edited", "c.~1~": b"mine"}.items()


def test_a_folder_in_the_way_is_refused_before_anything_is_written(tmp_path):
    (tmp_path / "c").mkdir()
    with pytest.raises(InputError, match="directory"):
        write(tmp_path, SECOND)
    assert [path.name for path in tmp_path.iterdir()] == ["c"]


@pytest.mark.parametrize("error", [KeyboardInterrupt, PermissionError])
@pytest.mark.parametrize("method", ["write_bytes", "replace"])
def test_a_run_that_stops_at_any_step_leaves_the_one_before(tmp_path, monkeypatch, method, error):
    write(tmp_path, FIRST)
    before, real = contents(tmp_path), getattr(Path, method)
    for step in count():
        calls = count()

        def failing(path, argument, calls=calls, step=step):
            seen = {
                name: (tmp_path / name).read_bytes()
                for name in SECOND
                if (tmp_path / name).exists()
            }
            assert seen.items() <= FIRST.items() or seen.items() <= SECOND.items()
            if next(calls) == step:
                raise error
            return real(path, argument)

        monkeypatch.setattr(Path, method, failing)
        try:
            write(tmp_path, SECOND)
            break
        except (KeyboardInterrupt, InputError):
            assert contents(tmp_path) == before
    assert step > len(SECOND) and contents(tmp_path).items() >= SECOND.items()


def demo(scan, *words):
    inkspec.save(Bitmap.from_picture("##.# .##."), scan)
    return main(["demo", *words, "--scan", str(scan), "--out", str(scan.parent)])


def test_the_input_is_never_replaced(tmp_path, capsys):
    assert demo(tmp_path / "boolean-after.png") == 2
    assert "input" in capsys.readouterr().err and list(contents(tmp_path)) == ["boolean-after.png"]
    assert inkspec.load(tmp_path / "boolean-after.png") == Bitmap.from_picture("##.# .##.")


def test_a_report_keeps_the_users_page(tmp_path, capsys):
    (tmp_path / "context.html").write_bytes(b"mine")
    assert demo(tmp_path / "scan.png", "context") == 0
    assert contents(tmp_path)["context.html.~1~"] == b"mine"
    assert "context.html.~1~" in capsys.readouterr().err


def test_the_tour_replaces_the_index_of_a_release_and_no_other(tmp_path, capsys):
    index = tmp_path / "index.html"
    index.write_bytes(b"my site")
    assert demo(tmp_path / "scan.png") == 2
    assert index.read_bytes() == b"my site" and "--out" in capsys.readouterr().err
    assert TITLE == "inkspec: a tour of four algorithms"
    index.write_bytes(f"<title>{TITLE}</title>".encode())
    assert demo(tmp_path / "scan.png") == 0
    assert b"scan.png" in index.read_bytes()
