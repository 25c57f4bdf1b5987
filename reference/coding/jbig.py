"""A page as a sequential JBIG file (ITU-T T.82).

Every pixel is one decision of the QM coder, in the context of ten pixels before it.

    stripe               rows whose code ends on a whole byte; the model lives on
    typical row          one that equals the row above; typical prediction does not code its pixels
    adaptive pixel       the one pixel of the template that a file may move
"""

from collections.abc import Callable

from reference.coding import qm
from reference.coding.jbig_stream import Stream, Stripe, read_stream, write_stream
from reference.context.statistics import COMPRESSION_TEMPLATE
from reference.errors import require
from reference.image import Bitmap
from reference.progress import Progress, reporting, silent
from reference.window import Window, pattern_at

THREE_LINE_TEMPLATE = COMPRESSION_TEMPLATE
TWO_LINE_TEMPLATE = Window.parse("""
    .xxxxxx..
    xxxx.....
    .........
""")
ADAPTIVE_PIXEL_HOME = (2, -1)

EncodeRow = Callable[[qm.Encoder, Bitmap, Window, int], None]
DecodeRow = Callable[[qm.Decoder, Bitmap, Window, int], None]


def template(two_line: bool, tx: int = 0, ty: int = 0) -> Window:
    """The template, with its adaptive pixel tx to the left and ty up. (0, 0) means its home."""
    window = TWO_LINE_TEMPLATE if two_line else THREE_LINE_TEMPLATE
    place = (-tx, -ty) if tx or ty else ADAPTIVE_PIXEL_HOME
    return Window(tuple(place if offset == ADAPTIVE_PIXEL_HOME else offset for offset in window))


def typical_context(two_line: bool) -> int:
    """The ordinary context whose state the decisions of typical prediction share."""
    return 0x195 if two_line else 0x0E5


def row_above(page: Bitmap, y: int) -> int:
    return page.rows[y - 1] if y > 0 else 0


def encode_row(encoder: qm.Encoder, page: Bitmap, window: Window, y: int) -> None:
    for x in range(page.width):
        encoder.encode(pattern_at(page, window, x, y), page.pixel(x, y))


def decode_row(decoder: qm.Decoder, page: Bitmap, window: Window, y: int) -> None:
    """Fill in row y, which starts white."""
    for x in range(page.width):
        if decoder.decode(pattern_at(page, window, x, y)):
            page.flip(x, y)


def encode(
    page: Bitmap,
    two_line: bool = False,
    typical_prediction: bool = False,
    stripe_rows: int | None = None,
    progress: Progress = silent,
    encode_row: EncodeRow = encode_row,
) -> bytes:
    """The JBIG file of a page: one stripe by default. A faster `encode_row` may be passed in.

    >>> page = Bitmap.from_picture(".##. #..#")
    >>> len(encode(page)), decode(encode(page)) == page
    (23, True)
    """
    rows = page.height if stripe_rows is None else stripe_rows
    require(1 <= rows < 2**32, f"a stripe of {rows} rows is out of range; use 1 to 2^32 - 1")
    stream = Stream(page.width, page.height, rows, two_line, typical_prediction)
    window, model, was_typical = template(two_line), qm.Model(), False
    for top in range(0, page.height, rows):
        encoder = qm.Encoder(model)
        for y in reporting(range(top, min(top + rows, page.height)), progress):
            typical = typical_prediction and page.rows[y] == row_above(page, y)
            if typical_prediction:
                encoder.encode(typical_context(two_line), int(typical == was_typical))
            if not typical:
                encode_row(encoder, page, window, y)
            was_typical = typical
        stream.stripes.append(Stripe(encoder.finish()))
    return write_stream(stream)


def decode(data: bytes, progress: Progress = silent, decode_row: DecodeRow = decode_row) -> Bitmap:
    """The page in a JBIG file. A faster `decode_row` may be passed in.

    After a reset nothing of the rows above is known, so each run of stripes between resets is
    decoded as a page of its own.
    """
    stream = read_stream(data)
    rows: list[int] = []
    run: list[Stripe] = []
    for stripe in stream.stripes:
        run.append(stripe)
        if stripe.reset or stripe is stream.stripes[-1]:
            height = min(len(run) * stream.stripe_rows, stream.height - len(rows))
            rows += _decode_stripes(stream, run, height, progress, decode_row).rows
            run = []
    return Bitmap(stream.width, rows)


def _decode_stripes(
    stream: Stream, stripes: list[Stripe], height: int, progress: Progress, decode_row: DecodeRow
) -> Bitmap:
    page = Bitmap(stream.width, [0] * height)
    window, model, typical = template(stream.two_line), qm.Model(), False
    for top, stripe in zip(range(0, height, stream.stripe_rows), stripes):
        decoder = qm.Decoder(stripe.code, model)
        for y in reporting(range(top, min(top + stream.stripe_rows, height)), progress):
            if y - top in stripe.moves:
                window = template(stream.two_line, *stripe.moves[y - top])
            if stream.typical_prediction and not decoder.decode(typical_context(stream.two_line)):
                typical = not typical
            if typical:
                page.rows[y] = row_above(page, y)
            else:
                decode_row(decoder, page, window, y)
    return page
