"""A page as a sequential JBIG file (ITU-T T.82).

Every pixel is one decision of the QM coder, in the context of ten pixels before it.
A progressive file starts with a small page coded so, and `progressive` doubles that to full size.

    stripe               rows whose code ends on a whole byte; the model lives on
    typical row          one that equals the row above; typical prediction does not code its pixels
    reset                after it, the next stripe starts as the top of a page does
    adaptive pixel       the one pixel of the template that a file may move

This is slow on a full page. `inkspec.encode` and `inkspec.decode` give the same results quickly.
"""

from collections.abc import Callable

from reference.coding import progressive, qm
from reference.coding.jbig_stream import Stream, Stripe, read_stream, split_at_resets, write_stream
from reference.coding.progressive import DecodeLayerRow, add_layers
from reference.errors import require
from reference.image import Bitmap
from reference.progress import Progress, reporting, silent
from reference.window import Window, pattern_at

THREE_LINE_TEMPLATE = Window.parse("""
    .xxx.
    xxxxx
    xx...
    .....
    .....
""")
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


_encode_row, _decode_row = encode_row, decode_row  # The parameters below hide the names.


def encode(
    page: Bitmap,
    two_line: bool = False,
    typical_prediction: bool = False,
    stripe_rows: int | None = None,
    progress: Progress = silent,
    encode_row: EncodeRow | None = None,
) -> bytes:
    """The JBIG file of a page: one stripe by default. A faster `encode_row` may be passed in.

    >>> page = Bitmap.from_picture(".##. #..#")
    >>> len(encode(page)), decode(encode(page)) == page
    (23, True)
    """
    encode_row = encode_row or _encode_row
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
    decode_row: DecodeRow | None = None,
    decode_layer_row: DecodeLayerRow | None = None,
) -> Bitmap:
    """The page in a JBIG file. This mirrors `encode`, but follows resets and moves as well.

    Faster twins of the two row functions may be passed in.
    """
    decode_row = decode_row or _decode_row
    stream = read_stream(data)
    page = stream.blank_layer(0)
    known = page.copy()  # What the template may see: only the rows since the last reset.
    for run in split_at_resets(stream.stripes):
        window, model, typical = template(stream.two_line), qm.Model(), False
        for stripe in run:
            decoder = qm.Decoder(stripe.code, model)
            for y in reporting(stripe.rows, silent if stream.higher_layers else progress):
                if move := stripe.moves.get(y - stripe.rows.start):
                    window = template(stream.two_line, *move)
                if stream.typical_prediction:
                    as_before = decoder.decode(typical_context(stream.two_line))
                    typical = typical if as_before else not typical
                if typical:
                    known.rows[y] = row_above(known, y)
                else:
                    decode_row(decoder, known, window, y)
                page.rows[y] = known.rows[y]
        for y in range(run[0].rows.start, run[-1].rows.stop):
            known.rows[y] = 0  # After the reset, these rows count as white.
    # A sequential file has no more layers, and so its page is complete.
    return add_layers(stream, page, progress, decode_layer_row or progressive.decode_layer_row)
