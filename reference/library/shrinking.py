"""`shrink`."""

import os
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from reference.errors import require
from reference.formats.backups import Keeper
from reference.formats.page import Page
from reference.library.files import load, path_of
from reference.library.functions import FileName, InkspecWarning, Source, settled
from reference.operations.grey import Binarize
from reference.operations.shrink import NamedPage, PageReport, Shrinker, check_files, pages_of


def shrink(
    scans: Source | Sequence[Source],
    output: FileName,
    *,
    lossless: bool = False,
    jobs: int = 1,
    **binarize: Any,
) -> list[PageReport]:
    """Make one small PDF of images, or of all the pages of files, with a bound on what changes.

    Further options are those of `binarize`, for grey pages. Each page's report has its `notes`:
    whether it was binarized, coded without loss, or given a resolution.
    """
    is_list = isinstance(scans, list | tuple) and not isinstance(scans, Page)
    sources: list[Any] = list(scans) if is_list else [scans]  # type: ignore[arg-type]
    require(bool(sources), "there are no scans; pass at least one")
    require(type(jobs) is int and jobs >= 1, f"jobs cannot be {jobs!r}; give a whole number from 1")
    require(type(lossless) is bool, f"lossless cannot be {lossless!r}; give True or False")
    shrinker, target = Shrinker(settled(Binarize, binarize), lossless, jobs), path_of(output)
    paths = [Path(source) for source in sources if isinstance(source, str | os.PathLike)]
    check_files(paths, target)
    keeper, reports = Keeper(target, paths), list[PageReport]()
    shrinker.write(_pages(sources), keeper, reports.append)
    if keeper.backup:
        warnings.warn(f"{target} is kept as {keeper.backup.name}", InkspecWarning, stacklevel=2)
    return reports


def _pages(sources: list[Any]) -> Iterator[NamedPage]:
    for number, source in enumerate(sources, start=1):
        if isinstance(source, str | os.PathLike):
            yield from pages_of(Path(source))
        else:
            image = load(source)
            yield f"image {number}", Page(image, image.dpi)
