"""Whether an output is the expected one, and where it first is not (docs/spec.md, 11.3)."""

from functools import cache
from itertools import zip_longest
from typing import NamedTuple

from reference.boolean.filtering import BooleanFilter
from reference.errors import InputError
from reference.formats.files import decode_text
from reference.formats.filter_file import parse_filter
from reference.formats.netpbm import read_netpbm, write_pbm, write_pgm
from reference.formats.pictures.difference import difference_png
from reference.image import Bitmap, Image, as_bitmap, as_graymap, crop, pack_row
from reference.tools.conformance.faults import Fault
from reference.tools.conformance.symptoms import (
    Symptom,
    describe_counts,
    describe_places,
    describe_values,
)

_PICTURE_SIDE = 640


class Difference(NamedTuple):
    """Where an output first differs from the expected one.

    finding  that, in words
    share    how many pixels or patterns are wrong, and of how many
    symptom  what the wrong parts have in common
    picture  a PNG that shows the wrong pixels
    corner   the place in the image where that picture starts
    """

    finding: str
    fault: Fault = Fault.WRONG_VALUES
    pixel: tuple[int, int] | None = None
    share: tuple[int, int] | None = None
    symptom: Symptom | None = None
    picture: bytes | None = None
    corner: tuple[int, int] = (0, 0)

    @property
    def message(self) -> str:
        """The finding, and how much is wrong."""
        return self.finding + (" ({} of {} are wrong)".format(*self.share) if self.share else "")


def first_difference(comparison: str, expected: bytes, actual: bytes) -> Difference | None:
    """Compare two output files in one of the ways of clause 11.3. None means that they agree."""
    try:
        if comparison.startswith("pixels"):
            return _in_pixels(expected, actual, tolerance=int(comparison == "pixels within 1"))
        if comparison == "filter":
            return filter_difference(expected, parse_filter(decode_text(actual)))
        return _in_words(expected, actual) if comparison == "words" else _in_bytes(expected, actual)
    except InputError as error:
        cause = str(error).partition(";")[0]  # The remedy is meant for the user of an input.
        return Difference(f"the output cannot be read: {cause}", Fault.UNREADABLE)


def canonical_form(comparison: str, suffix: str, output: bytes) -> bytes:
    r"""The one spelling of an output's content (clause 11.9). Raises InputError if it has none.

    >>> canonical_form("words", ".txt", b"01  7 0\r\n\r\n")
    b'01 7 0\n'
    """
    if comparison.startswith("pixels"):
        image = read_netpbm(output)
        return write_pbm(as_bitmap(image)) if suffix == ".pbm" else write_pgm(as_graymap(image))
    if comparison == "filter":
        found = parse_filter(decode_text(output))
        offsets = "".join(f" {dx} {dy}" for dx, dy in found.window)
        table = found.function.table.to_bytes((2**found.function.arity + 7) // 8, "little")
        return f"{'grey' if found.grey else 'bilevel'}{offsets}\n".encode() + table
    if comparison == "words":
        return "".join(" ".join(line.split()) + "\n" for line in _lines(output)).encode()
    return output


def wrong_pixels(want: Image, got: Image, tolerance: int = 0) -> Bitmap:
    """Ink where two images of one size differ by more than the tolerance."""
    if isinstance(want, Bitmap) and isinstance(got, Bitmap):
        return want ^ got

    @cache
    def wrong(row: bytes, other: bytes) -> int:
        if row == other:
            return 0
        return pack_row(bytes([abs(a - b) > tolerance for a, b in zip(row, other)]))

    return Bitmap(want.width, list(map(wrong, as_graymap(want).rows, as_graymap(got).rows)))


def first_ink(page: Bitmap) -> tuple[int, int] | None:
    """The place of the first black pixel in raster order, if there is one."""
    return next(
        ((page.width - row.bit_length(), y) for y, row in enumerate(page.rows) if row), None
    )


def _in_pixels(expected: bytes, actual: bytes, tolerance: int) -> Difference | None:
    want, got = read_netpbm(expected), read_netpbm(actual)
    if (want.width, want.height) != (got.width, got.height):
        finding = f"the size is {got.width}x{got.height}, not {want.width}x{want.height}"
        return Difference(finding, Fault.WRONG_SHAPE)
    wrong = wrong_pixels(want, got, tolerance)
    if not (pixel := first_ink(wrong)):
        return None
    a, b = (as_graymap(crop(image, *pixel, 1, 1)).pixel(0, 0) for image in (want, got))
    names = {0: "ink", 255: "paper"} if isinstance(want, Bitmap) and not tolerance else {}
    left, top = (
        max(0, min(at - _PICTURE_SIDE // 2, side - _PICTURE_SIDE))
        for at, side in zip(pixel, (want.width, want.height))
    )
    before, after = (crop(image, left, top, _PICTURE_SIDE, _PICTURE_SIDE) for image in (want, got))
    zoom = min(16, _PICTURE_SIDE // max(before.width, before.height))
    return Difference(
        f"pixel {pixel[0]},{pixel[1]} is {names.get(b, b)}, not {names.get(a, a)}",
        Fault.WRONG_VALUES,
        pixel,
        (wrong.ink(), want.width * want.height),
        describe_values(want, got, wrong) or describe_places(wrong),
        difference_png(before, after, zoom, tolerance),
        (left, top),
    )


def filter_difference(expected: bytes, got: BooleanFilter) -> Difference | None:
    """Compare a filter with the one in the expected file, by kind, window and function."""
    want = parse_filter(decode_text(expected))
    if want.grey != got.grey:
        kind = "grey" if want.grey else "bilevel"
        return Difference(f"the filter should be for {kind} images", Fault.WRONG_SHAPE)
    if want.window != got.window:
        finding = f"the window is {got.window.offsets}, not {want.window.offsets}"
        return Difference(finding, Fault.WRONG_SHAPE)
    if not (wrong := want.function ^ got.function):
        return None
    b = next(wrong.on_set())
    finding = f"f({b:0{wrong.arity}b}) is {got.function(b)}, not {want.function(b)}"
    return Difference(finding, share=(len(wrong), 2**wrong.arity))


def _lines(data: bytes) -> list[str]:
    return decode_text(data).rstrip().split("\n")


def _in_words(expected: bytes, actual: bytes) -> Difference | None:
    want, got = _lines(expected), _lines(actual)
    for number, (a, b) in enumerate(zip_longest(want, got, fillvalue=""), start=1):
        if a != b and a.split() != b.split():
            message = f"line {number} is {b[:70]!r}, not {a[:70]!r}"
            return Difference(message, symptom=describe_counts(want, got))
    return None


def _in_bytes(expected: bytes, actual: bytes) -> Difference | None:
    for index, pair in enumerate(zip_longest(expected, actual)):
        if pair[0] != pair[1]:
            a, b = ("the end" if byte is None else f"0x{byte:02X}" for byte in pair)
            lengths = f"{len(actual)} bytes written, {len(expected)} expected"
            return Difference(f"byte {index} is {b}, not {a} ({lengths})")
    return None
