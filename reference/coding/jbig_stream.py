"""The layout of a JBIG file (ITU-T T.82): a header, then stripes and marker segments.

A marker is the byte 0xFF and a code. So that coded data cannot look like one, each 0xFF in it is
followed by a stuffed 0x00.
"""

import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field

from reference.coding.prediction_table import DEFAULT_TABLE
from reference.errors import InputError, require
from reference.image import Bitmap, check_size

# DL, D, P, a zero, XD, YD, L0, MX, MY, order, options
_HEADER = struct.Struct(">4B3I4B")
_HITOLO, _SEQ = 0x08, 0x04
_LRLTWO, _VLENGTH, _TPDON, _TPBON = 0x40, 0x20, 0x10, 0x08
_DPON, _DPPRIV, _DPLAST = 0x04, 0x02, 0x01

_SDNORM, _SDRST, _ABORT, _NEWLEN, _ATMOVE, _COMMENT = (bytes([0xFF, code]) for code in range(2, 8))
_MARKER = re.compile(rb"\xff[^\0]")
_TRUNCATED = "the JBIG file is cut short or ends in stray bytes; get a sound copy"
_BAD_ROW = "ATMOVE names a row out of order or outside its stripe"
_CONTINUATION = "this JBIG file only continues an earlier one; get a copy that holds the whole page"


@dataclass
class Stripe:
    """The coded data of some rows, without stuffing.

    `moves` maps a row of the stripe to the adaptive pixel's (tx, ty) from that row on.
    With `reset`, the next stripe starts as if it were the top of the image.
    `rows` are the rows of its layer that it codes. A reader works them out.
    """

    code: bytes
    moves: dict[int, tuple[int, int]] = field(default_factory=dict)
    reset: bool = False
    rows: range = field(default=range(0), compare=False)


@dataclass
class Stream:
    """All that a one-plane file says. `height` is the final one.

    `stripes` are those of the lowest layer, which in a sequential file is the page. The fields
    after it are for the layers that a progressive file adds.
    """

    width: int
    height: int
    stripe_rows: int
    two_line: bool
    typical_prediction: bool
    stripes: list[Stripe] = field(default_factory=list)
    higher_layers: list[list[Stripe]] = field(default_factory=list)
    typical_prediction_in_layers: bool = False
    prediction_table: bytes | None = None

    def blank_layer(self, number: int) -> Bitmap:
        """White paper of a layer's size. The lowest layer is number 0."""
        times = len(self.higher_layers) - number
        return Bitmap(halved(self.width, times), [0] * halved(self.height, times))


def split_at_resets(stripes: list[Stripe]) -> list[list[Stripe]]:
    """The stripes in runs. A run ends with a reset, or with the last stripe."""
    runs: list[list[Stripe]] = [[]]
    for stripe in stripes:
        runs[-1].append(stripe)
        if stripe.reset:
            runs.append([])
    return [run for run in runs if run]


def halved(length: int, times: int) -> int:
    """A side of the layer that lies `times` below the page: the halves are rounded up."""
    return -(-length >> times)


def write_stream(stream: Stream) -> bytes:
    """The file for a sequential stream whose stripes neither move the adaptive pixel nor reset."""
    options = _LRLTWO * stream.two_line | _TPBON * stream.typical_prediction
    sizes = stream.width, stream.height, stream.stripe_rows
    stripes = (stripe.code.replace(b"\xff", b"\xff\0") + _SDNORM for stripe in stream.stripes)
    return _HEADER.pack(0, 0, 1, 0, *sizes, 0, 0, 0, options) + b"".join(stripes)


def looks_like_jbig(data: bytes) -> bool:
    """JBIG has no signature, but its first bytes are constrained."""
    return len(data) >= 4 and data[0] <= data[1] < 32 and data[2] > 0 and data[3] == 0


def read_stream(data: bytes) -> Stream:
    """Take a file apart. Anything corrupt, cut short or multi-plane is refused."""
    require(looks_like_jbig(data), "this is not a JBIG file; `inkspec convert` reads other images")
    reader = _Reader(data)
    before_padding = len(data.rstrip(b"\0"))
    while reader.position < before_padding:
        reader.read_segment()
    return reader.finish()


def _require_sound(condition: bool, fault: str) -> None:
    require(condition, f"the JBIG file is corrupt ({fault}); get a sound copy")


