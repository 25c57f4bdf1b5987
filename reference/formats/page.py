"""What a file holds, and the one way in which its samples become grey levels."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from reference.errors import require
from reference.image import Graymap, Image, as_bitmap, is_bilevel


class AspectRatio(NamedTuple):
    """Dots across and down in the same length, where the file does not say which length.

    It gives a pixel's shape, and not its size.
    """

    across: float
    down: float

    def whole_numbers(self) -> tuple[int, int]:
        """The same ratio for a format that has no fractions.

        >>> AspectRatio(204, 98).whole_numbers(), AspectRatio(8, 3.85).whole_numbers()
        ((204, 98), (8000, 3850))
        """
        scale = 1 if self.across % 1 == self.down % 1 == 0 else 1000
        return round(scale * self.across), round(scale * self.down)


class Page(NamedTuple):
    """An image, and its dots per inch across and down if the file gave them.

    Where the file gave them without a unit, `dpi` is an `AspectRatio`.
    """

    image: Image
    dpi: tuple[float, float] | None = None


if TYPE_CHECKING:  # Python 3.11 has no default for a type variable, but type checkers have.
    import typing_extensions

    from reference.formats.samples import Stored

    _Read = typing_extensions.TypeVar("_Read", default=Stored)
else:
    _Read = TypeVar("_Read")

Pages = Sequence[Callable[[], _Read]]
"""A file's pages, found but not yet decoded: a call reads one."""


def page_index(number: int | None, pages: int) -> int:
    """Turn `--page`, which counts from 1, into an index. With several pages it must be given."""
    if number is None:
        require(pages == 1, f"the file has {pages} pages; pick one with --page N")
        return 0
    require(1 <= number <= pages, f"there is no page {number}; the last is --page {pages}")
    return number - 1


def simplest(rows: Iterable[bytes]) -> Image:
    """The image of these grey rows: a bitmap if it holds only pure black and pure white."""
    image = Graymap(rows)
    return as_bitmap(image) if is_bilevel(image) else image


def grey_row(samples: Sequence[int], channels: int, maxval: int) -> bytes:
    """Turn a row of grey or RGB samples, with or without alpha, into levels from 0 to 255.

    Colour becomes the luma of ITU-R BT.601, alpha lays it over white, and the result is scaled
    and rounded half up, once.

    >>> list(grey_row([255, 0, 0, 255,  0, 0, 0, 0], channels=4, maxval=255))
    [76, 255]
    """
    return grey_of_channels([samples[first::channels] for first in range(channels)], maxval)


def grey_of_channels(channels: Sequence[Sequence[int]], maxval: int) -> bytes:
    """One row as grey levels, like `grey_row`, from samples that are sorted into channels."""
    colour, alpha = list(channels), None
    if len(colour) % 2 == 0:
        alpha = colour.pop()
    opaque = alpha is None or alpha.count(maxval) == len(alpha)
    if all(channel == colour[0] for channel in colour[1:]):
        if opaque:
            return bytes(looked_up(colour[0], stretched(maxval, 255)))
        values = [1000 * value for value in colour[0]]
    else:
        values = [299 * r + 587 * g + 114 * b for r, g, b in zip(*colour)]
    white = 1000 * maxval
    if alpha and not opaque:
        values = [v * a + white * (maxval - a) for v, a in zip(values, alpha)]
        white *= maxval
    return bytes([(510 * value + white) // (2 * white) for value in values])


def looked_up(samples: Sequence[int], table: Sequence[int]) -> Sequence[int]:
    """Replace each sample by its entry in the table."""
    if isinstance(samples, bytes) and isinstance(table, bytes):
        return samples.translate(table[:256].ljust(256))
    return [table[sample] for sample in samples]


@lru_cache(maxsize=4)
def stretched(maxval: int, white: int) -> Sequence[int]:
    """A table that scales each sample up to `maxval` to the nearest level up to `white`."""
    levels = [(2 * white * value + maxval) // (2 * maxval) for value in range(maxval + 1)]
    return bytes(levels) if white == 255 else levels


def packed_rows(rows: Iterable[int], width: int) -> list[bytes]:
    """Pack each row of bits into whole bytes, with zeros to fill the last."""
    return [(row << -width % 8).to_bytes((width + 7) // 8) for row in rows]


def unpacked_rows(data: bytes, width: int) -> list[int]:
    """Cut bytes into rows of bits. The bits that fill a row's last byte are ignored."""
    stride = (width + 7) // 8
    return [int.from_bytes(data[i : i + stride]) >> -width % 8 for i in range(0, len(data), stride)]
