"""How a pixel is coded. Its row is coded as defined, with a witness standing in for the coder.

The other rows are left to `version_of` the row function, which is usually its twin.
"""

from collections.abc import Callable, Iterator, Sequence
from math import log2
from typing import Any, cast

from reference.coding import jbig, jbig2, progressive, qm
from reference.coding.decisions import Decoder, Encoder, decode_decisions, encode_decisions
from reference.coding.jbig2_region import decode_region
from reference.coding.jbig_stream import read_stream
from reference.fast.twins import VersionOf, at_page_speed
from reference.image import Bitmap, Graymap
from reference.tools.explain.drawing import COLOURS, draw_pattern
from reference.tools.explain.view import Place, Places, Story, check_inside
from reference.tools.explain.witness import Witness
from reference.window import Window, pattern_at

_CodeRow = Callable[[Any, Bitmap, Window, int], None]


def _result(colour: int) -> str:
    return f"Result: {COLOURS[colour]}"


class _WatchedRows:
    """A row function for the coders, which notes how the pixels at some places are coded.

    It runs the `defined` function on the rows of those places, and `elsewhere` on the others.
    """

    def __init__(self, defined: _CodeRow, elsewhere: _CodeRow, places: Places) -> None:
        self.defined, self.elsewhere = defined, elsewhere
        self.columns: dict[int, set[int]] = {}
        self.stories: dict[Place, Story] = {}
        for x, y in places:
            self.columns.setdefault(y, set()).add(x)

    def __call__(self, coder: Any, page: Bitmap, window: Window, y: int) -> None:
        if y not in self.columns:
            return self.elsewhere(coder, page, window, y)
        self.defined(witness := Witness(coder, self.columns[y]), page, window, y)
        for x, (context, _, share, lines) in witness.seen.items():
            heading = f"Pixel {x},{y} has the context {context:0{len(window)}b} ({context:#05x}):"
            drawing = draw_pattern(window, context)
            self.stories[x, y] = Story([heading, *drawing, *lines], cost=log2(1 / share))

    def story(self, x: int, y: int) -> Story:
        """How a pixel was coded. If its row never reached the coder, that row was typical."""
        typical = f"Row {y} equals the row above, so typical prediction codes none of its pixels."
        return self.stories.get((x, y), Story([typical]))


def explain_encode(
    encode: Callable[..., bytes],
    options: Sequence[object],
    page: Bitmap,
    places: Places,
    version_of: VersionOf = at_page_speed,
) -> Iterator[Story]:
    """For each place: how `encode(page, *options)`, of JBIG or of JBIG2, codes it.

    The encoder runs once, and stops after the lowest place.
    """
    rows = _WatchedRows(jbig.encode_row, version_of(jbig.encode_row, encode), places)
    encode(Bitmap(page.width, page.rows[: max(rows.columns) + 1]), *options, encode_row=rows)
    for x, y in places:
        story = rows.story(x, y)
        yield Story([*story, _result(page.pixel(x, y))], story.cost)


def explain_decode(data: bytes, x: int, y: int, version_of: VersionOf = at_page_speed) -> list[str]:
    """Explain how one pixel of a JBIG file is decoded."""
    if read_stream(data).higher_layers:
        return _explain_progressive(data, x, y, version_of)
    rows = _WatchedRows(jbig.decode_row, version_of(jbig.decode_row, jbig.decode), [(x, y)])
    page = jbig.decode(data, decode_row=rows)
    check_inside(page, x, y)
    return [*rows.story(x, y), _result(page.pixel(x, y))]


def _explain_progressive(data: bytes, x: int, y: int, version_of: VersionOf) -> list[str]:
    """The page's own layer comes last, so its story replaces those of the layers below."""
    story: list[str] = []

    def decode_layer_row(decoder: qm.Decoder, row: progressive.Row) -> None:
        if row.y != y or not row.layer.contains(x, y):
            return version_of(progressive.decode_layer_row, jbig.decode)(decoder, row)
        witness = Witness(decoder, range(x + 1))
        progressive.decode_layer_row(cast(qm.Decoder, witness), row)
        story[:] = _tell_of_layer(row, x, witness)

    page = version_of(jbig.decode)(data, decode_layer_row=decode_layer_row)
    check_inside(page, x, y)
    return [*story, _result(page.pixel(x, y))]


def _tell_of_layer(row: progressive.Row, x: int, witness: Witness) -> Iterator[str]:
    y, phase, around = row.y, progressive.phase(x, row.y), progressive.AROUND
    yield f"Pixel {x},{y} has phase {phase}. Its parent in the layer below is {x // 2},{y // 2}:"
    yield from draw_pattern(around, pattern_at(row.parents, around, x // 2, 1))
    if progressive.typical_colour(row, x) is not None:
        yield "All nine have one colour, and typical prediction gives it to the pixel."
        return
    why_not = "needs one colour in all nine" if row.typical else "is off in this row"
    yield f"Typical prediction {why_not}."
    if row.table:
        colour = progressive.determined_colour(row, x)
        says = "predicts nothing" if colour is None else f"is {colour}, so nothing is coded"
        yield "Deterministic prediction looks at the top left four of those, and in this layer at:"
        siblings = Window(tuple(progressive.known_siblings(x, y)))
        yield from draw_pattern(siblings, pattern_at(row.layer, siblings, x, y))
        yield f"Entry {progressive.table_index(row, x)} of its table {says}."
        if colour is not None:
            return
    earlier = sum(progressive.predicted_colour(row, left) is None for left in range(x))
    context, _, _, lines = witness.seen[earlier]
    yield f"The context is {context:012b} ({context:#05x}): the phase, four of the nine, and these:"
    yield from draw_pattern(row.window, pattern_at(row.layer, row.window, x, y))
    yield from lines


def explain_decode_jbig2(
    data: bytes, index: int, x: int, y: int, version_of: VersionOf = at_page_speed
) -> Iterator[str]:
    """Explain one pixel of a JBIG2 file, region by region. `index` counts pages from 0."""
    layout = jbig2.read_layout(data, index)
    check_inside(Bitmap(layout.width, [0] * layout.height), x, y)
    colour = layout.colour
    yield f"The page starts as {COLOURS[colour]}."
    for number, (region, left, top, operator) in enumerate(layout.patches, 1):
        place = x - left, y - top
        if place[0] in range(region.width) and place[1] in range(region.height):
            rows = _WatchedRows(
                jbig.decode_row, version_of(jbig.decode_row, jbig2.decode_layout), [place]
            )
            bit = decode_region(region, decode_row=rows).pixel(*place)
            colour = jbig2.OPERATORS[operator](colour, bit) & 1
            yield f"Region {number} covers {region.width}x{region.height} from {left},{top}. In it:"
            yield from rows.story(*place)
            yield f"Its {COLOURS[bit]} is drawn with {operator}, which leaves {COLOURS[colour]}."
    yield _result(colour)


def explain_decision(
    coder: Encoder | Decoder, contexts: Graymap, bits: Bitmap | None, x: int, y: int
) -> Iterator[str]:
    """Explain one decision of a coder. An encoder comes with the `bits` to code."""
    index = y * contexts.width + x
    witness = Witness(coder, [index])
    if bits is None:
        decode_decisions(cast(Decoder, witness), contexts.rows)
    else:
        encode_decisions(cast(Encoder, witness), contexts.rows, bits)
    context, bit, _, lines = witness.seen[index]
    yield from [f"Decision {index} has the context {context}.", *lines, _result(bit)]
