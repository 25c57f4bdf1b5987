"""A decoder of the fax codes: Group 3 (ITU-T T.4) and Group 4 (ITU-T T.6).

libtiff and PDFium make up the pixels that are missing from a damaged fax, and do not tell their
caller. Here `decode` refuses such data, and `receive` mends it and counts the lines.

A row starts white, and is known by its changes: the places where the colour differs from that to
the left. It is coded either as run lengths, or by its changes' distances from those above.
"""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache
from itertools import cycle

from reference.errors import InputError, require
from reference.image import Bitmap, check_size, pack_row

DAMAGED = "the fax data is corrupt or cut short; get a sound copy"

# T.4's tables 2 and 3: the codes for runs of 0 to 63 pixels, and then for 64, 128, ... 2560.
_WHITE_RUNS = """
00110101 000111 0111 1000 1011 1100 1110 1111 10011 10100 00111 01000 001000 000011 110100 110101
101010 101011 0100111 0001100 0001000 0010111 0000011 0000100 0101000 0101011 0010011 0100100
0011000 00000010 00000011 00011010 00011011 00010010 00010011 00010100 00010101 00010110 00010111
00101000 00101001 00101010 00101011 00101100 00101101 00000100 00000101 00001010 00001011 01010010
01010011 01010100 01010101 00100100 00100101 01011000 01011001 01011010 01011011 01001010 01001011
00110010 00110011 00110100
11011 10010 010111 0110111 00110110 00110111 01100100 01100101 01101000 01100111 011001100 011001101
011010010 011010011 011010100 011010101 011010110 011010111 011011000 011011001 011011010 011011011
010011000 010011001 010011010 011000 010011011
"""
_BLACK_RUNS = """
0000110111 010 11 10 011 0011 0010 00011 000101 000100 0000100 0000101 0000111 00000100 00000111
000011000 0000010111 0000011000 0000001000 00001100111 00001101000 00001101100 00000110111
00000101000 00000010111 00000011000 000011001010 000011001011 000011001100 000011001101 000001101000
000001101001 000001101010 000001101011 000011010010 000011010011 000011010100 000011010101
000011010110 000011010111 000001101100 000001101101 000011011010 000011011011 000001010100
000001010101 000001010110 000001010111 000001100100 000001100101 000001010010 000001010011
000000100100 000000110111 000000111000 000000100111 000000101000 000001011000 000001011001
000000101011 000000101100 000001011010 000001100110 000001100111
0000001111 000011001000 000011001001 000001011011 000000110011 000000110100 000000110101
0000001101100 0000001101101 0000001001010 0000001001011 0000001001100 0000001001101 0000001110010
0000001110011 0000001110100 0000001110101 0000001110110 0000001110111 0000001010010 0000001010011
0000001010100 0000001010101 0000001011010 0000001011011 0000001100100 0000001100101
"""
_LONG_RUNS_OF_BOTH = """
00000001000 00000001100 00000001101 000000010010 000000010011 000000010100 000000010101
000000010110 000000010111 000000011100 000000011101 000000011110 000000011111
"""
_RUN_LENGTHS = [*range(64), *range(64, 2561, 64)]

# T.4's table 4. A vertical mode is the distance of a change from the one above, from -3 to 3.
_PASS, _HORIZONTAL = 4, 5
_MODES = {"0000010": -3, "000010": -2, "010": -1, "1": 0, "011": 1, "000011": 2, "0000011": 3}
_MODES |= {"0001": _PASS, "001": _HORIZONTAL}

_LONGEST_MODE, _LONGEST_RUN = 7, 13
_END_OF_LINE = re.compile("0{11,}+1")

_Table = dict[str, tuple[int, int]]


def decode(data: bytes, width: int, height: int, k: int = -1, byte_aligned: bool = False) -> Bitmap:
    """Decode fax data, with 1 for its black runs. Damage and an early end are refused.

    The options are PDF's. `k` is negative for Group 4, 0 for Group 3 in run lengths alone, and
    positive for Group 3 where a bit before each row says how it is coded.

    >>> print(decode(bytes([0b001_0111_1, 0b0_1_1_011_00]), width=6, height=2))
    ..###.
    ..####
    """
    check_size(width, height)
    rows = _rows_until_a_fault(data, width, height, k, alignment=8 if byte_aligned else 1)
    require(len(rows) == height, DAMAGED)
    return Bitmap(width, rows)


