"""The index's two figures with eight switches: the Hasse diagram, and the coder's interval."""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from math import log2

from reference.boolean import hasse
from reference.boolean.expression import sum_of_products
from reference.boolean.filtering import BooleanFilter
from reference.boolean.function import BooleanFunction
from reference.coding import counting
from reference.fast.engine import FAST
from reference.formats.pictures.hasse_svg import vertex_places
from reference.formats.pictures.markup import Markup
from reference.image import Graymap
from reference.tools.demos.elements import figure_html, part
from reference.window import Window

_SETTINGS = [f"{number:08b}" for number in range(256)]

_WIDTH, _HEIGHT = 228, 276
_CORNERS = dict(sorted(vertex_places(3, _WIDTH).items(), key=lambda item: item[1][::-1]))
"""The place of each pattern, in reading order, which is the order of the Tab key."""
_PAPERS_EXAMPLE = 0b001, 0b100, 0b101, 0b111
LEVELS = 200, 60, 130
"""The grey levels x1, x2 and x3 on which the figure tries each filter."""


def hasse_figure() -> Markup:
    """Every function of three pixels, as a signed sum of stack filters."""
    edges = "".join(
        "M{} {}L{} {}".format(*_CORNERS[pattern], *_CORNERS[above])
        for pattern in _CORNERS
        for above in hasse.edges_up(pattern, 3)
    )
    switches = (
        part(
            "corner-switch",
            pattern=f"{pattern:03b}",
            left=f"{x / _WIDTH:.1%}",
            top=f"{y / _HEIGHT:.1%}",
            checked="checked" * (pattern in _PAPERS_EXAMPLE),
        )
        for pattern, (x, y) in _CORNERS.items()
    )
    states = {}
    for key in _SETTINGS:
        table = sum(1 << pattern for pattern, digit in zip(_CORNERS, key) if digit == "1")
        states[key] = _signed_sum(BooleanFunction(3, table))
    first = "".join(str(int(pattern in _PAPERS_EXAMPLE)) for pattern in _CORNERS)
    return figure_html(part("hasse-controls", edges=edges, switches=switches), states, first)


def _signed_sum(function: BooleanFunction) -> Markup:
    terms, outputs, rest = [], [], function
    for sign, positive in hasse.decompose(function):
        symbol = "+" if sign > 0 else "−"
        formula, corners = sum_of_products(positive), _corners(rest)
        terms.append(part("term", sign=symbol, corners=corners, formula=formula))
        outputs.append(f"{symbol} {_output(positive)}")
        rest = hasse.complement_set(rest)
    return part(
        "signed-sum",
        formula=sum_of_products(function),
        terms=terms or part("no-terms"),
        levels=", ".join(map(str, LEVELS)),
        output=_output(function),
        sum=" ".join(outputs).removeprefix("+ ") or "0",
    )


def _corners(function: BooleanFunction) -> Iterator[Markup]:
    added = hasse.complement_set(function)
    for pattern, (x, y) in _CORNERS.items():
        kind = "on" if function(pattern) else "added" if added(pattern) else "off"
        yield part("corner", kind=kind, x=x, y=y, pattern=f"{pattern:03b}")


@cache
def _output(function: BooleanFunction) -> int:
    """What the function's grey filter makes of the `LEVELS`."""
    chosen = BooleanFilter(Window.rectangle(3, 1), function, grey=True)
    return FAST.apply(chosen, Graymap([LEVELS])).pixel(1, 0)


Interval = tuple[float, float]

_FIRST_BITS = "00010000"
_LEFT, _ACROSS, _STEP, _BAR = 70, 280, 32, 12


def coder_figure() -> Markup:
    """Every row of eight bits, through the counting coder with a single context."""
    switches = (
        part("bit-switch", number=number, checked="checked" * int(bit))
        for number, bit in enumerate(_FIRST_BITS, start=1)
    )
    states = {bits: _coded(bits) for bits in _SETTINGS}
    return figure_html(part("coder-controls", switches=switches), states, _FIRST_BITS)


def _coded(bits: str) -> Markup:
    encoder = counting.Encoder()
    intervals = [_interval(encoder)]
    for bit in bits:
        encoder.encode(0, int(bit))
        intervals.append(_interval(encoder))
    code = encoder.finish()
    value, (low, high) = int.from_bytes(code) / 256 ** len(code), intervals[-1]
    decoder = counting.Decoder(code)
    labels = [
        part("step", y=_STEP * row + _BAR, bit=bit, chance=f"{(d - c) / (b - a):.0%}")
        for row, (bit, ((a, b), (c, d))) in enumerate(zip(bits, pairwise(intervals)))
    ]
    return part(
        "coded",
        low=f"{low:.5f}",
        high=f"{high:.5f}",
        cost=f"{-log2(high - low):.1f}",
        code=" ".join(f"{byte:08b}" for byte in code) or part("no-code"),
        value=f"{value:.5f}",
        decoded=[decoder.decode(0) for _ in bits],
        to_scale=_ladder(intervals, [(0, 1)] * len(intervals), value, labels),
        magnified=_ladder(intervals, intervals, value, labels),
    )


def _interval(encoder: counting.Encoder) -> Interval:
    """The encoder's interval as a part of [0, 1). The bytes that are out are its first digits."""
    low = int.from_bytes(encoder.code) * counting.FULL + encoder.low
    whole = counting.FULL * 256 ** len(encoder.code)
    return low / whole, (low + encoder.size) / whole


def _ladder(
    intervals: list[Interval], spans: list[Interval], code: float, labels: list[Markup]
) -> Markup:
    """Draw each interval as a bar, with the next one marked in it. A row's width is its span."""

    def x(row: int, value: float) -> str:
        low, high = spans[row]
        return f"{_LEFT + _ACROSS * (value - low) / (high - low):.4g}"

    def bar(row: int, low: float, high: float) -> str:
        return f"M{x(row, low)} {_STEP * row}v{_BAR}H{x(row, high)}v-{_BAR}z"

    def funnel(row: int, low: float, high: float) -> str:
        top = f"M{x(row, low)} {_STEP * row + _BAR}H{x(row, high)}"
        return f"{top}L{x(row + 1, high)} {_STEP * (row + 1)}H{x(row + 1, low)}z"

    kept = [*intervals[1:], intervals[-1]]
    return part(
        "ladder",
        bars=(bar(row, *interval) for row, interval in enumerate(intervals)),
        kept=(bar(row, *interval) for row, interval in enumerate(kept)),
        funnels=(funnel(row, *interval) for row, interval in enumerate(intervals[1:])),
        code="L".join(f"{x(row, code)} {_STEP * row}v{_BAR}" for row in range(len(spans))),
        labels=labels,
        low=f"{spans[-1][0]:.5g}",
        high=f"{spans[-1][1]:.5g}",
    )
