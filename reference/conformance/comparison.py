"""Whether an output is the expected one, and where it first is not (docs/spec.md, 11.3)."""

from itertools import zip_longest
from typing import NamedTuple

from reference.errors import InputError
from reference.formats.difference import difference_png
from reference.formats.files import decode_text
from reference.formats.filter_file import parse_filter
from reference.formats.netpbm import read_netpbm
from reference.image import Bitmap, as_graymap

_PICTURE_SIDE = 640


class Difference(NamedTuple):
    message: str
    pixel: tuple[int, int] | None = None
    picture: bytes | None = None


def first_difference(comparison: str, expected: bytes, actual: bytes) -> Difference | None:
    try:
        if comparison.startswith("pixels"):
            return _in_pixels(expected, actual, tolerance=int(comparison == "pixels within 1"))
        return {"filter": _in_filter, "words": _in_words, "bytes": _in_bytes}[comparison](
            expected, actual
        )
    except InputError as error:
        return Difference(f"the output cannot be read: {str(error).partition(';')[0]}")


def _in_pixels(expected: bytes, actual: bytes, tolerance: int) -> Difference | None:
    want, got = read_netpbm(expected), read_netpbm(actual)
    if (want.width, want.height) != (got.width, got.height):
        return Difference(f"the size is {got.width}x{got.height}, not {want.width}x{want.height}")
    wrong = [
        (x, y, a, b)
        for y, rows in enumerate(zip(as_graymap(want).rows, as_graymap(got).rows))
        for x, (a, b) in enumerate(zip(*rows))
        if abs(a - b) > tolerance
    ]
    if not wrong:
        return None
    x, y, a, b = wrong[0]
    names = {0: "ink", 255: "paper"} if isinstance(want, Bitmap) and not tolerance else {}
    zoom = max(1, min(16, _PICTURE_SIDE // max(want.width, want.height)))
    return Difference(
        f"pixel {x},{y} is {names.get(b, b)}, not {names.get(a, a)} "
        f"({len(wrong)} of {want.width * want.height} are wrong)",
        (x, y),
        difference_png(want, got, zoom, tolerance),
    )


def _in_filter(expected: bytes, actual: bytes) -> Difference | None:
    want, got = parse_filter(decode_text(expected)), parse_filter(decode_text(actual))
    if want.grey != got.grey:
        return Difference(f"the filter should be for {'grey' if want.grey else 'bilevel'} images")
    if want.window != got.window:
        return Difference(f"the window is {got.window.offsets}, not {want.window.offsets}")
    if not (wrong := want.function ^ got.function):
        return None
    b = next(wrong.on_set())
    return Difference(
        f"f({b:0{wrong.arity}b}) is {got.function(b)}, not {want.function(b)} "
        f"({len(wrong)} of {2**wrong.arity} are wrong)"
    )


def _in_words(expected: bytes, actual: bytes) -> Difference | None:
    want, got = (decode_text(data).rstrip().split("\n") for data in (expected, actual))
    for number, (a, b) in enumerate(zip_longest(want, got, fillvalue=""), start=1):
        if a.split() != b.split():
            return Difference(f"line {number} is {b[:70]!r}, not {a[:70]!r}")
    return None


def _in_bytes(expected: bytes, actual: bytes) -> Difference | None:
    for index, pair in enumerate(zip_longest(expected, actual)):
        if pair[0] != pair[1]:
            a, b = ("the end" if byte is None else f"0x{byte:02X}" for byte in pair)
            lengths = f"{len(actual)} bytes written, {len(expected)} expected"
            return Difference(f"byte {index} is {b}, not {a} ({lengths})")
    return None
