"""encode-jbig2 and decode-jbig2: the later feature `jbig2`."""

from functools import partial

from reference.coding import jbig2
from reference.coding.jbig2_region import TEMPLATES
from reference.fast import mq_rows
from reference.image import Bitmap
from reference.tools.conformance.generators.jbig2_files import (
    AND,
    END_OF_FILE,
    END_OF_PAGE,
    OR,
    REPLACE,
    UNKNOWN,
    XNOR,
    XOR,
    Segment,
    end_of_stripe,
    information,
    jbig2_file,
    of_unknown_length,
    on_page,
    page_file,
    region,
    region_fields,
)
from reference.tools.conformance.live.recording import File
from tests.scripts.suite.recipes import common
from tests.scripts.suite.recipes.common import AWKWARD_BITMAPS, LARGE, PAGE, SCAN, speckles
from tests.scripts.suite.recipes.jbig import (
    BLANK_RUN,
    SMALL,
    SOLID_RUN,
    dots_then_blank,
    with_repeats,
)

ask, refuse = partial(common.ask, feature="jbig2"), partial(common.refuse, feature="jbig2")

NOISE = speckles("noise", 64, 64)
PATCH = speckles("patch", 13, 7).content
START, WHOLE = information(40, 12), region(SMALL)
BODY = [START, WHOLE, END_OF_PAGE]
TOP, BOTTOM = region(Bitmap(40, SMALL.rows[:7])), region(Bitmap(40, SMALL.rows[7:]), y=7)
TWO_PAGES = jbig2_file([*BODY, *on_page(2, [information(13, 7), region(PATCH), END_OF_PAGE])], 2)


def with_typical_context(template):
    """Repeated rows, and then noise in which the context of typical prediction is an ordinary one.

    Sixteen bits would seldom come by chance, so the pattern is stamped in.
    """
    page = Bitmap(64, with_repeats().content.rows[:30] + NOISE.content.rows[:8])
    for x in range(10, 60, 16):
        for bit, (dx, dy) in enumerate(template.window.offsets[::-1]):
            if page.pixel(x + dx, 35 + dy) != template.typical_context >> bit & 1:
                page.flip(x + dx, 35 + dy)
    return Bitmap(64, page.rows * 2)


def holding(*contents, **fields):
    return page_file(40, 12, contents, **fields)


def round_trips():
    yield "page", PAGE, None, False, "15.11", "another default template, or a wrong field"
    for number, template in enumerate(TEMPLATES):
        yield f"template-{number}", NOISE, number, False, "15.1", "a wrong template"
        page = File(f"typical-{number}", with_typical_context(template))
        yield f"typical-{number}", page, number, True, "15.3", "another context, or JBIG's sense"
    yield "typical-first-row", NOISE, None, True, "15.3", "the row before row 0 taken as typical"
    yield (
        "long-runs",
        LARGE,
        None,
        False,
        "15.2",
        "a shortcut for blank runs that misses a doubling",
    )
    for number, steps in enumerate([(5, 3), (4, 3), (3, 3), (5, 2)]):
        yield f"improbable-paper-{number}", dots_then_blank(*steps), number, False, "8.6", BLANK_RUN
    yield "improbable-ink", common.negative(dots_then_blank(5, 3)), None, False, "8.6", SOLID_RUN
    for image, catches in AWKWARD_BITMAPS:
        yield image.name, image, None, False, "15.2", catches


def adaptive_pixels():
    wide = speckles("wide-noise", 150, 8).content
    tall = speckles("tall-noise", 9, 140).content
    for name, page, template, places, catches in [
        ("0", NOISE.content, 0, [(-6, 0), (5, -3), (0, -4), (-9, -1)], "the four in another order"),
        *((str(n), NOISE.content, n, [(-5, -3)], "four pairs read, or none") for n in (1, 2, 3)),
        ("same-row", NOISE.content, 0, [(-5, 0), (-9, 0), (-1, 0), (-7, 0)], "only one in the row"),
        (
            "one-only",
            NOISE.content,
            0,
            [(3, -1), (-3, -1), (2, -2), (4, -2)],
            "a test of the first",
        ),
        (
            "far-sideways",
            wide,
            0,
            [(-128, 0), (127, -1), (-65, 0), (64, -2)],
            "rows kept in 64 bits",
        ),
        ("far-up", tall, 1, [(0, -128)], "too few rows kept, or dy unsigned"),
    ]:
        moved = region(page, template=template, places=places)
        yield f"adaptive-{name}", page_file(page.width, page.height, [moved]), "15.7", catches
    places = (-6, 0), (5, -3), (0, -4), (-9, -1)
    page = with_typical_context(TEMPLATES[0].moved_to(places))
    data = page_file(page.width, page.height, [region(page, typical=True, places=places)])
    yield "adaptive-typical", data, "15.3", "moved pixels sorted into raster order"


