"""The images that a PDF stores: their samples, and what their dictionaries say of them.

A bilevel image is read as it is stored, and not as it is shown. New data for the same samples then
fits the old dictionary, whatever that says about colours, masks and inversion.
"""

import io
from collections.abc import Callable
from functools import partial

import pikepdf
from pikepdf import Array, Dictionary, Name, Object, Stream

from reference.coding import jbig2
from reference.coding import jbig2_segments as segments
from reference.coding.jbig2_region import encode_region
from reference.errors import InputError, require
from reference.fast.twins import at_page_speed
from reference.formats import extracted_jbig2, fax
from reference.formats.page import unpacked_rows
from reference.formats.pdf import pdfium, streams
from reference.formats.pdf.objects import components, family, is_stencil, listed, size_of
from reference.formats.pdf.refusals import CorruptError
from reference.formats.samples import Scan, scan_of
from reference.image import BLACK, WHITE, Bitmap, Graymap, check_size, ink_at_most
from reference.internal.inverting import negative
from reference.tools.shrink.pages import DamagedError

_PLAIN_SPACES = "/DeviceGray", "/DeviceRGB", "/ICCBased", "/CalGray", "/CalRGB"
_MOST_SPARE_ROWS = 16
_LONGEST_TABLE, _LONGEST_RECODED = 2**16, 2**26
"""In bytes: of a palette, and of a stream that qpdf may decompress in order to compress it anew."""
_GREY = 128
_LONGEST_ENDING = 6
"""The last bytes of an arithmetic code, which two sound encoders may write differently."""


def _require_sound(condition: bool) -> None:
    if not condition:
        raise DamagedError


def has_one_bit(image: Object) -> bool:
    """Whether the image stores one bit for each pixel."""
    has_one_channel = components(image.get("/ColorSpace")) == 1
    return is_stencil(image) or (image.get_int("/BitsPerComponent") == 1 and has_one_channel)


def is_masked(image: Object) -> bool:
    """Whether a mask or a colour key may hide a part of the image."""
    return "/Mask" in image or "/SMask" in image


def ink_sample(image: Object) -> int | None:
    """The sample, 0 or 1, that a stencil paints or that is the darker colour. None if unknown.

    In an image of more than one bit, `bilevel_reader` makes 0 of what is black.
    """
    if not has_one_bit(image):
        return 0
    ends = _ends(image) or [0, 1]
    if ends not in ([0, 1], [1, 0]):
        return None
    lowest, space = int(ends == [1, 0]), image.get("/ColorSpace")
    if is_stencil(image) or _channels(space):
        return lowest
    levels = [sum(colour) for colour in _palette(space)[:2]]
    return lowest ^ (levels[0] > levels[1]) if len(set(levels)) == 2 else None


def bilevel_reader(image: Object) -> Callable[[], Bitmap] | None:
    """A function that decodes a black and white image, with ink where its samples are 0.

    The result is None for a grey or colour image. The function does the slow part of the decoding,
    and can be sent to another process. If the data cannot be read exactly, an InputError says why,
    either now or when the function is called.
    """
    width, height = size_of(image)
    if has_one_bit(image):
        shades, stride = None, (width + 7) // 8
    elif shades := _shades(image):
        stride = width * components(image.ColorSpace)
    else:
        return None
    check_size(width, height)
    limit = streams.limit_for(width, height, stride * height)
    data, is_sound, codec, options = streams.decoded(image, limit)
    _require_sound(is_sound)
    if codec == streams.FAX:
        return partial(_read_fax, data, width, height, options)
    if codec == streams.JBIG2:
        return partial(_read_jbig2, data, width, height)
    require(not codec, f"it is coded with {codec[1:]}")
    _require_sound(len(data) >= stride * height)
    if shades:
        read = _black_and_white(data[: stride * height].translate(shades), width, height)
    else:
        read = partial(_read_packed, data[: stride * height], width)
    # Viewers ignore the rest. But if that is much, the size may be wrong, and the rest is kept.
    fits = len(data) <= stride * (height + _MOST_SPARE_ROWS)
    require(fits or not read, streams.TOO_LONG)
    return read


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
        except CorruptError:
            raise DamagedError from None
        except InputError as error:  # Its remedy is meant for other commands.
            raise InputError(str(error).partition(";")[0]) from None


