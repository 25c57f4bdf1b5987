"""A page as a sequential JBIG file (ITU-T T.82).

Every pixel is one decision of the QM coder, in the context of ten pixels before it.
A progressive file starts with a small page coded so, and `progressive` doubles that to full size.

    stripe               rows whose code ends on a whole byte; the model lives on
    typical row          one that equals the row above; typical prediction does not code its pixels
    adaptive pixel       the one pixel of the template that a file may move
"""

from collections.abc import Callable
from functools import partial

from reference.coding import progressive, qm
from reference.coding.jbig_stream import Stream, Stripe, halved, read_stream, write_stream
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


def check_stripe_rows(rows: int) -> None:
    require(1 <= rows < 2**32, f"a stripe of {rows} rows is out of range; use 1 to 2^32 - 1")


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
    check_stripe_rows(rows)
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


def decode(
    data: bytes,
    progress: Progress = silent,
    decode_row: DecodeRow = decode_row,
    decode_layer_row: progressive.DecodeLayerRow = progressive.decode_layer_row,
) -> Bitmap:
    """The page in a JBIG file, sequential or progressive. Faster row functions may be passed in.

    A step of progress is a row of the page itself, not of a lower layer.
    """
    stream = read_stream(data)
    top = len(stream.higher_layers)
    reports = [silent] * top + [progress]
    decode_run = partial(_decode_stripes, stream, reports[0], decode_row)
    page = _decode_layer(halved(stream.width, top), stream.stripes, decode_run)
    for number, stripes in enumerate(stream.higher_layers, 1):
        decode_run = partial(
            progressive.decode_stripes, stream, page, reports[number], decode_layer_row
        )
        page = _decode_layer(halved(stream.width, top - number), stripes, decode_run)
    return page


def _decode_layer(
    width: int, stripes: list[Stripe], decode_run: Callable[[list[Stripe], Bitmap], None]
) -> Bitmap:
    """Decode each run of stripes between resets on a blank sheet, and then move it to the page.

    That is because nothing of the rows above is known after a reset.
    """
    page = Bitmap(width, [0] * stripes[-1].rows.stop)
    sheet, run = page.copy(), []
    for stripe in stripes:
        run.append(stripe)
        if stripe.reset or stripe is stripes[-1]:
            decode_run(run, sheet)
            for y in range(run[0].rows.start, stripe.rows.stop):
                page.rows[y], sheet.rows[y] = sheet.rows[y], 0
            run = []
    return page


def _decode_stripes(
    stream: Stream, progress: Progress, decode_row: DecodeRow, stripes: list[Stripe], page: Bitmap
) -> None:
    window, model, typical = template(stream.two_line), qm.Model(), False
    for stripe in stripes:
        top = stripe.rows.start
        decoder = qm.Decoder(stripe.code, model)
        for y in reporting(stripe.rows, progress):
            if y - top in stripe.moves:
                window = template(stream.two_line, *stripe.moves[y - top])
            if stream.typical_prediction and not decoder.decode(typical_context(stream.two_line)):
                typical = not typical
            if typical:
                page.rows[y] = row_above(page, y)
            else:
                decode_row(decoder, page, window, y)
