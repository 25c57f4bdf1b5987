"""Decompressing the streams of a PDF, within a limit, and noticing damage."""

import zlib
from itertools import chain, repeat
from typing import NamedTuple

import pikepdf
from pikepdf import Dictionary, Name, Object

from reference.coding import jbig2_segments
from reference.errors import InputError
from reference.formats.flate import inflated_parts
from reference.formats.pdf.objects import has_faults, listed, spelt

FLATE, LZW, RUN_LENGTH = "/FlateDecode", "/LZWDecode", "/RunLengthDecode"
FAX, JBIG2, JPEG = "/CCITTFaxDecode", "/JBIG2Decode", "/DCTDecode"
SIMPLE_FILTERS = FLATE, LZW, RUN_LENGTH, "/ASCII85Decode", "/ASCIIHexDecode"
"""The filters that work on bytes. The others are codecs, which work on pixels."""
_SHORT_NAMES = dict(zip(["/Fl", "/LZW", "/RL", "/A85", "/AHx"], SIMPLE_FILTERS))
_SHORT_NAMES |= {"/CCF": FAX, "/DCT": JPEG}
_OPTIONS = """/Predictor /Colors /BitsPerComponent /Columns /EarlyChange
/K /Rows /EncodedByteAlign /BlackIs1"""

TOO_LONG = "it holds much more data than its size needs"

Options = dict[str, int]


class TooLongError(InputError):
    """A stream holds more than its limit."""


class Decoded(NamedTuple):
    """A stream's data with the simple filters undone, up to its `codec` if it has one.

    `options` are the codec's. Unless `is_sound`, the data is only what could be saved.
    """

    data: bytes
    is_sound: bool
    codec: str
    options: Options


def filters_of(stream: Object) -> list[tuple[str, Options]]:
    """The name and the options of each filter, in the order of decoding."""
    names = (_SHORT_NAMES.get(name, name) for name in map(spelt, listed(stream.get("/Filter"))))
    return list(zip(names, map(_options, chain(listed(stream.get("/DecodeParms")), repeat(None)))))


def decoded(stream: Object, limit: int, data: bytes | None = None) -> Decoded:
    """Undo a stream's simple filters. Stop with TooLongError if one gives over `limit` bytes.

    An inline image is a dictionary and not a stream, so its `data` must be passed in.
    """
    data, is_sound = stream.read_raw_bytes() if data is None else data, True
    for name, options in filters_of(stream):
        if name not in SIMPLE_FILTERS:
            return Decoded(data, is_sound, name, options)
        data, is_whole = _undone(data, name, options, limit)
        is_sound &= is_whole
    return Decoded(data, is_sound, "", {})


def limit_for(width: int, height: int, size: int) -> int:
    """The most bytes that may come out of any filter of an image whose samples take `size`."""
    return 2 * max(size, width * height) + 2**22


def has_fitting_regions(data: bytes, width: int, height: int) -> bool:
    """Whether JBIG2 data is whole, and its regions together are not far larger than its image."""
    try:
        pixels = sum(map(jbig2_segments.region_pixels, jbig2_segments.read_embedded(data)))
    except InputError:
        return False
    return pixels <= 16 * width * height + 2**20


def _options(parameters: Object | None) -> Options:
    """A filter's numbers, with its true and false as 1 and 0."""
    if not isinstance(parameters, Dictionary):
        return {}
    return {
        key: parameters.get_int(key, int(parameters.get_bool(key, False)), coerce=True)
        for key in _OPTIONS.split()
        if key in parameters
    }


def _undone(data: bytes, name: str, options: Options, limit: int) -> tuple[bytes, bool]:
    """Undo one simple filter, and say whether the data was sound.

    qpdf has no limit, and passes over a wrong checksum. So Flate is inflated here first. The other
    compressions are tried on ever longer beginnings of the data.
    """
    if has_predictor := options.get("/Predictor", 1) != 1:  # qpdf sets a whole row aside for it.
        _check_length(options.get("/Columns", 1) * options.get("/Colors", 1), 8 * limit)
    if name == FLATE:
        parts, is_sound = list[bytes](), True
        try:
            parts.extend(inflated_parts(data, limit + 1))
        except zlib.error:
            is_sound = False
        _check_length(sum(map(len, parts)), limit)
        if not (is_sound and has_predictor):
            return b"".join(parts), is_sound
    elif name in (LZW, RUN_LENGTH):
        for power in range(12, len(data).bit_length() + 1):
            _check_length(len(_by_qpdf(data[: 2**power], name, options)[0]), limit)
    return _by_qpdf(data, name, options)


def _check_length(length: int, limit: int) -> None:
    if length > limit:
        raise TooLongError(TOO_LONG)


def _by_qpdf(data: bytes, name: str, options: Options) -> tuple[bytes, bool]:
    with pikepdf.new() as scratch:
        stream = scratch.make_stream(data, Filter=Name(name))
        if options:
            stream.DecodeParms = Dictionary(options)
        try:
            return stream.read_bytes(pikepdf.StreamDecodeLevel.specialized), not has_faults(scratch)
        except (pikepdf.PikepdfError, RuntimeError, ValueError):
            return b"", False
