"""Replacing a file without losing what the user may have meant to keep.

`inkspec glf *.pbm` with two matches names the second scan as the output, and nothing can tell
that from a script that rewrites its result. So the file is replaced, and a backup is kept.
"""

import filecmp
import os
import re
import shutil
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from reference.errors import InputError
from reference.formats.files import STANDARD_STREAM
from reference.formats.images import count_pages


@dataclass
class Keeper:
    """Makes a backup of `target` before it is replaced, if the user may have meant to keep it.

    That is so if it has several pages, or may have been meant as one of the `inputs`. With `always`
    any file gets a backup, and with `force` none. Pass the keeper to `writing` as
    `before_replacing`. Afterwards `replaced` and `backup` tell what became of the old file.
    """

    target: Path
    inputs: Sequence[Path] = ()
    force: bool = False
    replaced: bool = False
    backup: Path | None = None
    always: bool = False

    def __call__(self, old: Path, draft: Path) -> Path | None:
        self.replaced = True
        if self.force or filecmp.cmp(old, draft, shallow=False):
            return None
        alike = (_are_alike(self.target, path) for path in self.inputs)
        if self.always or any(alike) or _has_several_pages(old):
            self.backup = _back_up(old)
        return self.backup

    def remarks(self) -> list[str]:
        """What to tell the user about the file that was replaced, if one was."""
        if self.backup is None:
            return [f"replaced {self.target}"] if self.replaced else []
        beside = self.target.with_name(self.backup.name)
        kept = beside if beside.exists() else self.backup
        return [f"replaced {self.target}, and kept the old file as {kept} (--force keeps none)"]


def _are_alike(target: Path, source: Path) -> bool:
    """Whether one pattern, such as *.pbm, could have matched both files."""
    if source == STANDARD_STREAM or _extension(target) != _extension(source):
        return False
    return target.parent.samefile(source.parent)


def _extension(path: Path) -> str:
    suffix = path.suffix.lower()
    return {".tiff": ".tif", ".jbig": ".jbg", ".jbig2": ".jb2"}.get(suffix, suffix)


def _has_several_pages(path: Path) -> bool:
    """Whether a file has several pages. A TIFF or PDF that cannot be read is assumed to."""
    with suppress(InputError):
        return count_pages(path) > 1
    return _extension(path) in (".tif", ".pdf") and path.stat().st_size > 0


def _back_up(path: Path) -> Path:
    """Keep a file as NAME.~N~, with the next free N, as `cp --backup=numbered` does."""
    numbered = re.compile(re.escape(path.name) + r"\.~([0-9]+)~", re.IGNORECASE)
    matches = filter(None, map(numbered.fullmatch, os.listdir(path.parent)))
    number = 1 + max((int(match[1]) for match in matches), default=0)
    backup = path.with_name(f"{path.name}.~{number}~")
    try:
        os.link(path, backup)
    except OSError:  # Not every disk has hard links.
        with path.open("rb") as old, backup.open("xb") as copy:
            shutil.copyfileobj(old, copy)
    return backup