class _Reader:
    """Reads the header on creation, then one stripe or marker segment at a time."""

    def __init__(self, data: bytes) -> None:
        self.data, self.position = data, 0
        fields = _HEADER.unpack(self.take(_HEADER.size))
        first, layers, planes, _, width, height, rows, self.max_tx, self.max_ty, order, options = (
            fields
        )
        require(
            planes == 1,
            f"this is multi-plane JBIG ({planes} planes); unpack it with `jbgtopbm IN out.pgm`",
        )
        require(first == 0, _CONTINUATION)
        _require_sound(rows > 0, "a stripe has no rows")
        _require_sound(self.max_tx < 128 and order < 16 and options < 128, "reserved bits are set")
        _require_sound(order & 7 not in (1, 7), "the order byte is not allowed")
        self.may_shrink = bool(options & _VLENGTH)
        check_size(width, 1 if self.may_shrink else height)
        self.stream = Stream(width, height, rows, bool(options & _LRLTWO), bool(options & _TPBON))
        self.stream.typical_prediction_in_layers = bool(options & _TPDON)
        self.top_layer, self.order = layers, order
        self.stream.prediction_table = self.read_table(options)
        self.stripes: list[Stripe] = []
        self.moves: dict[int, tuple[int, int]] = {}
        self.shrank = False

    def take(self, count: int) -> bytes:
        self.position += count
        require(self.position <= len(self.data), _TRUNCATED)
        return self.data[self.position - count : self.position]

    def read_table(self, options: int) -> bytes | None:
        """Only higher layers use the table, but a sequential file may carry one too."""
        if not options & _DPON:
            return None
        if options & _DPPRIV and not options & _DPLAST:
            return self.take(len(DEFAULT_TABLE))
        require(not (options & _DPPRIV and self.top_layer), _CONTINUATION)
        return DEFAULT_TABLE

    def read_segment(self) -> None:
        found = _MARKER.search(self.data, self.position)
        if found is None:
            raise InputError(_TRUNCATED)
        code, marker = self.take(found.start() - self.position), self.take(2)
        require(marker != _ABORT, "the JBIG file was aborted by its writer; get a complete copy")
        if marker in (_SDNORM, _SDRST):
            unstuffed = code.replace(b"\xff\0", b"\xff")
            self.stripes.append(Stripe(unstuffed, self.moves, reset=marker == _SDRST))
            self.moves = {}
            return
        _require_sound(not code, f"marker {marker.hex()} inside a stripe")
        if marker == _ATMOVE:
            self.move_adaptive_pixel(*struct.unpack(">IbB", self.take(6)))
        elif marker == _NEWLEN:
            self.set_height(int.from_bytes(self.take(4)))
        else:
            _require_sound(marker == _COMMENT, f"unknown marker {marker.hex()}")
            self.take(int.from_bytes(self.take(4)))

    def move_adaptive_pixel(self, row: int, tx: int, ty: int) -> None:
        in_order = next(reversed(self.moves), 0) <= row < self.stream.stripe_rows << self.top_layer
        _require_sound(in_order, _BAD_ROW)
        already_coded = ty > 0 or tx >= 0
        in_range = abs(tx) <= self.max_tx and ty <= self.max_ty
        _require_sound(already_coded and in_range, "ATMOVE is out of range")
        self.moves[row] = tx, ty

    def set_height(self, height: int) -> None:
        _require_sound(self.may_shrink, "NEWLEN without the option VLENGTH")
        _require_sound(height <= self.stream.height, "NEWLEN makes the image taller")
        self.stream.height, self.shrank = height, True

    def finish(self) -> Stream:
        """A sequential writer that learns the height late may close with one empty stripe."""
        stream, layers = self.stream, self.top_layer + 1
        check_size(stream.width, stream.height)
        each = -(-halved(stream.height, self.top_layer) // stream.stripe_rows)
        require(len(self.stripes) >= layers * each, _TRUNCATED)
        spare = [stripe.code for stripe in self.stripes[layers * each :]]
        may_close = self.shrank and layers == 1
        _require_sound(not spare or (may_close and spare == [b""]), "stripes after the last row")
        stream.stripes, *stream.higher_layers = (self.layer(d, each) for d in range(layers))
        return stream

    def layer(self, number: int, count: int) -> list[Stripe]:
        """The `count` stripes of a layer, from wherever the order byte put them."""
        place = self.top_layer - number if self.order & _HITOLO else number
        if self.order & _SEQ:
            stripes = self.stripes[place :: self.top_layer + 1][:count]
        else:
            stripes = self.stripes[place * count : (place + 1) * count]
        rows = self.stream.stripe_rows << number
        height = halved(self.stream.height, self.top_layer - number)
        for top, stripe in zip(range(0, height, rows), stripes):
            _require_sound(max(stripe.moves, default=0) < rows, _BAD_ROW)
            stripe.rows = range(top, min(top + rows, height))
        return stripes


# What follows is kept for programs that use an earlier release.


def between_resets(stripes: list[Stripe], layer: Bitmap) -> Iterator[tuple[list[Stripe], Bitmap]]:
    """Each run of stripes between resets, and a blank sheet on which to decode it.

    The sheet is blank because nothing of the rows above is known after a reset. When the caller
    has decoded a run, its rows move from the sheet to `layer`.
    """
    sheet = layer.copy()
    for run in split_at_resets(stripes):
        yield run, sheet
        for y in range(run[0].rows.start, run[-1].rows.stop):
            layer.rows[y], sheet.rows[y] = sheet.rows[y], 0
