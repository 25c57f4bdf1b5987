"""JBIG files that `encode` never writes, put together from the coder and the marker segments."""

import struct

from reference.coding import jbig, qm
from reference.image import Bitmap

SDNORM, SDRST, ABORT = b"\xff\2", b"\xff\3", b"\xff\4"
LRLTWO, VLENGTH, TPBON = 0x40, 0x20, 0x08


def header(width, height, rows, *, layers=0, planes=1, mx=0, my=0, order=0, options=0):
    return struct.pack(">4B3I4B", 0, layers, planes, 0, width, height, rows, mx, my, order, options)


def atmove(row, tx, ty=0):
    return b"\xff\6" + struct.pack(">IbB", row, tx, ty)


def newlen(height):
    return b"\xff\5" + height.to_bytes(4)


def comment(text):
    return b"\xff\7" + len(text).to_bytes(4) + text


def stripes(page, rows, moves=(), resets=(), options=0, encode_row=jbig.encode_row):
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
            if y in moves:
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