def drawing():
    for name, operator in zip(
        ["or", "and", "xor", "xnor", "replace"], [OR, AND, XOR, XNOR, REPLACE]
    ):
        data = holding(WHOLE, region(PATCH, 11, 3, operator))
        yield f"operator-{name}", data, "15.7", "a wrong operator, or whole bytes combined"
    outside = [region(PATCH, x, y, XNOR) for x, y in [(33, 1), (2, 9), (40, 0), (0, 12)]]
    far = [region(PATCH, x, y) for x, y in [(2**32 - 3, 0), (0, 2**32 - 3), (2**16, 2**16)]]
    for name, data, clause, catches in [
        ("no-regions", holding(), "15.6", "requiring a region"),
        ("black-page", holding(region(PATCH, 3, 2, AND), flags=0x44), "15.6", "a white start"),
        ("clipped", holding(WHOLE, *outside), "15.7", "writing outside the page, or wrapping"),
        ("far-outside", holding(WHOLE, *far), "15.7", "a place that is signed, or wraps"),
        ("larger-than-page", page_file(9, 5, [WHOLE]), "15.7", "decoding only what is shown"),
        ("two-regions", holding(TOP, BOTTOM), "15.2", "states or rows above kept between regions"),
        ("type-39", holding(region(SMALL, kind=39)), "15.6", "type 38 alone"),
        (
            "short-code",
            holding(WHOLE._replace(data=WHOLE.data[:-12] + b"\xff\xac")),
            "8.9",
            "zeros after the marker",
        ),
        ("no-code", holding(Segment(38, region_fields(40, 12))), "8.9", "refusing an empty code"),
    ]:
        yield name, data, clause, catches


def layouts():
    striped = [TOP, end_of_stripe(6), BOTTOM, end_of_stripe(13)]
    late = of_unknown_length(WHOLE, 99)
    notes = [Segment(62, b"\x20\0\0\0note\0text\0\0", page) for page in (0, 1)]
    for name, data, clause, catches in [
        ("headers-first", jbig2_file([*BODY, END_OF_FILE], 1, False), "15.4", "bit 0 ignored"),
        ("pages-unknown", jbig2_file([*BODY, END_OF_FILE], None), "15.4", "a count always read"),
        ("no-end-of-file", jbig2_file(BODY), "15.4", "requiring an end of file"),
        (
            "long-page-number",
            jbig2_file([s._replace(kind=s.kind | 0x40) for s in BODY]),
            "15.5",
            "bit 6",
        ),
        ("extensions", holding(*notes, Segment(52, bytes(4)), WHOLE), "15.6", "refusing a note"),
        ("resolution", holding(WHOLE, resolution=(8031, 3858)), "15.6", "fields out of place"),
        ("stripes", page_file(40, 14, striped, striping=0x8007), "15.6", "refusing stripes"),
        (
            "unknown-height",
            page_file(40, UNKNOWN, striped, striping=0x8007),
            "15.6",
            "rows of regions",
        ),
        ("unknown-length", holding(late), "15.8", "the end of such a region not found"),
    ]:
        yield name, data, clause, catches
    for number, size in (256, 1), (257, 2), (65536, 2), (65537, 4):
        note = notes[1]._replace(number=number, references=b"\x40" + bytes(2 * size))
        data = holding(WHOLE, note)
        yield f"references-{number}", data, "15.5", "a wrong size for the numbers referred to"
    for count, catches in (15, "the long form unknown"), (8, "the long form's bytes rounded down"):
        references = b"\xe0" + count.to_bytes(3) + bytes(2 + count)
        data = holding(notes[1]._replace(references=references), WHOLE)
        yield f"{count}-references", data, "15.5", catches


def pages():
    text = on_page(2, [START, Segment(6, b"text"), END_OF_PAGE])
    mixed = jbig2_file([Segment(0, b"symbols", page=0), *BODY, *text], 2)
    yield "first-page", TWO_PAGES, "--page 1", "the regions of all pages on one"
    yield "second-page", TWO_PAGES, "--page 2", "--page ignored, or counted from 0"
    yield "page-number-7", jbig2_file(on_page(7, BODY)), "--page 1", "--page as the file's number"
    yield "beside-symbols", mixed, "--page 1", "refusing a page for what another holds"


