"""Finding the submissions of a class."""

import os
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from reference.errors import require
from reference.formats.files import about
from reference.tools.exercises.submissions import SUFFIXES

Remark = Callable[[str], None]

_NO_WORK = ".", "__MACOSX", "__pycache"
"""How the names of hidden folders, and of Jupyter's and macOS's copies, start."""
_OF_AN_ENVIRONMENT = {"bin", "etc", "include", "lib", "lib64", "scripts", "share"}


def rows_in(paths: Sequence[Path], by_folder: bool, remark: Remark) -> dict[Path, list[Path]]:
    """The name of each row, once, and the files that may count for it.

    A row is a file; or with `by_folder`, a folder or a file directly inside a named folder.
    """
    rows: dict[str, tuple[Path, list[Path]]] = {}
    for path in paths:
        with about(path):
            path.stat()
            files = list(_files_under(path, remark)) if path.is_dir() else [path]
            found = _by_folder(path, files) if by_folder else {file: [file] for file in files}
            require(bool(found), "it holds no .py or .ipynb file; name the submissions' folder")
        for row in found.items():
            rows.setdefault(os.path.normcase(os.path.abspath(row[0])), row)
    return dict(rows.values())


def _by_folder(path: Path, files: list[Path]) -> dict[Path, list[Path]]:
    if not path.is_dir():
        return {path: files}
    folders = (each for each in path.iterdir() if each.is_dir())
    rows = {folder: list[Path]() for folder in folders if not folder.name.startswith(_NO_WORK)}
    for file in files:
        rows.setdefault(path / file.relative_to(path).parts[0], []).append(file)
    return dict(sorted(rows.items()))


def _files_under(folder: Path, remark: Remark) -> Iterator[Path]:
    """Hidden files, copies, and the parts of a virtual environment are left out."""
    for parent, folders, names in os.walk(folder, onerror=lambda error: remark(str(error))):
        if "pyvenv.cfg" in names:
            names.remove("pyvenv.cfg")
            folders[:] = (name for name in folders if name.lower() not in _OF_AN_ENVIRONMENT)
        folders[:] = sorted(name for name in folders if not name.startswith(_NO_WORK))
        files = [Path(parent, name) for name in sorted(names) if not name.startswith(".")]
        yield from (file for file in files if file.suffix.lower() in SUFFIXES)
        others = [file.name for file in files if file.suffix.lower() not in SUFFIXES]
        if others := others + [name for name in folders if Path(parent, name).is_symlink()]:
            remark(f"{parent}: only .py and .ipynb files are graded, so not {', '.join(others)}")