def receive(
    strips: Iterable[tuple[bytes, int]], width: int, k: int, alignments: Sequence[int]
) -> tuple[Bitmap, str]:
    """Decode a page as a fax machine does, and say which lines were made up, if any were.

    A bad line repeats the one above. Where the data ends or cannot be followed, the rest of the
    strip is white. A page that is mostly made up is refused.

    Each strip is its data and its number of rows. A row's code starts at a multiple of so many bits
    as one of the `alignments`.
    """
    rows, bad, lost = list[int](), 0, 0
    for data, height in strips:
        found = _best_reading(data, width, height, k, alignments)
        for row in found:
            rows.append((rows[-1] if rows else 0) if row is None else row)
        rows += [0] * (height - len(found))
        bad, lost = bad + found.count(None), lost + height - len(found)
    require(2 * (bad + lost) <= len(rows), DAMAGED)
    faults = {"bad, and replaced by the line above": bad, "missing, and left white": lost}
    return Bitmap(width, rows), "; ".join(
        f"{count} of {len(rows)} fax lines {'is' if count == 1 else 'are'} {fault}"
        for fault, count in faults.items()
        if count
    )


def _best_reading(
    data: bytes, width: int, height: int, k: int, alignments: Sequence[int]
) -> Sequence[int | None]:
    """As many good rows as can be found, with None for each bad one among them."""
    readings: list[Sequence[int | None]] = []
    for alignment in alignments:
        readings.append(rows := _rows_until_a_fault(data, width, height, k, alignment))
        if len(rows) == height:
            return rows
    if k >= 0:
        readings.insert(0, _rows_between_line_ends(data, width, height, k))
    return max(readings, key=lambda rows: len(rows) - rows.count(None))


def _rows_until_a_fault(data: bytes, width: int, height: int, k: int, alignment: int) -> list[int]:
    reader, changes, rows = _Reader(_bits(data), width), list[int](), list[int]()
    # The zeros that align a row, with those that start its code, can look like an end of line.
    has_line_ends = _END_OF_LINE.match(reader.bits) is not None
    were_ended = set[bool]()
    with suppress(InputError):
        while len(rows) < height:
            is_ended = has_line_ends and reader.skip_end_of_line()
            if rows:  # Among lines with ends, one without is the rest of a line that is too long.
                were_ended.add(is_ended)
                require(len(were_ended) == 1, DAMAGED)
            if not is_ended:
                reader.position += -reader.position % alignment
                reader.skip_end_of_line()
            changes = reader.row(changes, k)
            require(reader.position <= 8 * len(data), DAMAGED)
            rows.append(_pixels(changes, width))
    return rows


def _rows_between_line_ends(data: bytes, width: int, height: int, k: int) -> list[int | None]:
    """Decode each line of Group 3 on its own, so that a bad one spoils only those coded from it."""
    noise, *lines = _END_OF_LINE.split(_bits(data).rstrip("0"))
    lines = _without_spare_empty_lines(lines, height)
    if noise and len(lines) < height:  # It is no noise, but a first line without a mark before it.
        lines.insert(0, noise)
    rows, spare = list[int | None](), len(lines) - height
    changes: list[int] | None = []
    for line in lines[: 2 * height]:
        reader = _Reader(line, width)
        try:
            changes = reader.row(changes, k)
            require(reader.position >= len(line), DAMAGED)
            rows.append(_pixels(changes, width))
        except InputError:
            if changes is None and spare > 0:  # Noise looked like a line's end, and cut one in two.
                spare -= 1
            else:
                rows.append(changes := None)
    return rows[:height]


def _without_spare_empty_lines(lines: list[str], height: int) -> list[str]:
    """Drop the empty lines around a page. One inside it is a lost row, if there is room for it."""
    full = [number for number, line in enumerate(lines) if line not in ("", "1")]
    if full and full[-1] - full[0] < height:
        return lines[full[0] : full[-1] + 1]
    return [lines[number] for number in full]


