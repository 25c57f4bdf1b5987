"""Generators for `decode-jbig2`: files in which every two features meet.

The features of a file meet across the files, and those of a region within each file. Each region
covers half of the one before, so their operators meet in each order too.
"""

from typing import Any

from reference.coding.jbig2_region import TEMPLATES
from reference.tools.conformance.generators import jbig2_files as files
from reference.tools.conformance.generators.family import Family, covering, every_succession, given
from reference.tools.conformance.generators.jbig2_files import Segment
from reference.tools.conformance.generators.pages import on
from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.conformance.live.recording import File
from reference.tools.conformance.live.trials import Trial
from reference.window import Offset

_WIDTH, _STEP, _ROWS = 141, 4, 8

REGION_FEATURES: dict[str, list[Any]] = {
    "template": [0, 1, 2, 3],
    "typical": [False, True],
    "places": ["home", "near", "in the row", "far"],
    "spare_rows": [None, 0, 3],
    "span": [(0, _WIDTH), (8, 64), (13, 45), (101, 70), (7, 1)],
    "ground": [0, 1],
    "ink": [0.15, 0.01],
    "references": [0, 3, 9],
    "before": [None, 50, 52, 62],
}
"""`spare_rows` is how many more rows a region of unknown length states than it has. `span` is its x
and its width, and `before` the type of a segment that comes before it."""


def _place(dice: Dice, kind: str, width: int) -> Offset:
    if kind == "in the row":
        return -dice.pick([dice.between(1, 9), dice.between(1, min(width, 128))]), 0
    reach = 4 if kind == "near" else min(width, 83)  # A byte of -84 could be read as a marker.
    return dice.between(-reach, reach), -dice.between(1, 2 if kind == "near" else _ROWS - 2)


def _region(dice: Dice, y: int, operator: int, may_be_unknown: bool, **has: Any) -> Segment:
    x, width = has["span"]
    pixels = on(has["ground"], dice.speckles(width, _ROWS, has["ink"]))
    for row in dice.between(1, _ROWS - 1), dice.between(1, _ROWS - 1):
        pixels.rows[row] = pixels.rows[row - 1]
    homes = TEMPLATES[has["template"]].adaptive_pixels
    places = (
        homes if has["places"] == "home" else [_place(dice, has["places"], width) for _ in homes]
    )
    segment = files.region(pixels, x, y, operator, has["template"], has["typical"], places)
    if has["spare_rows"] is not None and may_be_unknown:
        return files.of_unknown_length(segment, _ROWS + has["spare_rows"])
    return segment._replace(kind=dice.pick([38, 39]))


def _numbered(segment: Segment, number: int, references: int) -> Segment:
    """The segment with this number, which says how long the numbers that it refers to are."""
    size = 1 if number <= 256 else 2 if number <= 65536 else 4
    count = bytes([references << 5]) if references < 5 else b"\xe0\0\0%c\0\0" % references
    return segment._replace(number=number, references=count + bytes(size * references))


def _decode(
    dice: Dice,
    *,
    sequential: bool,
    colour: int,
    height_known: bool,
    pages_stated: bool,
    other_page: str | None,
    first_number: int,
) -> Trial:
    operators = every_succession(5)
    rows = list(covering(dice, [len(values) for values in REGION_FEATURES.values()]))
    count = max(len(rows), len(operators))
    height, contents = _STEP * count + 2 * _ROWS, []
    for number in range(count):
        choices = zip(REGION_FEATURES.items(), rows[number % len(rows)])
        has = {name: values[at] for (name, values), at in choices}
        is_last = number == count - 1
        y = _STEP * (number + is_last)
        if has["before"] and y:
            data = {50: y - 1, 52: 0, 62: 0x2000_0000}[has["before"]].to_bytes(4)
            contents.append((Segment(has["before"], data), 0))
        region = _region(dice, y, operators[number % len(operators)], sequential, **has)
        contents.append((region, has["references"]))
    stated = height if height_known else files.UNKNOWN
    start = files.information(_WIDTH, stated, 0x40 | 4 * colour, striping=0x8000 | height)
    page = [(start, 0), *contents, (files.end_of_stripe(height - 1), 0), (files.END_OF_PAGE, 0)]
    if other_page:
        black = [files.information(9, 9, 4), files.END_OF_PAGE]
        other = [(segment, 0) for segment in files.on_page(7, black)]
        page = [(segment._replace(page=300), references) for segment, references in page]
        page = other + page if other_page == "before" else page + other
    page.append((files.END_OF_FILE, 0))
    segments = [_numbered(part, n, refers) for n, (part, refers) in enumerate(page, first_number)]
    data = files.jbig2_file(segments, 1 + bool(other_page) if pages_stated else None, sequential)
    options = given(page={"before": 2, "after": 1}.get(other_page or ""))
    return Trial("15.7", [], options, lambda _: [File("page.jb2", data)], "jbig2")


def _whole(dice: Dice, operator: int, colour: int, stated_height: int | None) -> Trial:
    """One region that covers the page exactly, which is the usual file and invites a shortcut."""
    region = files.region(dice.speckles(19, 7), operator=operator)
    if stated_height:
        region = files.of_unknown_length(region, stated_height)
    data = files.page_file(19, 7, [region], flags=0x40 | 4 * colour)
    return Trial("15.7", [], "", lambda _: [File("page.jb2", data)], "jbig2")


FAMILIES = [
    Family(
        "decode-jbig2/whole",
        _whole,
        {"operator": range(5), "colour": [0, 1], "stated_height": [None, files.UNKNOWN]},
        None,
        "a lone region that is copied to the page, or a limit on a height that is only stated",
    ),
    Family(
        "decode-jbig2/pairs",
        _decode,
        {"sequential": [True, True, False], "colour": [0, 1], "height_known": [True, False]}
        | {"pages_stated": [True, False], "other_page": [None, "before", "after"]}
        | {"first_number": [0, 240, 65520]},
        None,
        "a feature of a region or of the file that works alone, but not after or beside another",
    ),
]
