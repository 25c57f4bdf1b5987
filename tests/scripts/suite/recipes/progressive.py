"""decode with the later features `progressive` and `padding`."""

from reference.image import Bitmap
from reference.tools.conformance.generators.jbig_files import (
    LRLTWO,
    SDNORM,
    VLENGTH,
    atmove,
    comment,
    header,
    newlen,
    stripes,
)
from reference.tools.conformance.generators.progressive_files import (
    DPON,
    HITOLO,
    SEQ,
    TPDON,
    USUAL,
    progressive_file,
    progressive_stripes,
)
from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.conformance.live.recording import File
from tests.scripts.suite.recipes.common import ask, document, refuse, speckles
from tests.scripts.suite.recipes.jbig import SMALL, TALL

NOISE = speckles("layered-noise", 45, 29).content
"""Its sides are odd in the top layers, and round up."""


def blocks(width=75, height=53):
    """Wide areas of each colour, which typical prediction settles, and a few specks in them."""
    dice = Dice("layered-blocks")
    tiles = dice.speckles(width // 11 + 1, height // 9 + 1)
    return Bitmap.from_pixels(
        [tiles.pixel(x // 11, y // 9) ^ dice.chance(0.003) for x in range(width)]
        for y in range(height)
    )


def any_bytes(name, count):
    dice = Dice(name)
    return bytes(dice.between(0, 254) for _ in range(count))


def any_code(options):
    """Any bytes are a code. These decode to noise that visits most contexts and table entries."""
    codes = [any_bytes(f"layer-{number}", size) for number, size in enumerate([600, 1500])]
    return header(192, 160, 80, layers=1, options=options) + SDNORM.join([*codes, b""])


def coded(page, layers=2, rows=2, **how):
    return progressive_file(page, layers, rows, **how)[0]


def pixels():
    page, table = blocks(), any_bytes("private-table", 1728)
    yield "usual", coded(page, 3), "14.3", "the lowest layer alone, or sizes rounded down"
    yield "decisions", coded(NOISE, options=0), "14.6", "a wrong context, or prediction always on"
    yield "one-stripe", coded(NOISE, rows=99, options=0), "14.3", "paper below the last row"
    yield "stripes-of-1", coded(NOISE, rows=1, options=0), "14.3", "parents from the next stripe"
    yield "typical", coded(page, options=TPDON), "14.4", "the flag coded as a change, as in 9.4"
    yield "typical-solid", coded(Bitmap(21, [2**21 - 1] * 19)), "14.4", "a border that is not white"
    yield "typical-context", any_code(TPDON), "14.4", "a context of its own for typical prediction"
    yield "deterministic", any_code(DPON), "14.5", "a wrong index, or a slip in the default table"
    yield "private-table", coded(NOISE, table=table), "14.5", "the default table, or 3 as a pixel"
    yield "idle-bit-1", coded(page, options=TPDON | 0x02), "14.5", "a table read without DPON"
    yield "idle-bit-0", coded(page, options=USUAL | 0x01), "14.8", "refusing bit 0 on its own"
    yield "two-line", coded(page, options=USUAL | LRLTWO), "14.1", "0x40 ignored in layer 0"
    yield "31-layers", coded(NOISE, 31, 2), "14.1", "a stripe's rows in 32 bits, or few layers"
    for width, height in (1, 1), (1, 37), (37, 1), (64, 9), (65, 9), (130, 9):
        image = document(f"layered-{width}", width, height, 0.1).content
        yield f"{width}x{height}", coded(image), "14.3", "pixels or parents beyond an edge"


def layouts():
    page = blocks()
    for name, order in ("seq", SEQ), ("hitolo", HITOLO), ("seq-hitolo", SEQ | HITOLO), ("idle", 3):
        yield f"order-{name}", coded(page, order=order), "14.2", "stripes given to the wrong layer"
    moves = {(0, 1): (4, 0), (1, 3): (5, 0), (2, 7): (3, 0), (2, 20): (0, 0)}
    yield "atmove", coded(NOISE, moves=moves), "14.7", "one adaptive pixel, or rows held below L0"
    yield "atmove-seq", coded(NOISE, order=SEQ, moves=moves), "14.7", "a move leaking into a layer"
    yield "atmove-up", coded(NOISE, moves={(2, 2): (-2, 3)}), "14.6", "ty ignored, or tx unsigned"
    wide = speckles("layered-wide", 200, 8).content
    yield "atmove-127", coded(wide, moves={(2, 0): (127, 0)}), "14.6", "a row kept in 64 bits"
    far_up = coded(TALL, 1, 16, moves={(1, 0): (0, 129), (1, 200): (1, 255)})
    yield "atmove-255-up", far_up, "14.6", "too few rows kept, or ty signed"
    low, high = progressive_stripes(NOISE, 1, 4, moves={(1, 2): (7, 0)})[0]
    twice = b"".join([header(45, 29, 4, layers=1, mx=8, options=USUAL), *low, atmove(2, 5), *high])
    yield "atmove-same-row", twice, "14.7", "the first move of a row winning"
    everywhere = {(layer, stripe) for layer in range(3) for stripe in range(4)}
    yield "sdrst", coded(NOISE, resets=everywhere), "14.7", "parents above a reset still in view"
    alone = coded(NOISE, order=SEQ, moves={(1, 0): (5, 0), (2, 0): (6, 0)}, resets={(1, 1)})
    yield "sdrst-one-layer", alone, "14.7", "every layer reset, or the adaptive pixel kept"
    low, high = progressive_stripes(NOISE, 1, 4)[0]
    late = header(45, 999, 4, layers=1, options=USUAL | VLENGTH)
    body = b"".join([*low[:-1], newlen(29), low[-1], comment(b"\xff\2"), *high])
    yield "newlen", late + body, "14.7", "stripes counted from the header's height"


def faults():
    low, high = (b"".join(layer) for layer in progressive_stripes(NOISE, 1, 4)[0])

    def start(options=USUAL, layers=1):
        return header(45, 29, 4, layers=layers, mx=8, options=options)

    yield "layer-missing", start() + low, "the lowest layer given as the page"
    yield "extra-stripe", start() + low + high + SDNORM, "data ignored"
    yield "closing-stripe", start(USUAL | VLENGTH) + low + high + newlen(29) + SDNORM, "9.7 applied"
    yield "earlier-table", start(USUAL | 0x03) + low + high, "the default table used instead"
    yield "short-table", start(USUAL | 0x02) + low + high, "reading past the end"
    yield "first-layer", b"\1" + start()[1:] + low + high, "DL ignored"
    yield "32-layers", header(1, 1, 1, layers=32) + SDNORM * 33, "a shift by 32"
    yield "atmove-row-0", start() + atmove(4, 3) + low + high, "the top layer's rows allowed in all"
    yield "atmove-row-1", start() + low + atmove(8, 3) + high, "a row outside the stripe"


def padding():
    start, body = header(40, 12, 5), b"".join(stripes(SMALL, 5))
    for name, data, catches in [
        ("one-byte", start + body + bytes(1), "zeros taken for stray bytes"),
        ("many-bytes", start + body + bytes(5000), "a limit on the padding"),
        ("after-comment", start + body + comment(bytes(4)) + bytes(3), "zeros stripped too early"),
    ]:
        file = File(f"padding-{name}.jbg", data)
        yield ask(f"decode/padding-{name}", [file], "", "9.10", catches, "padding")
    for name, data, catches in [
        ("then-data", start + body + bytes(9) + b"\1", "all ignored after one zero"),
        ("for-a-stripe", header(40, 16, 5) + body + bytes(9), "padding read as a stripe"),
    ]:
        file = File(f"bad-padding-{name}.jbg", data)
        yield refuse(f"decode/refuse-padding-{name}", [file], "", "9.10", catches, "padding")


def questions():
    for name, data, clause, catches in [*pixels(), *layouts()]:
        file = File(f"progressive-{name}.jbg", data)
        yield ask(f"decode/progressive-{name}", [file], "", clause, catches, "progressive")
    for name, data, catches in faults():
        file = File(f"bad-progressive-{name}.jbg", data)
        yield refuse(
            f"decode/refuse-progressive-{name}", [file], "", "14.8", catches, "progressive"
        )
    yield from padding()