def is_unsafe_to_compress(thing: Object) -> bool:
    """Whether qpdf would recode this stream, though it is damaged or huge. Plain Flate stays."""
    if not isinstance(thing, Stream) or thing.get("/Filter") == Name.FlateDecode:
        return False
    if not _has_only_simple_filters(thing) or "/Filter" not in thing:
        return False
    try:
        return not streams.decoded(thing, _LONGEST_RECODED).is_sound
    except streams.TooLongError:
        return True


def _has_only_simple_filters(stream: Object) -> bool:
    return all(name in streams.SIMPLE_FILTERS for name, _ in streams.filters_of(stream))


def _ends(image: Object) -> list[float | None]:
    """What the lowest and the highest sample of each channel stand for, if the image says so."""
    return [pikepdf.as_float(end, None) for end in listed(image.get("/Decode"))]


def _channels(space: Object | None) -> int:
    """1 for a grey colour space and 3 for RGB, where a lower value is darker. 0 for any other."""
    is_plain = family(space) in _PLAIN_SPACES and components(space) in (1, 3)
    return components(space) if is_plain else 0


def _palette(space: Object | None) -> list[bytes]:
    """The colours of an indexed space, if they are grey or RGB. Otherwise there are none."""
    parts = listed(space)
    if family(space) != "/Indexed" or len(parts) != 4 or not (count := _channels(parts[1])):
        return []
    table, highest = b"", int(pikepdf.as_float(parts[2], -1))
    if isinstance(parts[3], Stream):
        table = streams.decoded(parts[3], _LONGEST_TABLE).data
    elif isinstance(parts[3], pikepdf.String):
        table = bytes(parts[3])
    return [table[n * count :][:count] for n in range(min(highest + 1, len(table) // count, 256))]


def _shades(image: Object) -> bytes | None:
    """For an image of eight bits, a table from each sample to black, white or _GREY.

    The result is None unless one bit of DeviceGray could show the same.
    """
    space, ends = image.get("/ColorSpace"), _ends(image)
    is_plain = image.get_int("/BitsPerComponent") == 8 and _has_only_simple_filters(image)
    if not is_plain or "/Matte" in image or is_masked(image):
        return None
    if count := _channels(space):
        shades = bytes([BLACK, *[_GREY] * 254, WHITE])
        if ends == [1, 0] * count:
            return shades[::-1]
        return shades if ends in ([], [0, 1] * count) else None
    if ends not in ([], [0, 255], [255, 0]):
        return None
    levels = [colour[0] if len(set(colour)) == 1 else _GREY for colour in _palette(space)]
    shades = bytes(levels).ljust(256, bytes([_GREY]))
    return (shades[::-1] if ends == [255, 0] else shades) if levels else None


def _black_and_white(data: bytes, width: int, height: int) -> Callable[[], Bitmap] | None:
    channels = len(data) // (width * height)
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
        raise DamagedError from None
    return negative(black) if options.get("/BlackIs1") else black


def _read_jbig2(data: bytes, width: int, height: int) -> Bitmap:
    """Decode JBIG2 that is made of generic regions, and check it by coding the pixels again.

    Any bytes decode to some pixels, so damage shows only as a code that does not come back.
    """
    _require_sound(streams.has_fitting_regions(data, width, height))
    try:
        layout = jbig2.page_layout(extracted_jbig2.embedded_page(data))
    except segments.UnsupportedError as error:
        raise InputError(f"it is JBIG2 with {error.feature}") from None
    except InputError:
        raise DamagedError from None
    _require_sound((layout.width, layout.height) == (width, height))
    bottom = 0
    for region, x, y, operator in layout.patches:
        is_stripe = (x, region.width) == (0, width) and bottom <= y <= height - region.height
        is_plain = not layout.colour and operator in ("OR", "XOR", "REPLACE")
        require(is_stripe and is_plain, "it is JBIG2 with regions that are not plain stripes")
        bottom = y + region.height
    page = at_page_speed(jbig2.decode_layout)(layout)
    for region, _, y, _ in layout.patches:
        stripe, template = Bitmap(width, page.rows[y : y + region.height]), region.template
        again = at_page_speed(encode_region)(stripe, template, region.typical_prediction).code
        body = max(0, max(len(again), len(region.code)) - _LONGEST_ENDING)
        _require_sound(again[:body] == region.code[:body])
    return page
