"""The kinds of input and output: how each comes from a file or from Python, and goes to a file."""

import os
from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from reference.boolean.filtering import BooleanFilter
from reference.errors import InputError, require
from reference.formats.arrays import ZEROS_AND_ONES, from_array, is_array, is_zeros_and_ones
from reference.formats.files import about, read_bytes, warn
from reference.formats.filter_file import read_filter, write_filter
from reference.formats.images import JBIG2_SUFFIXES, JBIG_SUFFIXES, WRITERS, read_page, writer_for
from reference.formats.page import Page
from reference.formats.pictures.hasse_svg import hasse_svg
from reference.formats.tables import write_table
from reference.image import Image, as_bitmap, as_graymap
from reference.tools.operations.signed_sum import SignedSum, stack_filter_of

Value = TypeVar("Value")

_ONLY_READ = ".jpg", ".jpeg", ".bmp", ".pam", ".pdf"


class Kind(Generic[Value]):
    """A kind of input or output, such as an image, a filter or a code.

    suffixes  the extensions of its files; a result that is written into a folder gets the first
    wanted    what a refusal tells a Python caller to pass
    """

    suffixes: tuple[str, ...] = (".txt",)
    wanted: str

    def read(self, path: Path, page: int | None = None) -> Value:
        """Read a value from a file, or from one page of it."""
        raise InputError(f"{path}: this is no input; pass {self.wanted}")

    def take(self, value: Any) -> Value | None:
        """Convert a Python value to this kind. None means that it is of another kind."""
        raise NotImplementedError

    def encode(self, value: Value, path: Path) -> bytes:
        """The bytes to write to `path`, whose extension may choose the format."""
        raise NotImplementedError

    def accept(self, value: object) -> Value:
        """Convert a Python caller's value to this kind, or refuse it. A path is read."""
        taken = self.take(value)
        if taken is not None:
            return taken
        if isinstance(value, str | os.PathLike):
            return self.read(Path(value))
        raise InputError(f"a {type(value).__name__} will not do here; pass {self.wanted}")

    def check_name(self, path: Path) -> None:
        """Refuse an output name whose extension is that of an image, if this kind is not one.

        Such a name usually means that the user forgot the output, and it is really an input.
        """
        suffix = path.suffix.lower()
        with about(path):
            require(
                suffix in self.suffixes or suffix not in (*WRITERS, *_ONLY_READ),
                f"this output would not be a {suffix} image; give the output's own name last",
            )


@dataclass(frozen=True)
class ImageKind(Kind[Image]):
    """Images. `narrow` converts one to the bitmap or graymap that is needed, or refuses it."""

    narrow: Callable[[Image], Image]
    suffixes = (".png",)
    wanted = "an image from `inkspec.load`, a path, a NumPy array or a Pillow image"

    def read(self, path: Path, page: int | None = None) -> Image:
        with about(path):
            return self._narrowed(*read_page(path, page))

    def take(self, value: Any) -> Image | None:
        if isinstance(value, Page):
            return self._narrowed(value.image, value.dpi or value.image.dpi)
        if isinstance(value, Image):
            return self._narrowed(value, value.dpi)
        is_string = isinstance(value, str | bytes)  # NumPy's strings look like arrays.
        if is_string or not is_array(value):
            return None
        require(not (self is BILEVEL and is_zeros_and_ones(value)), ZEROS_AND_ONES)
        image = from_array(value)
        return self._narrowed(image, image.dpi)

    def accept(self, value: object) -> Image:
        image = super().accept(value)
        is_ours = isinstance(value, Image | str)
        if self is not CONTEXTS and not is_ours and is_array(value) and is_zeros_and_ones(value):
            warn(ZEROS_AND_ONES)
        return image

    def _narrowed(self, image: Image, dpi: tuple[float, float] | None) -> Image:
        narrowed = self.narrow(image)
        if narrowed.dpi != dpi:
            narrowed = copy(narrowed)  # It may be the caller's own image.
            narrowed.dpi = dpi
        return narrowed

    def encode(self, value: Image, path: Path) -> bytes:
        with about(path):
            return writer_for(path)(Page(value, value.dpi))

    def check_name(self, path: Path) -> None:
        writer_for(path, grey=self == GREY)


class FilterKind(Kind[BooleanFilter]):
    """Boolean filters."""

    suffixes = (".filter",)
    wanted = "a filter from `inkspec.train`, `define` or `make_filter`, or a filter file's path"

    def read(self, path: Path, page: int | None = None) -> BooleanFilter:
        return read_filter(path)

    def take(self, value: Any) -> BooleanFilter | None:
        return value if isinstance(value, BooleanFilter) else stack_filter_of(value)

    def encode(self, value: BooleanFilter, path: Path) -> bytes:
        return write_filter(value).encode()


@dataclass(frozen=True)
class BytesKind(Kind[bytes]):
    """Codes and compressed files, which are passed on as their bytes."""

    suffixes: tuple[str, ...]
    wanted = "bytes, a one-dimensional uint8 array, or the path of a file"

    def read(self, path: Path, page: int | None = None) -> bytes:
        return read_bytes(path)

    def take(self, value: Any) -> bytes | None:
        if (
            isinstance(value, bytes | bytearray | memoryview)
            or getattr(value, "typecode", "") == "B"
        ):
            return bytes(value)
        is_row_of_bytes = str(getattr(value, "dtype", "")) == "uint8" and len(value.shape) == 1
        return bytes(value.tolist()) if is_row_of_bytes else None

    def encode(self, value: bytes, path: Path) -> bytes:
        return value


class TableKind(Kind[Mapping[str, tuple[int, int]]]):
    """Tables of counts."""

    wanted = "a mapping from each pattern's binary digits to its two counts"

    def take(self, value: Any) -> Mapping[str, tuple[int, int]] | None:
        return value if isinstance(value, Mapping) else None

    def encode(self, value: Mapping[str, tuple[int, int]], path: Path) -> bytes:
        return write_table(value).encode()


class SumKind(Kind[SignedSum | str]):
    """Signed sums. One is written as text, or as a Hasse diagram if the name ends in .svg."""

    wanted = "the text of a signed sum"

    def take(self, value: Any) -> SignedSum | str | None:
        return value if isinstance(value, SignedSum | str) else None

    def encode(self, value: SignedSum | str, path: Path) -> bytes:
        if isinstance(value, SignedSum) and path.suffix.lower() == ".svg":
            return hasse_svg(value.function).encode()
        return f"{value}\n".encode()


def _as_it_is(image: Image) -> Image:
    return image


IMAGE, BILEVEL, GREY = ImageKind(_as_it_is), ImageKind(as_bitmap), ImageKind(as_graymap)
CONTEXTS = ImageKind(as_graymap)
"""Levels that stand for numbers and not for brightness, so that 0 and 1 alone make sense."""
FILTER, TABLE, SUM = FilterKind(), TableKind(), SumKind()
CODE, JBIG, JBIG2 = BytesKind((".bin",)), BytesKind(JBIG_SUFFIXES), BytesKind(JBIG2_SUFFIXES)
