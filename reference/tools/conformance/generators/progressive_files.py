"""Progressive JBIG files, which `encode` never writes.

A lower layer here keeps every other pixel, which is not the standard's reduction. So deterministic
prediction overrules some pixels of the wanted page, and the page that was coded is returned too.
With TPDON the time goes with the length of the outlines, so a large, nearly blank page is cheap.
"""

import re
from collections.abc import Collection, Container, Mapping
from typing import Any

from reference.coding import progressive, qm
from reference.coding.prediction_table import DEFAULT_TABLE
from reference.fast import qm_rows
from reference.image import Bitmap
from reference.tools.conformance.generators.jbig_files import (
    SDNORM,
    SDRST,
    TPBON,
    Move,
    atmove,
    header,
    stripes,
)

HITOLO, SEQ = 0x08, 0x04
TPDON, DPON, DPPRIV = 0x10, 0x04, 0x02
USUAL = TPDON | TPBON | DPON


def progressive_file(
    page: Bitmap,
    layers: int,
    rows: int,
    *,
    order: int = 0,
    options: int = USUAL,
    table: bytes | None = None,
    **markers: Any,
) -> tuple[bytes, Bitmap]:
    """The file and its page. `markers` are the `moves` and `resets` of `progressive_stripes`."""
    pieces, coded = progressive_stripes(page, layers, rows, options, table, **markers)
    fields = {"order": order, "options": options | (DPPRIV if table else 0), "mx": 127, "my": 255}
    if not any(ty for _, ty in markers.get("moves", {}).values()):
        fields["my"] = 0
    start = header(page.width, page.height, rows, layers=layers, **fields) + (table or b"")
    return start + b"".join(in_order(pieces, order)), coded


def in_order(layers: list[list[bytes]], order: int) -> list[bytes]:
    """The stripes of all layers, as a file with this order byte holds them (clause 14.2)."""
    layers = layers[::-1] if order & HITOLO else layers
    groups = list(map(list, zip(*layers))) if order & SEQ else layers
    return [stripe for group in groups for stripe in group]


def progressive_stripes(
    page: Bitmap,
    layers: int,
    rows: int,
    options: int = USUAL,
    table: bytes | None = None,
    moves: Mapping[tuple[int, int], Move] | None = None,
    resets: Collection[tuple[int, int]] = (),
) -> tuple[list[list[bytes]], Bitmap]:
    """The stripes of each layer, and their page.

    `moves` maps (layer, row) to (tx, ty), and `resets` holds (layer, number of a stripe).
    """
    wanted, pieces = [page], []
    for _ in range(layers):
        wanted.insert(0, halve(wanted[0]))
    table = (table or DEFAULT_TABLE) if options & DPON else None
    for number, layer in enumerate(wanted):
        its_moves = {y: move for (d, y), move in (moves or {}).items() if d == number}
        its_resets = {stripe for d, stripe in resets if d == number}
        if number == 0:
            pieces.append(stripes(layer, rows, its_moves, its_resets, options, qm_rows.encode_row))
            coded = layer
        else:
            how = rows << number, its_moves, its_resets, bool(options & TPDON), table
            more, coded = _layer_stripes(layer, coded, *how)
            pieces.append(more)
    return pieces, coded


def halve(page: Bitmap) -> Bitmap:
    """Every other pixel of every other row."""
    rows = [int(f"{row:0{page.width}b}"[::2], 2) for row in page.rows[::2]]
    return Bitmap((page.width + 1) // 2, rows)


def _layer_stripes(
    wanted: Bitmap,
    below: Bitmap,
    rows: int,
    moves: Mapping[int, Move],
    resets: Container[int],
    may_be_typical: bool,
    table: bytes | None,
) -> tuple[list[bytes], Bitmap]:
    pieces, coded, typical = [], [], False
    for number, top in enumerate(range(0, wanted.height, rows)):
        if number == 0 or number - 1 in resets:
            first, known = top, Bitmap(wanted.width, [0] * wanted.height)
            model, window = qm.Model(progressive.CONTEXTS), progressive.template()
        encoder, before, end = qm.Encoder(model), b"", min(top + rows, wanted.height)
        for y in range(top, end):
            if y in moves:
                window = progressive.template(*moves[y])
                before += atmove(y - top, *moves[y])
            parents = progressive.parents_of(below, y, first, end - 1)
            black, white = _typical_pixels(parents, wanted.width)
            if may_be_typical and y % 2 == 0:
                typical = not any(black & ~row or white & row for row in wanted.rows[y : y + 2])
                encoder.encode(progressive.TYPICAL_CONTEXT, int(not typical))
            known.rows[y] = black if typical else 0
            row = progressive.Row(known, y, parents, window, typical, table)
            _encode_row(encoder, row, wanted, black | white if typical else 0)
        coded += known.rows[top:end]
        code = encoder.finish().replace(b"\xff", b"\xff\0")
        pieces.append(before + code + (SDRST if number in resets else SDNORM))
    return pieces, Bitmap(wanted.width, coded)


def _typical_pixels(parents: Bitmap, width: int) -> list[int]:
    """The children of parents with nine black pixels around and at them, and with nine white."""
    every, some = -1, 0
    for row in parents.rows:
        every, some = every & row & row << 1 & row >> 1, some | row | row << 1 | row >> 1
    none = ~some % (1 << parents.width)
    return [3 * int(f"{bits:b}", 4) >> width % 2 for bits in (every, none)]


def _encode_row(encoder: qm.Encoder, row: progressive.Row, wanted: Bitmap, settled: int) -> None:
    for match in re.finditer("0", f"{settled:0{wanted.width}b}"):
        x = match.start()
        colour = progressive.determined_colour(row, x)
        if colour is None:
            colour = wanted.pixel(x, row.y)
            encoder.encode(progressive.context_at(row, x), colour)
        if colour:
            row.layer.flip(x, row.y)
