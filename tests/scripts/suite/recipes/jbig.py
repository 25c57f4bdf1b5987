"""encode and decode."""

from reference.coding import jbig
from reference.image import Bitmap
from reference.tools.conformance.generators.jbig_files import (
    ABORT,
    LRLTWO,
    SDNORM,
    TPBON,
    VLENGTH,
    atmove,
    comment,
    header,
    newlen,
    stripes,
)
from reference.tools.conformance.live.recording import File
from tests.scripts.suite.recipes.coders import CAPPED_RUN, HARD_CODES, LONG_CARRY
from tests.scripts.suite.recipes.common import (
    AWKWARD_BITMAPS,
    LARGE,
    PAGE,
    SCAN,
    ask,
    document,
    lattice,
    negative,
    refuse,
    speckles,
)

SMALL = document("small-page", 40, 12, 0.1).content
TALL = speckles("300-rows", 9, 300).content
BLANK_RUN = "a blank run coded as the more probable symbol, though that is ink"
SOLID_RUN = "a solid run coded as the more probable symbol, though that is paper"


def dots_then_blank(across, down):
    """Dots make ink probable in context 0. Then come a blank word, more dots, and blank rows."""

    def is_clear(x, y):
        return (y == 6 and x > 123) or y > 18

    return lattice(f"dots-{across}x{down}", 200, 26, (across, down), is_clear)


def with_repeats():
    """Noise, so that every context is in use, with blank and repeated rows across the stripes."""
    rows = speckles("noise", 64, 64).content.rows
    return File(
        "repeats", Bitmap(64, [0, 0, *(r for y, r in enumerate(rows) for _ in range(1 + y % 3))])
    )


def round_trips():
    gaps = File("gaps", Bitmap(40, [*[0] * 8, *SMALL.rows, *[0] * 4, *SMALL.rows, *[0] * 12]))
    noise, repeats, typical = speckles("noise", 64, 64), with_repeats(), "--typical-prediction"
    for name, image, options, clause, catches in [
        ("page", PAGE, "", "9.2", "a wrong template"),
        ("noise", noise, "", "8.3", "no exchange when the lower part is the smaller"),
        ("two-line", PAGE, "--two-line", "9.2", "a wrong two-line template"),
        ("stripes", PAGE, "--stripe 10", "9.3", "states or rows above forgotten at a stripe"),
        ("stripes-of-1", PAGE, "--stripe 1", "8.4", "a wrong ending of the code"),
        (
            "stripe-over-height",
            PAGE,
            "--stripe 70000",
            "9.1",
            "L0 cut to the height, or to 16 bits",
        ),
        ("largest-stripe", PAGE, f"--stripe {2**32 - 1}", "9.1", "L0 as a signed number"),
        ("equal-stripes", gaps, "--stripe 4", "9.3", "an empty stripe taken for the last"),
        ("typical", repeats, typical, "9.4", "a context of its own for typical prediction"),
        ("typical-two-line", repeats, f"{typical} --two-line", "9.4", "the three-line context"),
        ("typical-stripes", repeats, f"{typical} --stripe 4", "9.4", "the flag reset at a stripe"),
        ("typical-first-row", noise, typical, "9.4", "the row before row 0 taken as typical"),
        ("long-runs", LARGE, "", "8.3", "a shortcut for blank runs that misses a renormalisation"),
        ("improbable-paper", dots_then_blank(3, 3), "", "8.3", BLANK_RUN),
        ("improbable-paper-two-line", dots_then_blank(5, 2), "--two-line", "8.3", BLANK_RUN),
        ("improbable-ink", negative(dots_then_blank(3, 3)), "", "8.3", SOLID_RUN),
        *((image.name, image, "", "9.2", catches) for image, catches in AWKWARD_BITMAPS),
    ]:
        yield name, image, options, clause, catches
    for name, code, catches in [
        *HARD_CODES,
        ("stuffed-end", "31 ff ff", "the 00 after a last FF dropped"),
    ]:
        stuffed = bytes.fromhex(code).replace(b"\xff", b"\xff\0")
        page = jbig.decode(header(16, 12, 12) + stuffed + SDNORM)
        yield name, File(f"jbig-{name}", page), "", "9.3", catches


