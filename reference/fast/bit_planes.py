"""Twin of `filtering.filter_bilevel`: a band of the page as one integer.

Shifted by an offset, that integer holds one variable for every pixel of the band. The function is
then evaluated for all of them at once, as a decision diagram: f = f0 where x_i is 0, else f1.
"""

from collections.abc import Iterable, Sequence

from reference.boolean.function import MAX_LISTED_VARIABLES, BooleanFunction
from reference.fast.repeats import reach_of
from reference.image import Bitmap
from reference.internal.sliding import pattern_rows
from reference.progress import Progress, reporting, silent
from reference.window import Window

_BAND_ROWS = 128

_Node = tuple[int, int, int]
"""(variable, node where it is 0, node where it is 1). Nodes 0 and 1 are the constants."""


def filter_bilevel(
    function: BooleanFunction, window: Window, page: Bitmap, progress: Progress = silent
) -> Bitmap:
    """Filter a bilevel page, a band of rows at a time."""
    if function.arity > MAX_LISTED_VARIABLES:  # The diagram would cost more than looking up.
        return _looked_up(function, reporting(pattern_rows(page, window), progress))
    nodes, root = _decision_diagram(function)
    reach_x, reach_y = reach_of(window)
    stride = (page.width + reach_x + 7) // 8  # In bytes, with a white gap between the rows.
    margin, row_mask = [0] * reach_y, (1 << page.width) - 1
    rows = margin + page.rows + margin
    result: list[int] = []
    for top in range(0, page.height, _BAND_ROWS):
        band_rows = rows[top : top + _BAND_ROWS + 2 * reach_y]
        data = b"".join([row.to_bytes(stride) for row in band_rows])
        band, everywhere = int.from_bytes(data), (1 << 8 * len(data)) - 1
        shifts = [8 * stride * dy + dx for dx, dy in window]
        planes = [band << shift if shift > 0 else band >> -shift for shift in shifts]
        data = (_evaluate(nodes, planes, everywhere)[root] & everywhere).to_bytes(len(data))
        starts = reporting(range(reach_y * stride, len(data) - reach_y * stride, stride), progress)
        result += [int.from_bytes(data[start : start + stride]) & row_mask for start in starts]
    return Bitmap(page.width, result)


def _looked_up(function: BooleanFunction, rows: Iterable[Sequence[int]]) -> Bitmap:
    table = function.table.to_bytes(2**function.arity // 8, "little")
    return Bitmap.from_pixels([table[b >> 3] >> (b & 7) & 1 for b in patterns] for patterns in rows)


def _decision_diagram(function: BooleanFunction) -> tuple[list[_Node], int]:
    """The nodes, numbered from 2 with children first, and the root. Equal nodes are shared."""
    numbers: dict[_Node, int] = {}
    layer = [function(pattern) for pattern in range(2**function.arity)]
    for index in reversed(range(function.arity)):
        layer = [
            off if off == on else numbers.setdefault((index, off, on), len(numbers) + 2)
            for off, on in zip(layer[::2], layer[1::2])
        ]
    return list(numbers), layer[0]


def _evaluate(nodes: list[_Node], planes: list[int], everywhere: int) -> list[int]:
    values = [0, everywhere]
    for index, off, on in nodes:
        if off == 0:
            values.append(planes[index] & values[on])
        elif on == 1:
            values.append(planes[index] | values[off])
        else:
            values.append(values[off] ^ (planes[index] & (values[off] ^ values[on])))
    return values