def faults():
    def blank(width=40, height=12, **fields):
        return Segment(38, region_fields(width, height, **fields) + b"\xff\xac")

    for name, kind in ("symbols", 0), ("text", 6), ("halftone", 22), ("refinement", 42):
        yield name, holding(WHOLE, Segment(kind, bytes(30))), "a segment skipped, and its ink lost"
    yield "intermediate", holding(region(SMALL, kind=36)), "an intermediate region drawn"
    yield "unknown-type", holding(WHOLE, Segment(63)), "any type skipped"
    yield "mmr", holding(blank(flags=0x01)), "MMR read as an MQ code"
    yield "extended-template", holding(blank(flags=0x10)), "twelve adaptive pixels read as four"
    yield "necessary-extension", holding(WHOLE, Segment(62, b"\xa0\0\0\0")), "any extension skipped"
    yield "operator", holding(blank(operator=5)), "an unchecked operator"
    for name, place in ("itself", (0, 0)), ("right", (1, 0)), ("below", (-1, 1)):
        yield f"adaptive-{name}", holding(blank(flags=2, places=[place])), "a pixel not yet decoded"
    whole = holding(WHOLE)
    yield "signature", whole[:7] + b"\r" + whole[8:], "part of the signature unchecked"
    yield "cut-in-header", whole[:-3], "reading past the end"
    yield "cut-in-data", whole[:-30], "ones supplied for a file that is cut short"
    yield "stray-bytes", whole + b"junk", "data ignored"
    yield "long-segment", holding(WHOLE._replace(length=2**32 - 16)), "a length that wraps"
    yield "headers-unended", jbig2_file(BODY, 1, False), "data read as headers"
    yield "references", holding(WHOLE._replace(references=b"\xa0" + bytes(5))), "a count of 5"
    yield "no-page", jbig2_file([END_OF_FILE], None), "a blank page made up"
    yield "page-missing", jbig2_file(BODY, 2), "a file cut between two pages"
    yield "two-pages", TWO_PAGES, "a page picked silently"
    yield "no-information", jbig2_file(BODY[1:]), "drawing on no page"
    yield "information-twice", holding(START, WHOLE), "a page begun again"
    yield "no-end-of-page", jbig2_file(BODY[:2]), "a file cut between two regions"
    yield "after-end-of-page", jbig2_file([*BODY, WHOLE]), "a region after its page's end"
    yield (
        "short-information",
        jbig2_file([START._replace(data=START.data[:-1]), *BODY[1:]]),
        "overreading",
    )
    yield "short-region", holding(Segment(38, region_fields(40, 12)[:-1])), "overreading"
    yield "no-stripe", page_file(40, UNKNOWN, [WHOLE], striping=0x800C), "a height made up"
    yield "taller-than-stated", holding(of_unknown_length(WHOLE, 11)), "overrunning the region"
    unended = Segment(38, WHOLE.data[:-2], length=UNKNOWN)
    yield "no-marker", holding(unended), "a search for FF AC that runs past the end"
    yield "zero-width", page_file(0, 12, []), "an empty image"
    yield "empty-region", holding(blank(height=0)), "an empty region"
    yield "huge-page", page_file(2**16, 2**16, []), "a size that overflows 32 bits"
    yield "huge-region", holding(blank(2**16, 2**16)), "a limit on the page alone"
    yield "wide-region", holding(blank(2**20 + 1, 1)), "no limit on a side"
    yield (
        "pixels-in-all",
        holding(WHOLE, blank(2**14, 2**14)),
        "a limit on each region alone",
    )
    yield "rows-in-all", holding(WHOLE, blank(1, 2**20)), "no limit on the sum of rows"


def decoding(name, data, clause, catches, options=""):
    return ask(f"decode-jbig2/{name}", [File(f"{name}.jb2", data)], options, clause, catches)


def questions():
    for name, image, template, typical, clause, catches in round_trips():
        options = (
            f"--template {template}" * (template is not None) + " --typical-prediction" * typical
        )
        yield ask(f"encode-jbig2/{name}", [image], options, clause, catches)
        data = jbig2.encode(image.content, template or 0, typical, encode_row=mq_rows.encode_row)
        yield decoding(name, data, clause, catches)
    for case in [*adaptive_pixels(), *drawing(), *layouts()]:
        yield decoding(*case)
    for name, data, options, catches in pages():
        yield decoding(name, data, "15.6", catches, options)
    for name, data, catches in faults():
        file = File(f"bad-{name}.jb2", data)
        yield refuse(f"decode-jbig2/refuse-{name}", [file], "", "15.10", catches)
    for number in 0, 3:
        file, option = File("second-page.jb2", TWO_PAGES), f"--page {number}"
        yield refuse(
            f"decode-jbig2/refuse-page-{number}", [file], option, "15.10", "a page clamped"
        )
    yield refuse("encode-jbig2/refuse-grey", [SCAN], "", "15.11", "thresholding grey silently")
    for number in -1, 4:
        option, catches = f"--template {number}", "a template cut to two bits"
        yield refuse(f"encode-jbig2/refuse-template-{number}", [PAGE], option, "15.11", catches)