def markers():
    def coded(moves=(), resets=(), options=0, page=SMALL, **fields):
        start = header(page.width, page.height, 5, options=options, **fields)
        return start + b"".join(stripes(page, 5, moves, resets, options))

    def late(height):
        return header(40, height, 5, options=VLENGTH)

    first, second, third = stripes(SMALL, 5)
    body, wide = first + second + third, document("wide-page", 200, 12, 0.1).content
    yield "sdrst", coded(resets={0, 2}), "9.5", "states or rows above kept after SDRST"
    yield (
        "sdrst-typical",
        coded(resets=range(99), options=TPBON, page=with_repeats().content),
        "9.5",
        "the typical flag kept",
    )
    yield "sdrst-atmove", coded({1: (5, 0)}, {0}, mx=8), "9.5", "the adaptive pixel not sent home"
    yield "atmove", coded({0: (3, 0)}, mx=3), "9.6", "the move forgotten at the next stripe"
    yield (
        "atmove-rows",
        coded({6: (8, 0), 8: (4, 0), 9: (0, 0)}, mx=8),
        "9.6",
        "rows counted from the top of the image",
    )
    yield "atmove-two-line", coded({2: (7, 0)}, options=LRLTWO, mx=8), "9.6", "the wrong bit moved"
    yield (
        "atmove-127",
        coded({1: (127, 0)}, page=wide, mx=127),
        "9.6",
        "a row kept in 32 or 64 bits",
    )
    yield (
        "atmove-up",
        coded({2: (-3, 2), 7: (0, 3)}, mx=3, my=3),
        "9.6",
        "ty ignored, or tx unsigned",
    )
    yield (
        "atmove-255-up",
        coded({0: (0, 129), 200: (1, 255)}, page=TALL, mx=1, my=255),
        "9.6",
        "too few rows kept, or ty signed",
    )
    head, middle, tail = stripes(SMALL, 5, {0: (7, 0), 7: (0, 0)})
    yield (
        "atmove-same-row",
        header(40, 12, 5, mx=8) + atmove(0, 5) + head + atmove(2, 4) + atmove(2, 8) + middle + tail,
        "9.6",
        "the first move of a row winning, or one move taken for each row",
    )
    yield "newlen-early", late(99) + first + newlen(12) + second + third, "9.7", "NEWLEN ignored"
    yield "newlen-late", late(2**32 - 1) + body + newlen(12), "9.7", "trusting the header's height"
    yield (
        "newlen-empty-stripe",
        late(99) + body + newlen(12) + SDNORM,
        "9.7",
        "refusing the closing stripe",
    )
    yield "newlen-same", late(12) + newlen(12) + body, "9.7", "requiring a smaller height"
    yield "vlength-unused", late(12) + body, "9.7", "requiring NEWLEN"
    note = comment(b"\xff\2 is no marker here")
    yield (
        "comments",
        header(40, 12, 5) + note + first + comment(b"") + second + third + note,
        "9.8",
        "markers sought inside a comment",
    )
    yield (
        "idle-options",
        header(40, 12, 5, order=11, options=0x17) + body,
        "9.1",
        "refusing options without effect",
    )
    yield (
        "private-table",
        header(40, 12, 5, options=6) + bytes(range(216)) * 8 + body,
        "9.1",
        "the table read as data",
    )
    yield (
        "zeros-kept",
        header(40, 12, 5) + first[:-2] + bytes(3) + SDNORM + second + third,
        "9.3",
        "seeking the marker where decoding stopped",
    )


def header_bits():
    table = bytes(1728)
    typical, both = (b"".join(stripes(SMALL, 5, options=o)) for o in (TPBON, TPBON | LRLTWO))
    up = b"".join(stripes(SMALL, 5, {1: (-1, 1)}))
    yield "all-options", header(40, 12, 5, order=14, options=0x7F) + both, "9.1", "a narrow check"
    yield "table-typical", header(40, 12, 5, options=0x0E) + table + typical, "9.1", "a wrong mask"
    yield "atmove-one-up", header(40, 12, 5, mx=1, my=1) + up, "9.6", "refusing any negative tx"


def header_faults():
    body, late = b"".join(stripes(SMALL, 5)), header(40, 99, 5, options=VLENGTH)
    for name, values in [
        ("order", (1, 9, 16, 18)),
        ("mx", (128, 200)),
        ("options", (0x90,)),
        ("planes", (0,)),
    ]:
        for value in values:
            yield (
                f"{name}-{value}",
                header(40, 12, 5, **{name: value}) + body,
                "an unchecked header",
            )
    yield "first-layer", b"\1" + header(40, 12, 5)[1:] + body, "an unchecked header"
    yield "reserved-length", late + b"\xff\1" + newlen(12)[2:] + body, "any marker as NEWLEN"
    yield "three-bytes", header(40, 12, 5)[:3], "reading past the end"
    yield "reserved-marker", header(40, 12, 5) + b"\xff\1" + bytes(4) + body, "any marker skipped"
    yield (
        "atmove-far-row",
        header(40, 12, 5, mx=3) + atmove(6, 3) + body,
        "a row outside the stripe",
    )
    yield (
        "newlen-other-options",
        header(40, 14, 5, options=0x57) + newlen(12) + body,
        "a wrong mask",
    )
    yield "newlen-then-data", late + body + newlen(12) + b"\x55" + SDNORM, "data ignored"


