"""JBIG files that `encode` never writes, put together from the coder and the marker segments."""

import struct
from collections.abc import Container, Mapping

from reference.coding import jbig, qm
from reference.image import Bitmap

SDNORM, SDRST, ABORT = b"\xff\2", b"\xff\3", b"\xff\4"
LRLTWO, VLENGTH, TPBON = 0x40, 0x20, 0x08

Move = tuple[int, int]
"""The tx and ty of the adaptive pixel."""


def header(
    width: int,
    height: int,
    rows: int,
    *,
    layers: int = 0,
    planes: int = 1,
    mx: int = 0,
    my: int = 0,
    order: int = 0,
    options: int = 0,
) -> bytes:
    """The 20 bytes of clause 9.1."""
    return struct.pack(">4B3I4B", 0, layers, planes, 0, width, height, rows, mx, my, order, options)


def atmove(row: int, tx: int, ty: int = 0) -> bytes:
    """The marker segment of clause 9.6."""
    return b"\xff\6" + struct.pack(">IbB", row, tx, ty)


def newlen(height: int) -> bytes:
    """The marker segment of clause 9.7."""
    return b"\xff\5" + height.to_bytes(4)


def comment(text: bytes) -> bytes:
    """The marker segment of clause 9.8."""
    return b"\xff\7" + len(text).to_bytes(4) + text


def stripes(
    page: Bitmap,
    rows: int,
    moves: Mapping[int, Move] | None = None,
    resets: Container[int] = (),
    options: int = 0,
    encode_row: jbig.EncodeRow = jbig.encode_row,
) -> list[bytes]:
    """Each stripe with its ATMOVEs before it. `moves` maps image rows to (tx, ty).

    `resets` holds the numbers of the stripes that end in SDRST.
    """
    two_line, pieces = bool(options & LRLTWO), []
    for number, top in enumerate(range(0, page.height, rows)):
        if number == 0 or number - 1 in resets:
            known = Bitmap(page.width, [0] * top + page.rows[top:])
            model, window, was_typical = qm.Model(), jbig.template(two_line), False
        encoder, before = qm.Encoder(model), b""
        for y in range(top, min(top + rows, page.height)):
            if moves and y in moves:
                window = jbig.template(two_line, *moves[y])
                before += atmove(y - top, *moves[y])
            typical = bool(options & TPBON) and known.rows[y] == jbig.row_above(known, y)
            if options & TPBON:
                encoder.encode(jbig.typical_context(two_line), int(typical == was_typical))
            if not typical:
                encode_row(encoder, known, window, y)
            was_typical = typical
        code = encoder.finish().replace(b"\xff", b"\xff\0")
        pieces.append(before + code + (SDRST if number in resets else SDNORM))
    return pieces
