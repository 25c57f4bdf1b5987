"""A generic region of JBIG2 (ITU-T T.88): a rectangle of pixels as one MQ code.

It is a stripe of JBIG with another coder and a choice of four templates. Digits are the adaptive
pixels at home, and `o` is the pixel in hand.

    0                    1                  2              3
    . . 4 x x x 3 .      . . x x x x .      . x x x .
    . 2 x x x x x 1      . x x x x x 1      x x x x 1      . x x x x x 1
    x x x x o            x x x o            x x o          x x x x o
"""

from typing import NamedTuple

from reference.coding import mq
from reference.coding.jbig import DecodeRow as DecodeRow
from reference.coding.jbig import EncodeRow as EncodeRow
from reference.coding.jbig import decode_row, encode_row, row_above
from reference.errors import require
from reference.image import Bitmap
from reference.progress import Progress, reporting, silent
from reference.window import Offset, Window


class Template(NamedTuple):
    """The pixels that make a context, and which of them a file may move.

    The decisions of typical prediction share the state of the ordinary `typical_context`.
    """

    window: Window
    adaptive_pixels: tuple[Offset, ...]
    typical_context: int

    def moved_to(self, places: tuple[Offset, ...]) -> "Template":
        """The template with its adaptive pixels elsewhere. Each keeps its bit of the context."""
        moves = dict(zip(self.adaptive_pixels, places, strict=True))
        window = Window(tuple(moves.get(offset, offset) for offset in self.window))
        return Template(window, places, self.typical_context)


TEMPLATES = (
    Template(
        Window.parse("..xxxxx.. .xxxxxxx. xxxx..... ......... ........."),
        ((3, -1), (-3, -1), (2, -2), (-2, -2)),
        0x9B25,
    ),
    Template(Window.parse("..xxxx. .xxxxxx xxx.... ....... ......."), ((3, -1),), 0x0795),
    Template(Window.parse(".xxx. xxxxx xx... ..... ....."), ((2, -1),), 0x00E5),
    Template(Window.parse(".xxxxxx.. xxxx..... ........."), ((2, -1),), 0x0195),
)


def template_numbered(number: int) -> Template:
    """The template that a file or an option calls by this number."""
    require(number in range(len(TEMPLATES)), f"there is no template {number}; use 0, 1, 2 or 3")
    return TEMPLATES[number]


class Region(NamedTuple):
    """All that it takes to decode a region."""

    width: int
    height: int
    template: Template
    typical_prediction: bool
    code: bytes


def encode_region(
    page: Bitmap,
    template: Template,
    typical_prediction: bool,
    progress: Progress = silent,
    encode_row: EncodeRow = encode_row,
) -> Region:
    """Code a page as one region. Unlike in JBIG, typical prediction codes a change as 1."""
    encoder, was_typical = mq.Encoder(), False
    for y in reporting(range(page.height), progress):
        typical = typical_prediction and page.rows[y] == row_above(page, y)
        if typical_prediction:
            encoder.encode(template.typical_context, int(typical != was_typical))
        if not typical:
            encode_row(encoder, page, template.window, y)
        was_typical = typical
    return Region(page.width, page.height, template, typical_prediction, encoder.finish())


def decode_region(
    region: Region, progress: Progress = silent, decode_row: DecodeRow = decode_row
) -> Bitmap:
    """Decode the pixels of a region.

    >>> page = Bitmap.from_picture(".##. .##. #..#")
    >>> decode_region(encode_region(page, TEMPLATES[0], typical_prediction=True)) == page
    True
    """
    page = Bitmap(region.width, [0] * region.height)
    decoder, typical = mq.Decoder(region.code), False
    for y in reporting(range(page.height), progress):
        if region.typical_prediction and decoder.decode(region.template.typical_context):
            typical = not typical
        if typical:
            page.rows[y] = row_above(page, y)
        else:
            decode_row(decoder, page, region.template.window, y)
    return page
