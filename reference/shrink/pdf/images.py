"""The images that a PDF stores: their samples, and what their dictionaries say of them.

A bilevel image is read as it is stored, and not as it is shown. New data for the same samples then
fits the old dictionary, whatever that says about colours, masks and inversion.
"""

import io
import re
from collections.abc import Callable
from functools import partial
from itertools import chain, repeat

import pikepdf
from pikepdf import Array, Dictionary, Name, Object, Stream

from reference.coding import jbig2
from reference.coding import jbig2_segments as segments
from reference.coding.jbig2_region import encode_region
from reference.errors import InputError, require
from reference.fast.twins import at_page_speed
from reference.formats import fax, pdfium
from reference.formats.page import unpacked_rows
from reference.formats.samples import Scan, scan_of
from reference.image import BLACK, Bitmap, Graymap, check_size, ink_at_most
from reference.shrink.pdf.writing import DAMAGED, negative

_FLATE = "/FlateDecode"
_SIMPLE_FILTERS = {_FLATE, "/LZWDecode", "/RunLengthDecode", "/ASCII85Decode", "/ASCIIHexDecode"}
_OPTIONS = """/Predictor /Colors /BitsPerComponent /Columns /EarlyChange
/K /Rows /EncodedByteAlign /BlackIs1"""
_PLAIN_SPACES = {"/DeviceGray": 1, "/CalGray": 1, "/DeviceRGB": 3, "/CalRGB": 3}
_LONGEST_ENDING = 6
"""The last bytes of an arithmetic code, which two sound encoders may write differently."""


def size_of(image: Object) -> tuple[int, int]:
    """An image's width and height in pixels."""
    return image.get_int("/Width", 0, coerce=True), image.get_int("/Height", 0, coerce=True)


def is_stencil(image: Object) -> bool:
    """Whether the image has no colours of its own, and only says where to paint."""
    return image.get_bool("/ImageMask", False)


def has_one_bit(image: Object) -> bool:
    """Whether the image stores one bit for each pixel."""
    space = image.get("/ColorSpace")
    has_one_channel = _channels(space) == 1 or _family(space) in ("/Indexed", "/Separation")
    if _family(space) == "/DeviceN":  # The names of its inks come second.
        has_one_channel = [len(_listed(inks)) for inks in _listed(space)[1:2]] == [1]
    return is_stencil(image) or (image.get_int("/BitsPerComponent") == 1 and has_one_channel)


def masks_of(image: Object) -> list[Object]:
    """The images that say which parts of this one show."""
    return [mask for key in ("/Mask", "/SMask") if isinstance(mask := image.get(key), Stream)]


def is_masked(image: Object) -> bool:
    """Whether a mask or a colour key may hide a part of the image."""
    return "/Mask" in image or "/SMask" in image


def ink_sample(image: Object) -> int | None:
    """The sample, 0 or 1, that a stencil paints or that is the darker colour. None if unknown."""
    ends = [_number(end) for end in _listed(image.get("/Decode"))] or [0, 1]
    if ends not in ([0, 1], [1, 0]):
        return None
    lowest, space = int(ends == [1, 0]), image.get("/ColorSpace")
    if is_stencil(image) or _channels(space):
        return lowest
    if _family(space) == "/Indexed" and len(parts := _listed(space)) == 4:
        _, base, _, table = parts
        count, palette = _channels(base), _bytes_of(table)
        first, second = sum(palette[:count]), sum(palette[count : 2 * count])
        if len(palette) >= 2 * count and first != second:
            return lowest if first < second else 1 - lowest
    return None


