"""Reading TIFF: which images are pages, and what their samples mean."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import BinaryIO

from reference.errors import require
from reference.formats import jpeg
from reference.formats.page import Pages, grey_of_channels, looked_up
from reference.formats.samples import OVER_WHITE, TO_RGB, Channels, Stored
from reference.formats.tiff.directory import CORRUPT, Directory, Tag, read_directories
from reference.formats.tiff.samples import (
    BLACK_IS_ZERO,
    CMYK,
    LAB,
    PALETTE,
    RGB,
    WHITE_IS_ZERO,
    YCBCR,
    Raster,
    unsupported,
)
from reference.image import Bitmap, pack_row

_COLOUR_CHANNELS = {WHITE_IS_ZERO: 1, BLACK_IS_ZERO: 1, RGB: 3, PALETTE: 1, CMYK: 4, YCBCR: 1}
"""Colour in YCbCr arrives as RGB. What is left of that kind is Y alone."""
_OTHER_COLOURS = {4: "only a mask", 32803: "a camera's raw data"}
_OTHER_COLOURS |= dict.fromkeys((8, 9, 10), "this kind of L*a*b* colour")
_NOT_ALPHA, _PREMULTIPLIED, _ALPHA = 0, 1, 2


def find_pages(file: BinaryIO) -> Pages[Stored]:
    """The pages of an open TIFF file. None is decoded yet."""
    directories = read_directories(file)
    pages = [tags for tags in directories if _is_page(tags)]
    if not pages and Tag.SUBDIRECTORIES in directories[0]:  # As in a camera's raw file.
        pages = [Directory(file, at) for at in directories[0].numbers(Tag.SUBDIRECTORIES)[:1]]
    return [partial(_read, tags) for tags in pages or directories[:1]]


def _is_page(tags: Directory) -> bool:
    """Whether an image is a page, and not a thumbnail or another image's transparency mask."""
    thumbnail_or_mask = tags.hint(Tag.SUBFILE_TYPE) in (1, 3, 4, 5, 6, 7)
    return not thumbnail_or_mask and tags.hint(Tag.OLD_SUBFILE_TYPE) != 2


def _read(tags: Directory) -> Stored:
    raster = Raster(tags)
    pixels: Bitmap | Iterator[Channels]
    if raster.bits == raster.samples == 1 and raster.photometric in (WHITE_IS_ZERO, BLACK_IS_ZERO):
        paper = (1 << raster.width) - 1 if raster.photometric == BLACK_IS_ZERO else 0
        pixels = Bitmap(raster.width, [pack_row(bytes(row)) ^ paper for [row] in raster.rows()])
    else:
        pixels = raster.rows() if raster.becomes_rgb else map(_meaning(raster), raster.rows())
    maxval = 255 if raster.photometric == PALETTE else 2**raster.bits - 1
    stored = Stored(pixels, maxval, tags.dpi(), tags.orientation() or 1, tags.profile())
    if data := raster.as_one_jpeg():
        stored = stored._replace(jpeg=jpeg.embeddable(data, stored.orientation, stored.profile))
    return stored._replace(changes=tuple(_changes(raster)), warning=raster.warning)


def _changes(raster: Raster) -> Iterator[str]:
    """Say how the rows that are read differ from the stored samples."""
    if space := {CMYK: "CMYK", LAB: "Lab"}.get(raster.photometric):
        yield TO_RGB.format(space)
    if raster.samples > 1 and _PREMULTIPLIED in raster.tags.numbers(Tag.EXTRA_SAMPLES):
        yield OVER_WHITE


def _meaning(raster: Raster) -> Callable[[Channels], Channels]:
    """The function that turns one row's stored channels into grey or RGB, with any alpha."""
    photometric, maxval = raster.photometric, 2**raster.bits - 1
    colours = _count_colour_channels(raster)
    # A single further channel that the file does not explain is taken for alpha.
    extras = raster.tags.numbers(Tag.EXTRA_SAMPLES) or [_ALPHA] * (raster.samples == colours + 1)
    alphas = [(i, kind) for i, kind in zip(range(colours, raster.samples), extras) if kind]
    alpha_at, alpha_kind = alphas[0] if alphas else (0, _NOT_ALPHA)
    palette = _palette(raster) if photometric == PALETTE else []
    negative = (bytes if maxval < 256 else list)(range(maxval, -1, -1))

    def shown(channels: Channels) -> Channels:
        colour, alpha = [*channels[:colours]], [channels[alpha_at]] if alpha_kind else []
        if palette:
            colour = [looked_up(channels[0], primary) for primary in palette]
            return colour + [grey_of_channels([a], maxval) for a in alpha]
        if photometric in (WHITE_IS_ZERO, CMYK):
            colour = [looked_up(channel, negative) for channel in colour]
        if photometric == CMYK:
            colour = [[v * k // maxval for v, k in zip(ink, colour[3])] for ink in colour[:3]]
        if alpha_kind != _PREMULTIPLIED:
            return colour + alpha
        if photometric not in (WHITE_IS_ZERO, CMYK):  # Those count ink, and paper adds none.
            colour = [[min(maxval, v + maxval - a) for v, a in zip(c, alpha[0])] for c in colour]
        return colour

    return shown


def _count_colour_channels(raster: Raster) -> int:
    tags, photometric = raster.tags, raster.photometric
    require(
        Tag.PHOTOMETRIC in tags or raster.bits == 1,
        "the TIFF file does not say which colour 0 is; if it is black, run `tiffset -s 262 1 IN`",
    )
    if photometric not in _COLOUR_CHANNELS:
        name = _OTHER_COLOURS.get(photometric, f"photometric type {photometric}")
        raise unsupported(name)
    if photometric == CMYK and (tags.number(Tag.INK_SET, 1) != 1 or raster.samples < 4):
        raise unsupported("inks other than CMYK", command=None)
    require(raster.samples >= _COLOUR_CHANNELS[photometric], CORRUPT)
    return _COLOUR_CHANNELS[photometric]


def _palette(raster: Raster) -> list[bytes]:
    """Red, green and blue for each index. They should run to 65535, but some scanners stop at 255.

    The high byte counts, since writers differ in whether 255 becomes 65535 or 65280.
    """
    entries = raster.tags.numbers(Tag.COLOUR_MAP)
    size = len(entries) // 3
    require(size >= 2**raster.bits and max(entries) <= 65535, CORRUPT)
    levels = bytes(entries if max(entries) < 256 else [entry >> 8 for entry in entries])
    return [levels[primary * size :][: 2**raster.bits] for primary in range(3)]
