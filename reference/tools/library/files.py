"""Loading and saving."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from reference.boolean.filtering import BooleanFilter
from reference.coding.jbig2_segments import looks_like_jbig2
from reference.coding.jbig_stream import looks_like_jbig
from reference.errors import InputError, require
from reference.formats.backups import Keeper
from reference.formats.files import warn, writing
from reference.image import Image
from reference.tools.library.functions import FileName, ImageLike, Source
from reference.tools.operations import kinds
from reference.tools.operations.options import plain
from reference.tools.operations.signed_sum import SignedSum


def path_of(name: object) -> Path:
    """A caller's file name as a Path. Anything else is refused."""
    if not isinstance(name, str | os.PathLike):
        raise InputError(f"a {type(name).__name__} is no file's name; pass a string or a Path")
    return Path(name)


def load(source: ImageLike, page: int | None = None) -> Image:
    """Read the image in a file, a NumPy array or a Pillow image. `page` counts from 1.

    It is a Bitmap if it holds only pure black and white, else a Graymap. Its `dpi` is the
    resolution, or None.
    """
    page = plain(page)
    require(page is None or type(page) is int, f"page cannot be {page!r}; give a whole number")
    if page is None:
        return kinds.IMAGE.accept(source)
    return kinds.IMAGE.read(path_of(source), page)


def load_filter(path: FileName) -> BooleanFilter:
    """Read the Boolean filter in a filter file."""
    return kinds.FILTER.read(path_of(path))


def save(result: Source | SignedSum | Mapping[str, tuple[int, int]], path: FileName) -> None:
    """Write what a function returned, whole or not at all. An image's format follows `path`.

    A file of several pages that this replaces is kept as NAME.~1~, with a warning.
    """
    is_name = isinstance(result, str | os.PathLike)
    require(not is_name, "save takes the result first and the file's name last; swap them")
    target, kind = path_of(path), _kind_of(result)
    kind.check_name(target)
    keeper, data = Keeper(target), kind.encode(kind.accept(result), target)
    with writing(target, keeper) as file:
        file.write(data)
    if keeper.backup:
        warn(f"{target} is kept as {keeper.backup.name}")


def _kind_of(result: object) -> kinds.Kind[Any]:
    if (data := kinds.CODE.take(result)) is not None:
        if looks_like_jbig2(data):
            return kinds.JBIG2
        return kinds.JBIG if looks_like_jbig(data) else kinds.CODE
    others = kinds.FILTER, kinds.TABLE, kinds.SUM
    return next((kind for kind in others if kind.take(result) is not None), kinds.IMAGE)