def bilevel_reader(image: Object) -> Callable[[], Bitmap] | None:
    """A function that decodes a black and white image, with ink where its samples are 0.

    The result is None for a grey or colour image. The function does the slow part of the decoding,
    and can be sent to another process. If the data cannot be read exactly, an InputError says why,
    either now or when the function is called.
    """
    width, height = size_of(image)
    filters = _filters(image)
    last, options = filters.pop() if filters and filters[-1][0] not in _SIMPLE_FILTERS else ("", {})
    if not has_one_bit(image) and (last or not _may_be_black_and_white(image)):
        return None
    check_size(width, height)
    data = _decoded(image, filters)
    if not has_one_bit(image):
        return _black_and_white(data, width, height, _channels(image.ColorSpace))
    if last == "/CCITTFaxDecode":
        return partial(_read_fax, data, width, height, options)
    if last == "/JBIG2Decode":
        return partial(_read_jbig2, data, width, height)
    require(not last, f"it is coded with {last[1:]}")
    return partial(_read_packed, _whole_rows(data, (width + 7) // 8, height), width)


def read_as_scan(image: Object) -> Scan:
    """Read a grey or colour image as it is shown. Refuse it if a mask hides a part of it."""
    width, height = size_of(image)
    check_size(width, height)
    with pikepdf.new() as alone, io.BytesIO() as file:
        copy, page = alone.copy_foreign(image), alone.add_blank_page()
        page.MediaBox = Array([0, 0, width, height])
        page.Resources = Dictionary(XObject=Dictionary(Scan=copy))
        page.Contents = alone.make_stream(b"%d 0 0 %d 0 0 cm /Scan Do" % (width, height))
        alone.save(file, compress_streams=False)
        try:
            return scan_of(pdfium.find_pages(file)[0]())
        except InputError as error:
            cause = str(error).partition(";")[0]  # The remedy is meant for other commands.
            raise InputError(DAMAGED if "cut short" in cause else cause) from None


def is_unsafe_to_compress(thing: Object) -> bool:
    """Whether this is a damaged stream that qpdf would recode. It never recodes plain Flate."""
    if not isinstance(thing, Stream) or thing.get("/Filter") == Name.FlateDecode:
        return False
    filters = _filters(thing)
    try:
        if filters and all(name in _SIMPLE_FILTERS for name, _ in filters):
            _decoded(thing, filters)
    except InputError:
        return True
    return False


def has_faults(pdf: pikepdf.Pdf) -> bool:
    """Whether qpdf has warned of anything in a PDF since this was last asked."""
    try:
        return bool(pdf.get_warnings())
    except UnicodeDecodeError:  # A warning may quote the faulty bytes.
        return True


def _listed(value: Object | None) -> list[Object]:
    """An array's items. Where PDF expects an array, one item may also stand alone."""
    return [] if value is None else list(value.as_list()) if isinstance(value, Array) else [value]


def _number(value: Object | None) -> float | None:
    return pikepdf.as_float(value, None)


def _bytes_of(value: Object) -> bytes:
    try:
        return value.read_bytes() if isinstance(value, Stream) else bytes(value)
    except (pikepdf.PikepdfError, TypeError):
        return b""


def _family(space: Object | None) -> str:
    return next(map(_spelt, _listed(space)), "")


def _spelt(name: Object | None) -> str:
    """A name as the file spells it. `str` fails on one that is not UTF-8."""
    return name.unparse().decode() if isinstance(name, Name) else "/?"


def _channels(space: Object | None) -> int:
    """1 for a grey colour space and 3 for RGB, where a lower value is darker. 0 for any other."""
    parts = _listed(space)
    if _family(space) == "/ICCBased" and isinstance(parts[-1], Stream):
        return {1: 1, 3: 3}.get(parts[-1].get_int("/N", 0), 0)
    return _PLAIN_SPACES.get(_family(space), 0)


def _filters(stream: Object) -> list[tuple[str, dict[str, int]]]:
    """The name and the options of each filter, in the order of decoding."""
    options = chain(_listed(stream.get("/DecodeParms")), repeat(None))
    return [(_spelt(n), _options(o)) for n, o in zip(_listed(stream.get("/Filter")), options)]


def _options(parameters: Object | None) -> dict[str, int]:
    """A filter's numbers, with its true and false as 1 and 0."""
    if not isinstance(parameters, Dictionary):
        return {}
    return {
        key: parameters.get_int(key, int(parameters.get_bool(key, False)), coerce=True)
        for key in _OPTIONS.split()
        if key in parameters
    }


def _decoded(stream: Object, filters: list[tuple[str, dict[str, int]]]) -> bytes:
    data = stream.read_raw_bytes()
    for name, options in filters:
        data = _undone(data, name, options)
    return data


def _undone(data: bytes, name: str, options: dict[str, int]) -> bytes:
    """Undo one simple filter. qpdf passes over a wrong checksum, and only warns of other faults."""
    require(name in _SIMPLE_FILTERS, f"it is coded with {name[1:]}")
    require(name != _FLATE or pdfium.is_whole_flate(data), DAMAGED)
    with pikepdf.new() as scratch:
        stream = scratch.make_stream(data, Filter=Name(name))
        if options:
            stream.DecodeParms = Dictionary(options)
        try:
            data = stream.read_bytes(pikepdf.StreamDecodeLevel.specialized)
        except (pikepdf.PikepdfError, RuntimeError, ValueError):
            raise InputError(DAMAGED) from None
        require(not has_faults(scratch), DAMAGED)
    return data


def _whole_rows(data: bytes, stride: int, height: int) -> bytes:
    """The data without the line end that some writers add. Any other length counts as damage."""
    require(0 <= len(data) - stride * height <= len(b"\r\n"), DAMAGED)
    return data[: stride * height]


def _may_be_black_and_white(image: Object) -> bool:
    """Whether one bit of DeviceGray shows the same, if the samples are only 0 and 255."""
    is_plain = image.get("/ColorSpace") in (Name.DeviceGray, Name.DeviceRGB)
    is_plain &= "/Decode" not in image and "/Matte" not in image and not is_masked(image)
    return is_plain and image.get_int("/BitsPerComponent") == 8


def _black_and_white(
    data: bytes, width: int, height: int, channels: int
) -> Callable[[], Bitmap] | None:
    data = _whole_rows(data, width * channels, height)
    grey = data[::channels]
    if grey.translate(None, b"\0\xff") or any(data[c::channels] != grey for c in range(channels)):
        return None
    return partial(ink_at_most, Graymap(grey[y * width :][:width] for y in range(height)), BLACK)


def _read_packed(data: bytes, width: int) -> Bitmap:
    return negative(Bitmap(width, unpacked_rows(data, width)))


def _read_fax(data: bytes, width: int, height: int, options: dict[str, int]) -> Bitmap:
    fits = options.get("/Columns", 1728) == width and options.get("/Rows", 0) in (0, height)
    require(fits, "its fax data has another size than the image")
    try:
        black = fax.decode(
            data, width, height, options.get("/K", 0), bool(options.get("/EncodedByteAlign"))
        )
    except InputError:
        raise InputError(DAMAGED) from None
    return negative(black) if options.get("/BlackIs1") else black


def _read_jbig2(data: bytes, width: int, height: int) -> Bitmap:
    """Decode JBIG2 that is made of generic regions, and check it by coding the pixels again.

    Any bytes decode to some pixels, so damage shows only as a code that does not come back.
    """
    end = segments.write_segments([segments.Segment(segments.END_OF_PAGE, 1)])
    file = segments.START_OF_ONE_PAGE + data + end
    try:
        layout = jbig2.read_layout(file)
    except InputError as error:
        feature = re.search(r"uses (.*), which", str(error))
        raise InputError(f"it is JBIG2 with {feature[1]}" if feature else DAMAGED) from None
    require((layout.width, layout.height) == (width, height), DAMAGED)
    page, bottom = at_page_speed(jbig2.decode_layout)(layout), 0
    for region, x, y, operator in layout.patches:
        is_stripe = (x, region.width) == (0, width) and bottom <= y <= height - region.height
        is_plain = not layout.colour and operator in ("OR", "XOR", "REPLACE")
        require(is_stripe and is_plain, "it is JBIG2 with regions that are not plain stripes")
        bottom = y + region.height
        stripe, template = Bitmap(width, page.rows[y:bottom]), region.template
        again = at_page_speed(encode_region)(stripe, template, region.typical_prediction).code
        body = max(0, max(len(again), len(region.code)) - _LONGEST_ENDING)
        require(again[:body] == region.code[:body], DAMAGED)
    return page