def faults():
    start, body = header(40, 12, 5, mx=8), b"".join(stripes(SMALL, 5))
    yield "progressive", header(40, 12, 5, layers=1) + body, "a layer with stripes missing"
    yield "two-planes", header(40, 12, 5, planes=2) + body, "decoding the first plane alone"
    yield "short-header", start[:19], "reading past the end"
    yield "no-stripes", start, "a blank page made up"
    yield "cut-in-stripe", start + body[:-4], "zeros supplied for a file that is cut short"
    yield "cut-in-marker", start + body[:-1], "reading past the end"
    yield "stripe-missing", header(40, 16, 5) + body, "rows made up"
    yield "extra-stripe", start + body + SDNORM, "data ignored"
    yield "stray-bytes", start + body + b"junk", "data ignored"
    yield "zero-width", header(0, 12, 5) + body, "an empty image"
    yield "zero-stripe", header(40, 12, 0) + body, "dividing by zero, or an endless loop"
    yield "huge", header(2**16, 2**16, 2**16) + SDNORM, "a size that overflows 32 bits"
    yield "too-wide", header(2**20 + 1, 1, 1) + SDNORM, "no limit on a side"
    yield "fill-byte", start[:3] + b"\1" + start[4:] + body, "an unchecked header"
    yield "order", header(40, 12, 5, order=7) + body, "an unchecked header"
    yield "reserved-option", header(40, 12, 5, options=0x80) + body, "an unchecked header"
    yield "abort", start + ABORT + body, "ABORT skipped"
    yield "unknown-marker", start + b"\xff\x08" + bytes(4) + body, "any marker read as a comment"
    yield "long-comment", start + b"\xff\7\xff\xff\xff\xf0" + body, "a length that wraps"
    yield "marker-in-stripe", start + body[:2] + comment(b"") + body[2:], "a stripe in two pieces"
    yield "atmove-past-mx", start + atmove(0, 9) + body, "an unchecked offset"
    yield "atmove-past-my", start + atmove(0, 3, 1) + body, "an unchecked offset"
    yield "atmove-ahead", start + atmove(0, -1) + body, "reading a pixel not yet decoded"
    yield "atmove-row", start + atmove(5, 3) + body, "a row outside the stripe"
    yield "newlen-no-vlength", header(40, 14, 5) + body + newlen(12), "NEWLEN without its option"
    yield (
        "newlen-taller",
        header(40, 11, 5, options=VLENGTH) + newlen(12) + body,
        "overrunning the image",
    )


def questions():
    for name, image, options, clause, catches in round_trips():
        yield ask(f"encode/{name}", [image], options, clause, catches)
        rows = int(options.split()[-1]) if "--stripe" in options else None
        data = jbig.encode(image.content, "--two-line" in options, "--typical" in options, rows)
        yield ask(f"decode/{name}", [File(f"{name}.jbg", data)], "", clause, catches)
    page = jbig.decode(header(128, 112, 112) + LONG_CARRY + SDNORM)
    yield ask("encode/long-carry", [File("jbig-long-carry", page)], "", "9.3", CAPPED_RUN)
    for name, data, clause, catches in [*markers(), *header_bits()]:
        yield ask(f"decode/{name}", [File(f"{name}.jbg", data)], "", clause, catches)
    for name, data, catches in [*faults(), *header_faults()]:
        yield refuse(f"decode/refuse-{name}", [File(f"bad-{name}.jbg", data)], "", "9.9", catches)
    yield refuse("encode/refuse-grey", [SCAN], "", "9.2", "thresholding grey silently")
    yield refuse("encode/refuse-stripe-0", [PAGE], "--stripe 0", "9.1", "0 taken as not given")
    for rows in 2**32, 2**32 + 1:
        yield refuse(
            f"encode/refuse-stripe-{rows}", [PAGE], f"--stripe {rows}", "9.1", "L0 wrapped"
        )
