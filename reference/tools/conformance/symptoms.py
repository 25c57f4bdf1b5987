"""What the wrong pixels or counts of an output have in common. That often names the mistake."""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import compress, groupby, pairwise
from operator import or_

from reference.image import WHITE, Bitmap, Image, as_graymap, pack_row, unpack_row

_INVERTED = "the image is inverted; ink is 1 in a PBM or a Bitmap, but 0 or False in an array"
_FEW_RUNS = 3
_MANY = 16
_EDGE = 64
_HALOS = 1, 2, 3, 4, 8, 16, 40
_TILES = [2**power for power in range(12, 3, -1)]


def describe_values(want: Image, got: Image, wrong: Bitmap) -> str:
    """Say so if an image is inverted, or if most of its pixels are off by one and the same amount.

    `wrong` has ink at each wrong pixel.
    """
    pixels = want.width * want.height
    if isinstance(want, Bitmap) and isinstance(got, Bitmap):
        lost = sum((a & b).bit_count() for a, b in zip(want.rows, wrong.rows))
        shares = (lost, want.ink()), (wrong.ink() - lost, pixels - want.ink())
        return _INVERTED if all(part >= 0.9 * whole for part, whole in shares) else ""
    if 2 * wrong.ink() < pixels:
        return ""
    rows = set(zip(as_graymap(want).rows, as_graymap(got).rows))
    pairs = {pair for a, b in rows for pair in zip(a, b)}
    if all(a + b == WHITE for a, b in pairs):
        return _INVERTED
    if len(steps := {b - a for a, b in pairs} - {0}) == 1:
        return f"most pixels are {abs(max(steps))} too {'light' if max(steps) > 0 else 'dark'}"
    return ""


def describe_places(wrong: Bitmap) -> str:
    """Say where the wrong pixels lie. `wrong` has ink at each of them.

    >>> describe_places(Bitmap(2000, [0b11 << 975] * 9))
    'all in columns 1023 and 1024'
    >>> describe_places(Bitmap(900, [0b1111111] * 9))
    'only in the last 7 columns'
    >>> describe_places(Bitmap(8, [0] * 512 + [255] * 300))
    'from row 512 on'
    """
    if wrong.ink() < 2:
        return ""
    columns = list(compress(range(wrong.width), unpack_row(reduce(or_, wrong.rows), wrong.width)))
    rows = list(compress(range(wrong.height), wrong.rows))
    found = _along("column", columns, wrong.width), _along("row", rows, wrong.height)
    spread = f"spread over columns {_span(columns)}, and rows {_span(rows)}"
    return "; ".join(filter(None, found)) or _near_edges(wrong) or spread


def _along(noun: str, lines: list[int], size: int) -> str:
    """What the columns, or the rows, that hold a wrong pixel have in common."""
    first, last, few = lines[0], lines[-1], 4 * len(lines) <= size
    for end, count in ("last", size - first), ("first", last + 1):
        if count <= min(_EDGE, size // 4, 2 * len(lines)):
            return f"only in the {end} {f'{count} {noun}s' if count > 1 else noun}"
    runs = [
        [line for _, line in run] for _, run in groupby(enumerate(lines), lambda p: p[1] - p[0])
    ]
    if few and len(runs) <= _FEW_RUNS and last < size - 1:
        return f"all in {noun}{'s' * (len(lines) > 1)} {', '.join(map(_span, runs))}"
    if few and (seams := _seams(lines, size)):
        return f"all within {seams[1]} of a seam every {seams[0]} {noun}s"
    if len(lines) < _MANY:
        return ""
    widest_gap = max((b[0] - a[-1] for a, b in pairwise(runs)), default=1)
    clear = max(size // 16, 4 * widest_gap)  # More than chance would leave without a wrong pixel.
    if first > clear and size - last <= clear:
        return f"from {noun} {first} on"
    if size - last > clear >= first:
        return f"up to {noun} {last}"
    return ""


def _span(lines: Sequence[int]) -> str:
    first, last = lines[0], lines[-1]
    return str(first) if first == last else f"{first} {'and' if last == first + 1 else 'to'} {last}"


def _is_near(line: int, period: int, halo: int) -> bool:
    """Whether the line is within `halo` of a seam. One lies before each multiple of the period."""
    return (line + halo) % period < 2 * halo


def _seams(lines: list[int], size: int) -> tuple[int, int] | None:
    """The longest period, at the least distance, whose seams account for all these lines.

    So many seams must be hit that chance is unlikely to have done it.
    """
    for halo in _HALOS:
        for period in range(size // 2, 4 * halo - 1, -1):
            if all(_is_near(line, period, halo) for line in lines):
                hit = len({(line + halo) // period for line in lines})
                if size * (2 * halo / period) ** hit < 0.1:
                    return period, halo
    return None


def _near_edges(wrong: Bitmap) -> str:
    """Say so if all wrong pixels lie along the image's border, or the edges of square tiles."""
    for name, across, down, halo in _grids(wrong):
        near = pack_row(bytes(_is_near(x, across, halo) for x in range(wrong.width)))
        if not any(r & ~near for y, r in enumerate(wrong.rows) if not _is_near(y, down, halo)):
            return f"all within {halo} of {name}"
    return ""


def _grids(wrong: Bitmap) -> Iterator[tuple[str, int, int, int]]:
    for halo in _HALOS:
        if 8 * halo > min(wrong.width, wrong.height):
            return
        yield "the border", wrong.width, wrong.height, halo
        for side in _TILES:
            if 8 * halo <= side < max(wrong.width, wrong.height) and wrong.ink() >= _MANY:
                yield f"the edges of {side}x{side} tiles", side, side, halo


def describe_counts(want: list[str], got: list[str]) -> str:
    """Say how the counts of two tables differ, given their lines. For other text, say nothing.

    >>> describe_counts(["0 70000 1"], ["0 4464 1"])
    'every wrong count is right modulo 2^16'
    """
    right, given = _counts(want), _counts(got)
    pairs = [(n, given.get(key, 0)) for key, n in right.items() if n != given.get(key, 0)]
    if not (pairs and given):
        return ""
    if len(given) != len(right):
        return f"the table has {len(given) // 2} patterns, not {len(right) // 2}"
    for bits in 32, 16:
        if all((a - b) % 2**bits == 0 for a, b in pairs):
            return f"every wrong count is right modulo 2^{bits}"
    if len(stops := {b for _, b in pairs}) == 1 and min(pairs)[0] > min(stops) >= 255:
        return f"counts stop at {min(stops)}"
    total, wanted = sum(given.values()), sum(right.values())
    adds_up = "the total is right" if total == wanted else f"the total is off by {total - wanted:+}"
    return f"{len(pairs)} counts are wrong, and {adds_up}"


def _counts(lines: list[str]) -> dict[tuple[str, int], int]:
    try:
        rows = [(pattern, int(zeros), int(ones)) for pattern, zeros, ones in map(str.split, lines)]
    except ValueError:
        return {}
    return {(row[0], colour): n for row in rows for colour, n in enumerate(row[1:])}
