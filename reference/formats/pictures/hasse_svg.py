"""The Hasse diagram of a function as an SVG picture."""

from math import comb

from reference.boolean.function import BooleanFunction
from reference.boolean.hasse import complement_set, edges_up, minimal_terms
from reference.errors import require

MAX_DRAWN_VARIABLES = 5
_ACROSS, _DOWN, _MIN_WIDTH = 76, 72, 440
_ON, _COMPLEMENT, _OFF = "#111", "#f2c14e", "#fff"


def hasse_svg(function: BooleanFunction) -> str:
    """Draw a function's Hasse diagram as SVG.

    The on-set is black, with a ring on each minimal term. The complement set is amber.
    """
    arity = function.arity
    require(arity <= MAX_DRAWN_VARIABLES, "a diagram takes 1 to 5 pixels; write the sum to a .txt")
    width, height = max(_MIN_WIDTH, _ACROSS * comb(arity, arity // 2) + 20), _DOWN * arity + 110
    places = vertex_places(arity, width)
    parts = [f'<rect width="{width}" height="{height}" fill="#fff"/>']
    for pattern, (x, y) in places.items():
        for u, v in (places[above] for above in edges_up(pattern, arity)):
            parts.append(f'<line x1="{x}" y1="{y}" x2="{u}" y2="{v}" stroke="#999"/>')
    complement, minimal = complement_set(function), minimal_terms(function)
    for pattern, (x, y) in places.items():
        fill = _ON if function(pattern) else _COMPLEMENT if complement(pattern) else _OFF
        parts.append(_vertex(x, y, f"{pattern:0{arity}b}", fill, 56, pattern in minimal))
    legend = [
        ("on-set", _ON, False),
        ("minimal", _ON, True),
        ("complement", _COMPLEMENT, False),
        ("off", _OFF, False),
    ]
    for index, (label, fill, ring) in enumerate(legend):
        parts.append(_vertex(width // 2 + 104 * index - 156, height - 24, label, fill, 92, ring))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="monospace" font-size="13" '
        'text-anchor="middle">\n' + "\n".join(parts) + "\n</svg>\n"
    )


def vertex_places(arity: int, width: int) -> dict[int, tuple[int, int]]:
    """Where each pattern is drawn: a row for each number of ones, with all ones at the top."""
    places = {}
    for ones in range(arity + 1):
        rank = [b for b in reversed(range(2**arity)) if b.bit_count() == ones]
        for index, pattern in enumerate(rank):
            x = (width + _ACROSS * (2 * index + 1 - len(rank))) // 2
            places[pattern] = x, 30 + _DOWN * (arity - ones)
    return places


def _vertex(x: int, y: int, label: str, fill: str, width: int, ring: bool) -> str:
    outline = 'stroke="#d1342f" stroke-width="4"' if ring else 'stroke="#111"'
    return (
        f'<rect x="{x - width // 2}" y="{y - 13}" width="{width}" height="26" rx="13" '
        f'fill="{fill}" {outline}/>'
        f'<text x="{x}" y="{y + 4}" fill="{"#fff" if fill == _ON else "#111"}">{label}</text>'
    )