def _bits(data: bytes) -> str:
    return f"{int.from_bytes(data):0{8 * len(data)}b}"


def _pixels(changes: list[int], width: int) -> int:
    runs = zip(cycle([b"\0", b"\1"]), [0, *changes], [*changes, width])
    return pack_row(b"".join([colour * (end - start) for colour, start, end in runs]))


class _Reader:
    def __init__(self, bits: str, width: int) -> None:
        self.bits, self.position, self.width = bits + "0" * 2 * _LONGEST_RUN, 0, width
        self.modes, self.runs = _tables()

    def row(self, above: list[int] | None, k: int) -> list[int]:
        """The changes of the next row. `above` is None if the row above is not known."""
        with suppress(KeyError):  # No code starts with these bits.
            if k == 0 or (k > 0 and self.bit()):
                return self.row_of_runs()
            if above is not None:
                return self.row_below(above)
        raise InputError(DAMAGED)

    def skip_end_of_line(self) -> bool:
        found = _END_OF_LINE.match(self.bits, self.position)
        if found:
            self.position = found.end()
        return found is not None

    def bit(self) -> bool:
        self.position += 1
        return self.bits.startswith("1", self.position - 1)

    def run(self, colour: int) -> int:
        """A run's length: any number of codes for multiples of 64, and then one for the rest."""
        total, length = 0, 64
        while length >= 64:
            length, size = self.runs[colour][
                self.bits[self.position : self.position + _LONGEST_RUN]
            ]
            self.position += size
            total += length
        return total

    def row_of_runs(self) -> list[int]:
        changes, x, colour = list[int](), 0, 0
        while x < self.width:
            x += self.run(colour)
            self.add_change(changes, x)
            colour ^= 1
        return changes

    def row_below(self, above: list[int]) -> list[int]:
        """A row that is coded against the one above. The names a0, a1, b1 and b2 are T.4's."""
        above = [*above, *[self.width] * 3]
        changes, a0, colour, index = list[int](), -1, 0, 0
        while a0 < self.width:
            # b1 is the first change in the row above that lies right of a0 and goes from a0's
            # colour to the other. The changes at even indices go from white to black. The search
            # can start one change before the previous b1.
            index = index - 1 if index else 0
            index += (index ^ colour) & 1
            while above[index] <= a0:
                index += 2
            mode, size = self.modes[self.bits[self.position : self.position + _LONGEST_MODE]]
            self.position += size
            if mode == _PASS:
                a0 = above[index + 1]  # b2
            elif mode == _HORIZONTAL:
                a1 = max(a0, 0) + self.run(colour)
                a0 = a1 + self.run(colour ^ 1)
                self.add_change(changes, a1)
                self.add_change(changes, a0)
            else:
                a1 = above[index] + mode
                if a1 < a0 or a1 < 0:
                    raise InputError(DAMAGED)
                self.add_change(changes, a1)
                a0, colour = a1, colour ^ 1
        return changes

    def add_change(self, changes: list[int], x: int) -> None:
        """Record a change at x, unless x is the row's end. Two changes in one place cancel."""
        if x >= self.width:
            require(x == self.width, DAMAGED)
        elif changes and changes[-1] == x:
            changes.pop()
        else:
            changes.append(x)


@cache
def _tables() -> tuple[_Table, list[_Table]]:
    """The table of modes, and the tables of white and of black runs."""
    codes = ((runs + _LONG_RUNS_OF_BOTH).split() for runs in (_WHITE_RUNS, _BLACK_RUNS))
    runs = [_table(dict(zip(each, _RUN_LENGTHS, strict=True)), _LONGEST_RUN) for each in codes]
    return _table(_MODES, _LONGEST_MODE), runs


def _table(meanings: dict[str, int], longest: int) -> _Table:
    """A table from any `longest` bits to the meaning and length of the code they start with."""
    return {
        (code + f"{rest:0{longest - len(code)}b}")[:longest]: (meaning, len(code))
        for code, meaning in meanings.items()
        for rest in range(2 ** (longest - len(code)))
    }
