"""What the wrong pixels or counts of an output have in common. That often names the mistake."""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import compress, groupby, pairwise
from operator import or_
from typing import NamedTuple

from reference.image import WHITE, Bitmap, Image, as_graymap, pack_row, unpack_row


class Symptom(NamedTuple):
    """An observation. Two of one `kind` differ only in their numbers, and may share a cause."""

    kind: str
    text: str


_INVERTED = Symptom(
    "inverted", "the image is inverted; ink is 1 in a PBM or a Bitmap, but 0 or False in an array"
)
_FEW_RUNS = 3
_MANY = 16
_EDGE = 64
_HALOS = 1, 2, 3, 4, 8, 16, 40
_TILES = [2**power for power in range(12, 3, -1)]


def describe_values(want: Image, got: Image, wrong: Bitmap) -> Symptom | None:
    """Say so if an image is inverted, or if most of its pixels are off by one and the same amount.

    `wrong` has ink at each wrong pixel.
    """
    pixels = want.width * want.height
    if isinstance(want, Bitmap) and isinstance(got, Bitmap):
        lost = sum((a & b).bit_count() for a, b in zip(want.rows, wrong.rows))
        shares = (lost, want.ink()), (wrong.ink() - lost, pixels - want.ink())
        return _INVERTED if all(part >= 0.9 * whole for part, whole in shares) else None
    if 2 * wrong.ink() < pixels:
        return None
    rows = set(zip(as_graymap(want).rows, as_graymap(got).rows))
    pairs = {pair for a, b in rows for pair in zip(a, b)}
    if all(a + b == WHITE for a, b in pairs):
        return _INVERTED
    if len(steps := {b - a for a, b in pairs} - {0}) == 1:
        way = "light" if max(steps) > 0 else "dark"
        return Symptom(f"too {way}", f"most pixels are {abs(max(steps))} too {way}")
    return None


def describe_places(wrong: Bitmap) -> Symptom | None:
    """Say where the wrong pixels lie. `wrong` has ink at each of them.

    >>> describe_places(Bitmap(2000, [0b11 << 975] * 9)).text
    'all in columns 1023 and 1024'
    >>> describe_places(Bitmap(900, [0b1111111] * 9)).text
    'only in the last 7 columns'
    >>> describe_places(Bitmap(8, [0] * 512 + [255] * 300)).text
    'from row 512 on'
    """
    if wrong.ink() < 2:
        return None
    columns = list(compress(range(wrong.width), unpack_row(reduce(or_, wrong.rows), wrong.width)))
    rows = list(compress(range(wrong.height), wrong.rows))
    along = _along("column", columns, wrong.width), _along("row", rows, wrong.height)
    if found := [symptom for symptom in along if symptom]:
        return Symptom("; ".join(s.kind for s in found), "; ".join(s.text for s in found))
    spread = f"spread over columns {_span(columns)}, and rows {_span(rows)}"
    return _near_edges(wrong) or Symptom("spread", spread)


def _along(noun: str, lines: list[int], size: int) -> Symptom | None:
    """What the columns, or the rows, that hold a wrong pixel have in common."""
    first, last, few = lines[0], lines[-1], 4 * len(lines) <= size
    for end, count in ("last", size - first), ("first", last + 1):
        if count <= min(_EDGE, size // 4, 2 * len(lines)):
            text = f"only in the {end} {f'{count} {noun}s' if count > 1 else noun}"
            return Symptom(f"{end} {noun}s", text)
    runs = [
        [line for _, line in run] for _, run in groupby(enumerate(lines), lambda p: p[1] - p[0])
    ]
    if few and len(runs) <= _FEW_RUNS and last < size - 1:
        text = f"all in {noun}{'s' * (len(lines) > 1)} {', '.join(map(_span, runs))}"
        return Symptom(f"few {noun}s", text)
    if few and (seams := _seams(lines, size)):
        text = f"all within {seams[1]} of a seam every {seams[0]} {noun}s"
        return Symptom(f"{noun} seams", text)
    if len(lines) < _MANY:
        return None
    widest_gap = max((b[0] - a[-1] for a, b in pairwise(runs)), default=1)
    clear = max(size // 16, 4 * widest_gap)  # More than chance would leave without a wrong pixel.
    if first > clear and size - last <= clear:
        return Symptom(f"later {noun}s", f"from {noun} {first} on")
    if size - last > clear >= first:
        return Symptom(f"earlier {noun}s", f"up to {noun} {last}")
    return None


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


def _near_edges(wrong: Bitmap) -> Symptom | None:
    """Say so if all wrong pixels lie along the image's border, or the edges of square tiles."""
    for kind, name, across, down, halo in _grids(wrong):
        near = pack_row(bytes(_is_near(x, across, halo) for x in range(wrong.width)))
        if not any(r & ~near for y, r in enumerate(wrong.rows) if not _is_near(y, down, halo)):
            return Symptom(kind, f"all within {halo} of {name}")
    return None


def _grids(wrong: Bitmap) -> Iterator[tuple[str, str, int, int, int]]:
    for halo in _HALOS:
        if 8 * halo > min(wrong.width, wrong.height):
            return
        yield "border", "the border", wrong.width, wrong.height, halo
        for side in _TILES:
            if 8 * halo <= side < max(wrong.width, wrong.height) and wrong.ink() >= _MANY:
                yield "tiles", f"the edges of {side}x{side} tiles", side, side, halo


def describe_counts(want: list[str], got: list[str]) -> Symptom | None:
    """Say how the counts of two tables differ, given their lines. For other text, say nothing.

    >>> describe_counts(["0 70000 1"], ["0 4464 1"]).text
    'every wrong count is right modulo 2^16'
    """
    right, given = _counts(want), _counts(got)
    pairs = [(n, given.get(key, 0)) for key, n in right.items() if n != given.get(key, 0)]
    if not (pairs and given):
        return None
    if len(given) != len(right):
        text = f"the table has {len(given) // 2} patterns, not {len(right) // 2}"
        return Symptom("patterns", text)
    for bits in 32, 16:
        if all((a - b) % 2**bits == 0 for a, b in pairs):
            return Symptom("overflow", f"every wrong count is right modulo 2^{bits}")
    if len(stops := {b for _, b in pairs}) == 1 and min(pairs)[0] > min(stops) >= 255:
        return Symptom("ceiling", f"counts stop at {min(stops)}")
    total, wanted = sum(given.values()), sum(right.values())
    text = f"{len(pairs)} counts are wrong, and the total is"
    if total == wanted:
        return Symptom("misplaced", f"{text} right")
    return Symptom("miscounted", f"{text} off by {total - wanted:+}")


def _counts(lines: list[str]) -> dict[tuple[str, int], int]:
    try:
        rows = [(pattern, int(zeros), int(ones)) for pattern, zeros, ones in map(str.split, lines)]
    except ValueError:
        return {}
    return {(row[0], colour): n for row in rows for colour, n in enumerate(row[1:])}
