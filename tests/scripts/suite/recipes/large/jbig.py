"""encode and decode."""

from reference.coding import jbig, qm
from reference.fast import qm_rows
from reference.fast.engine import FAST
from reference.tools.conformance.generators.jbig_files import (
    LRLTWO,
    SDNORM,
    SDRST,
    TPBON,
    VLENGTH,
    comment,
    header,
    newlen,
    stripes,
)
from reference.tools.conformance.generators.progressive_files import progressive_file
from reference.tools.conformance.live.random_inputs import Dice, paste, tiled
from reference.tools.conformance.live.recording import File
from tests.scripts.suite.recipes.large import pages
from tests.scripts.suite.recipes.large.coders import CARRIES, SPLIT_PAIR, Steered
from tests.scripts.suite.recipes.large.pages import (
    BLANKS,
    EARLY,
    ODD_A4,
    REFILL,
    RESTART,
    SEAMS,
    STRIP,
    big,
    dense,
    long_strip,
    named,
    solid,
    sparse,
    steps,
)

MANY_STRIPES = "a capped list of stripes"


@named
def endless_noise():
    """Its code passes a megabyte."""
    return tiled(Dice("endless").speckles(211, 199), 2481, 4001)


def steered(name, decoder):
    page = solid(0, 1117, 560)
    for y in range(page.height):
        jbig.decode_row(decoder, page, jbig.THREE_LINE_TEMPLATE, y)
    return File(f"big-{name}", page)


def all_stuffed(lead):
    """After `lead` bytes, one stripe is FF 00 throughout. Of two leads, one splits any refill."""
    size = 1117, 1103
    return FAST.encode(FAST.decode(header(*size, size[1]) + lead + b"\xff\0" * 70_000 + SDNORM))


def encoding():
    usual = "--typical-prediction --stripe 128"
    yield big("encode/page", [sparse()], "", "9.2", BLANKS)
    yield big("encode/two-line", [sparse()], f"--two-line {usual}", "9.3", BLANKS)
    yield big("encode/dense", [dense()], usual, "9.3", RESTART)
    yield big("encode/dense-two-line", [dense()], "--two-line --stripe 1500", "9.3", RESTART)
    yield big("encode/islands", [pages.islands()], "--stripe 128", "9.2", BLANKS)
    yield big("encode/steps", [steps()], "--typical-prediction", "9.4", EARLY)
    yield big("encode/long", [endless_noise()], "", "9.3", REFILL)
    yield big("encode/carries", [steered("carries", Steered(qm, "9"))], "", "9.3", CARRIES)
    yield big("encode/stuffing", [steered("held", Steered(qm, "0", 0))], "", "9.3", SPLIT_PAIR)
    yield big("encode/wide", [long_strip("wide")], "--typical-prediction", "9.2", STRIP)
    yield big("encode/tall", [long_strip("tall")], "--stripe 2", "9.3", MANY_STRIPES)


def late_height():
    page = steps().content
    start = header(page.width, 2**20, 128, options=LRLTWO | TPBON | VLENGTH)
    body = FAST.encode(page, True, True, 128)[len(start) :]
    return start + comment(SDNORM * 35_001) + body + newlen(page.height)


def many_stripes():
    """Over 2^15 stripes, and 2^16 rows, with every kind of marker between them."""
    dice, period, times = Dice("stripes"), 251, 131
    moves = {y: (dice.between(3, 6), 0) for y in range(2 * period) if dice.chance(0.1)}
    resets = {number for number in range(period) if dice.chance(0.05)} | {period - 1}
    pieces = stripes(dice.speckles(7, 2 * period), 2, moves, resets)
    pieces = [comment(SDNORM) * dice.chance(0.1) + piece for piece in pieces]
    return header(7, 2 * period * times, 2, mx=8) + b"".join(pieces) * times


def many_moves():
    """The adaptive pixel moves on every row, by up to 127, on rows of many words."""
    dice, page = Dice("moves"), tiled(pages.text_tiles()[0], 2503, 130)
    moves = {y: (dice.between(3, 127), 0) for y in range(page.height)}
    pieces = stripes(page, 60, moves, encode_row=qm_rows.encode_row)
    return header(page.width, page.height, 60, mx=127) + b"".join(pieces)


def repeated(band, times):
    """Stripes that all end in SDRST, so that they could be decoded side by side."""
    start = header(band.width, times * band.height, band.height)
    return start + (FAST.encode(band)[len(start) : -len(SDNORM)] + SDRST) * times


def much_stuffing():
    """Over a megabyte, with so many stuffed bytes that a pair lies across any refill."""
    dice = Dice("stuffing")
    code = bytes(255 if dice.chance(1 / 3) else byte for byte in dice.data(3000))
    band = FAST.decode(header(1201, 5, 5) + code.replace(b"\xff", b"\xff\0") + SDNORM)
    return repeated(band, 1_100_000 // (len(FAST.encode(band)) - 20))


def three_columns():
    band, words = solid(0, ODD_A4[0], 61), tiled(pages.text_tiles()[0], 260, 61)
    for left in 0, 2400, band.width - words.width:
        paste(band, words, left, 0)
    return repeated(band, 116)


def outlined_page():
    """Blank but for a word in every stripe, and a black block."""
    dice, page = Dice("outlined"), solid(0, *ODD_A4)
    for top in range(0, page.height, 53):
        paste(page, dice.glyphs(40, 23), top * (page.width - 20) // page.height, top)
    paste(page, solid(1, 700, 300), 3000, 1000)
    return page


def decoded(name, data, clause, catches, feature=None):
    return big(f"decode/{name}", [File(f"big-{name}.jbg", data)], "", clause, catches, feature)


def questions():
    yield from encoding()
    wide, noise = long_strip("wide").content, tiled(endless_noise().content, 2481, 853)
    yield decoded("page", FAST.encode(sparse().content), "9.2", BLANKS)
    yield decoded("dense", FAST.encode(dense().content, False, True, 128), "9.3", RESTART)
    yield decoded("islands", FAST.encode(pages.islands().content, False, True, 128), "9.4", BLANKS)
    yield decoded("steps", late_height(), "9.7", "a long comment, or a NEWLEN far into the file")
    yield decoded("long", FAST.encode(noise), "9.3", REFILL)
    yield decoded("stuffing", much_stuffing(), "9.3", "a stuffed byte split at a refill")
    for lead in b"\x5a", b"\x5a\x33":
        yield decoded(f"pairs-{len(lead)}", all_stuffed(lead), "9.3", SPLIT_PAIR)
    yield decoded("stripes", many_stripes(), "9.3", MANY_STRIPES)
    yield decoded("moves", many_moves(), "9.6", "a capped list of moves, or a move across words")
    yield decoded("resets", three_columns(), "9.5", SEAMS)
    yield decoded("wide", FAST.encode(wide, True), "9.2", STRIP)
    yield decoded("padded", FAST.encode(solid(1, 9, 9)) + bytes(70_001), "9.10", REFILL, "padding")
    page, _ = progressive_file(outlined_page(), 3, 16)
    yield decoded("progressive-page", page, "14.1", BLANKS, "progressive")
    page, _ = progressive_file(
        pages.zones(pages.text_tiles(), 1117, 300), 2, 8, moves={(2, 99): (5, 0)}
    )
    yield decoded("progressive-dense", page, "14.6", RESTART, "progressive")
    strip, _ = progressive_file(tiled(wide, wide.width, 3), 2, 1)
    yield decoded("progressive-wide", strip, "14.1", STRIP, "progressive")
