"""Decoding the higher layers of a progressive JBIG file (ITU-T T.82).

Each layer is twice as wide and as high as the one below, and is coded with that one in view.

    parent   the pixel (x // 2, y // 2) of the layer below
    phase    which of its parent's four children a pixel is: 0 1 above, 2 3 below

A pixel is settled by the first of three ways that applies.

    typical prediction         far from any edge, it has its parent's colour
    deterministic prediction   the rule that made the layer below leaves it only one colour
    a decision                 of the QM coder, in a context of both layers
"""

from collections.abc import Callable
from typing import NamedTuple

from reference.coding import qm
from reference.coding.jbig_stream import Stream, Stripe, split_at_resets
from reference.image import Bitmap
from reference.progress import Progress, reporting, silent
from reference.window import Offset, Window, pattern_at, pattern_of

CONTEXTS = 1 << 12
TYPICAL_CONTEXT = 0xC3F
ADAPTIVE_PIXEL_HOME = (-1, -1)
AROUND = Window.rectangle(3, 3)

TABLE_STARTS = (0, 256, 768, 2816)
"""Where each phase's entries start in the table. Their indices have 8, 9, 11 and 12 bits."""


class Row(NamedTuple):
    """Row y of a layer, and all that bears on it.

    `parents` has three rows of the layer below, with the parents' own in the middle.
    `typical` says whether typical prediction holds in this row.
    """

    layer: Bitmap
    y: int
    parents: Bitmap
    window: Window
    typical: bool
    table: bytes | None


DecodeLayerRow = Callable[[qm.Decoder, Row], None]


def template(tx: int = 0, ty: int = 0) -> Window:
    """The six pixels that a context takes from its own layer. (0, 0) is the adaptive one's home."""
    place = (-tx, -ty) if tx or ty else ADAPTIVE_PIXEL_HOME
    return Window(((0, -2), place, (0, -1), (1, -1), (-2, 0), (-1, 0)))


def phase(x: int, y: int) -> int:
    return 2 * (y % 2) + x % 2


def typical_colour(row: Row, x: int) -> int | None:
    """The parent's colour, if its eight neighbours have it too."""
    colours = {row.parents.pixel(x // 2 + dx, 1 + dy) for dx, dy in AROUND}
    return colours.pop() if row.typical and len(colours) == 1 else None


def known_siblings(x: int, y: int) -> list[Offset]:
    """Offsets to the pixels before (x, y) in the 3x3 block around its parent's first child."""
    block = [(dx - x % 2, dy - y % 2) for dx, dy in AROUND]
    return block[: block.index((0, 0))]


def table_index(row: Row, x: int) -> int:
    """Four pixels of the layer below, and then the known siblings, from the lowest bit up."""
    below = [row.parents.pixel(x // 2 + dx, 1 + dy) for dy in (-1, 0) for dx in (-1, 0)]
    beside = [row.layer.pixel(x + dx, row.y + dy) for dx, dy in known_siblings(x, row.y)]
    return TABLE_STARTS[phase(x, row.y)] + pattern_of(reversed(below + beside))


def table_entry(table: bytes, index: int) -> int | None:
    entry = table[index // 4] >> (6 - 2 * (index % 4)) & 3
    return entry if entry < 2 else None


def determined_colour(row: Row, x: int) -> int | None:
    return table_entry(row.table, table_index(row, x)) if row.table else None


def predicted_colour(row: Row, x: int) -> int | None:
    colour = typical_colour(row, x)
    return determined_colour(row, x) if colour is None else colour


def context_at(row: Row, x: int) -> int:
    """The phase (2 bits), pixels of the layer below (4), and the template (6).

    The four are in the two columns nearest to x: under the parent's row, and then in it.
    """
    left = (x - 1) // 2
    below = pattern_of(row.parents.pixel(left + dx, 1 + dy) for dy in (1, 0) for dx in (0, 1))
    return phase(x, row.y) << 10 | below << 6 | pattern_at(row.layer, row.window, x, row.y)


def decode_layer_row(decoder: qm.Decoder, row: Row) -> None:
    """Fill in the row, which starts white."""
    for x in range(row.layer.width):
        colour = predicted_colour(row, x)
        if colour is None:
            colour = decoder.decode(context_at(row, x))
        if colour:
            row.layer.flip(x, row.y)


def parents_of(below: Bitmap, y: int, top: int, bottom: int) -> Bitmap:
    """`Row.parents`, where rows `top` to `bottom` are in view. Below them the last one repeats."""
    above = below.rows[y // 2 - 1] if y // 2 > top // 2 else 0
    return Bitmap(below.width, [above, below.rows[y // 2], below.rows[min(y + 2, bottom) // 2]])


def decode_stripes(
    stream: Stream,
    below: Bitmap,
    progress: Progress,
    decode_layer_row: DecodeLayerRow,
    stripes: list[Stripe],
    layer: Bitmap,
) -> None:
    """Decode a run of stripes with no reset between them. `below` is the layer before."""
    window, model, typical = template(), qm.Model(CONTEXTS), False
    for stripe in stripes:
        decoder = qm.Decoder(stripe.code, model)
        for y in reporting(stripe.rows, progress):
            if move := stripe.moves.get(y - stripe.rows.start):
                window = template(*move)
            if stream.typical_prediction_in_layers and y % 2 == 0:
                typical = not decoder.decode(TYPICAL_CONTEXT)
            parents = parents_of(below, y, stripes[0].rows.start, stripe.rows[-1])
            decode_layer_row(
                decoder, Row(layer, y, parents, window, typical, stream.prediction_table)
            )


def add_layers(
    stream: Stream,
    page: Bitmap,
    progress: Progress = silent,
    decode_layer_row: DecodeLayerRow = decode_layer_row,
) -> Bitmap:
    """Double the lowest layer up to the whole page. Only the page's own rows count as progress."""
    for number, all_stripes in enumerate(stream.higher_layers, start=1):
        below, page = page, stream.blank_layer(number)
        report = progress if number == len(stream.higher_layers) else silent
        known = page.copy()  # What the template may see: only the rows since the last reset.
        for run in split_at_resets(all_stripes):
            decode_stripes(stream, below, report, decode_layer_row, run, known)
            for y in range(run[0].rows.start, run[-1].rows.stop):
                page.rows[y], known.rows[y] = known.rows[y], 0
    return page
