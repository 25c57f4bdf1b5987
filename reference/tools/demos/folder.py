"""Putting a demo's files into a folder, which may also hold the user's files and an earlier run."""

import os
import shutil
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from hashlib import sha256
from pathlib import Path

from reference.errors import require
from reference.formats.backups import Keeper
from reference.formats.files import about, check_place, is_same_file, read_bytes

RECORD = ".inkspec-demo.sha256"
"""The checksums of what the demos wrote. They replace a file freely only if it matches."""


def write_run(
    folder: Path, files: Mapping[str, bytes], scan: Path | None, note: Callable[[str], None]
) -> None:
    """Write all the files or none. Back up any that is not the demo's, and never replace `scan`."""
    record = _record(folder)
    old = {name: read_bytes(folder / name) for name in files if (folder / name).is_file()}
    new = {name: data for name, data in files.items() if data != old.get(name)}
    for path in (folder / name for name in new):
        check_place(path)
        with about(path):
            is_input = scan is not None and is_same_file(scan, path)
            require(
                not is_input, "the demo would replace its input; name another folder with --out"
            )
    foreign = [name for name in new if name in old and _checksum(name, old[name]) not in record]
    others = [line for line in record if line.decode("latin-1").partition("  ")[2] not in files]
    new[RECORD] = b"\n".join([*others, *map(_checksum, files, files.values()), b""])

    drafts = folder / f".inkspec-{os.urandom(6).hex()}.part"
    try:
        with about(folder):
            drafts.mkdir()
            for name, data in new.items():
                (drafts / name).write_bytes(data)
            for name in foreign:
                keeper = Keeper(folder / name, always=True)
                keeper(folder / name, drafts / name)
                note(f"{folder / name} may be your own, so the old file is kept as {keeper.backup}")
            _swap(list(new), drafts, folder)
    finally:
        shutil.rmtree(drafts, ignore_errors=True)


def as_written(path: Path) -> bytes | None:
    """The bytes of a file that a demo wrote, unless it is missing or was edited since."""
    data = read_bytes(path) if path.is_file() else b""
    return data if _checksum(path.name, data) in _record(path.parent) else None


def _record(folder: Path) -> list[bytes]:
    return read_bytes(folder / RECORD).splitlines() if (folder / RECORD).is_file() else []


def _checksum(name: str, data: bytes) -> bytes:
    """A file's line in the record, as `sha256sum` writes it."""
    return f"{sha256(data).hexdigest()}  {name}".encode()


def _swap(names: list[str], drafts: Path, folder: Path) -> None:
    """Move all the old files out before any new one comes in. If that is cut short, undo it."""
    out = [(folder / n, drafts / f"{n}.old") for n in names if os.path.lexists(folder / n)]
    with ExitStack() as undo:
        for source, target in out + [(drafts / name, folder / name) for name in names]:
            undo.callback(_move_back, source, target)
            source.replace(target)
        undo.pop_all()


def _move_back(source: Path, target: Path) -> None:
    if os.path.lexists(target):
        target.replace(source)
