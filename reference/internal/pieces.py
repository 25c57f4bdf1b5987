"""The marks and the holes of a page, found and measured.

    mark      a piece of ink, whose pixels join at their sides or their corners
    hole      a piece of paper, whose pixels join at their sides, that does not reach the outside
    run       pixels of one colour, side by side in a row: bits `start` up to, but without, `end`
    outline   the sides of a piece's pixels that face the other colour

The page gets a frame of one pixel of paper, so that all the outside is one piece: the first.
"""

import re
from array import array
from collections.abc import Callable, Iterator
from itertools import compress
from typing import NamedTuple

from reference.image import Bitmap, as_bitmap

_RUN = re.compile("1+")


class Piece(NamedTuple):
    """A mark or a hole: the rightmost pixel of its top row, and its size."""

    x: int
    y: int
    pixels: int
    outline: int


class Pieces:
    """All the marks of a page, or all its holes, from the top down.

    >>> ring = Bitmap.from_picture("###. #.#. ###.")
    >>> [*Pieces(ring), *Pieces(ring, holes=True)]
    [Piece(x=2, y=0, pixels=8, outline=16), Piece(x=1, y=1, pixels=1, outline=4)]

    Each run takes the label of a run above it that it touches, or else a new label. Labels that
    meet are joined (union-find). The lowest, which is called their root, stands for the piece.
    """

    def __init__(self, page: Bitmap, holes: bool = False) -> None:
        page = as_bitmap(page)
        other_colour = (1 << page.width + 2) - 1 if holes else 0
        self._width = page.width
        self._rows = [row << 1 ^ other_colour for row in (0, *page.rows, 0)]
        # Arrays and not lists, since a dithered page has millions of runs.
        self._parents, self._x, self._y, self._pixels, self._outline = (
            array("i") for _ in range(5)
        )
        self._labels = [array("i", labels) for labels in self._label_runs(corners=not holes)]
        self._roots = array("i", self._add_up())[holes:]

    def __len__(self) -> int:
        return len(self._roots)

    def __iter__(self) -> Iterator[Piece]:
        for root in self._roots:
            yield Piece(self._x[root], self._y[root], self._pixels[root], self._outline[root])

    def drawn(self, is_wanted: Callable[[Piece], bool]) -> Bitmap:
        """A page with ink on the pixels of the wanted pieces."""
        wanted = bytearray(len(self._parents))
        for root, piece in zip(self._roots, self):
            wanted[root] = is_wanted(piece)
        rows = []
        for row, labels in zip(self._rows, self._labels):
            picks = [wanted[self._parents[label]] for label in labels]
            runs = compress(_RUN.finditer(_digits(row)), picks) if any(picks) else ()
            rows.append(sum((1 << run.end()) - (1 << run.start()) for run in runs) >> 1)
        return Bitmap(self._width, rows[1:-1])

    def boxes(self) -> list[tuple[int, int]]:
        """The width and the height of each piece.

        >>> Pieces(Bitmap.from_picture("#..#. .#.#. ...##")).boxes()
        [(2, 3), (2, 2)]
        """
        columns, bottoms = [0] * len(self._parents), [0] * len(self._parents)
        for y, (row, labels) in enumerate(zip(self._rows, self._labels)):
            for run, label in zip(_RUN.finditer(_digits(row)), labels):
                columns[self._parents[label]] |= (1 << run.end()) - (1 << run.start())
                bottoms[self._parents[label]] = y
        return [(columns[root].bit_count(), bottoms[root] - self._y[root]) for root in self._roots]

    def count_under(self, mask: Bitmap) -> int:
        """How many of the pieces have a pixel where the mask has ink."""
        found = {
            self._parents[label]
            for row, labels, covered in zip(self._rows[1:], self._labels[1:], mask.rows)
            if row & covered << 1
            for run, label in zip(_RUN.finditer(_digits(row)), labels)
            if covered << 1 & (1 << run.end()) - (1 << run.start())
        }
        return len(found.intersection(self._roots))

    def _label_runs(self, corners: bool) -> Iterator[list[int]]:
        """The labels of each row's runs. Each run's size is added to its label's."""
        pixels, outline, reach = self._pixels, self._outline, int(corners)
        past_the_row = self._width + 4
        starts, ends, labels, digits = [past_the_row], [past_the_row], list[int](), ""
        for y, row in enumerate(self._rows):
            starts_above, ends_above, labels_above, digits_above = starts, ends, labels, digits
            starts, ends, labels, digits, first = [], [], [], _digits(row), 0
            for run in _RUN.finditer(digits):
                start, end = run.span()
                while ends_above[first] + reach <= start:
                    first += 1
                if starts_above[first] < end + reach:
                    label = labels_above[first]
                    while starts_above[first + 1] < end + reach:
                        first += 1
                        label = self._join(label, labels_above[first])
                else:
                    label = self._new_label(self._width - start, y - 1)
                pixels[label] += end - start
                # A pixel with one of the piece above it hides two sides: its top, and that bottom.
                outline[label] += 2 + 2 * (end - start - digits_above.count("1", start, end))
                starts.append(start)
                ends.append(end)
                labels.append(label)
            starts.append(past_the_row)
            ends.append(past_the_row)
            yield labels

    def _new_label(self, x: int, y: int) -> int:
        label = len(self._parents)
        self._parents.append(label)
        self._x.append(x)
        self._y.append(y)
        self._pixels.append(0)
        self._outline.append(0)
        return label

    def _join(self, one: int, other: int) -> int:
        """Make two labels one piece, and return its root."""
        root, later = sorted((self._root(one), self._root(other)))
        self._parents[later] = root
        return root

    def _root(self, label: int) -> int:
        parents = self._parents
        while parents[label] != label:
            parents[label] = parents[parents[label]]
            label = parents[label]
        return label

    def _add_up(self) -> Iterator[int]:
        """Yield the roots. Every other label hands its size to its root, and points at it."""
        for label, parent in enumerate(self._parents):
            if parent == label:
                yield label
            else:
                root = self._parents[label] = self._parents[parent]
                self._pixels[root] += self._pixels[label]
                self._outline[root] += self._outline[label]


def _digits(row: int) -> str:
    """A row's pixels as 0 and 1, from its lowest bit up."""
    return f"{row:b}"[::-1]
