"""A TIFF page's samples, as the numbers that were stored. `pages` says what they mean.

libtiff, inside Pillow, decompresses all but the fax codes and JBIG. Pillow knows only some layouts
of samples, and misreads a few. So it never sees the file: each plane gets a new directory that
calls it a plain image, which is 8-bit grey wherever the compression works on bytes.
"""

import sys
import zlib
from array import array
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import accumulate

from reference.errors import InputError, require
from reference.fast.engine import FAST
from reference.formats import fax, jpeg, pillow
from reference.formats.extras import require_pillow
from reference.formats.tiff.directory import CORRUPT, Directory, Tag, tiff_file
from reference.image import MAX_PIXELS, check_size, unpack_row

WHITE_IS_ZERO, BLACK_IS_ZERO, RGB, PALETTE, CMYK, YCBCR, LAB = 0, 1, 2, 3, 5, 6, 8

_RAW, _OLD_JPEG, _JPEG, _DEFLATE, _PACKBITS, _THUNDERSCAN = 1, 6, 7, 8, 32773, 32809
_GROUP_3, _GROUP_4, _JBIG = 3, 4, (9, 34661)
_FAX = {2: [8], _GROUP_3: [1, 8], _GROUP_4: [1], 32771: [16]}
"""The fax codes. In each, a row starts at a multiple of so many bits. Some writers of Group 3 start
each row on a byte, and leave out the ends of lines."""
_TWO_DIMENSIONAL, _UNCOMPRESSED_MODE = 1, 2
_ZSTANDARD, _ZSTANDARD_OF_A_BYTE = 50000, bytes.fromhex("28b52ffd 2001 090000 00")
_PREDICTED = 5, 8, 32946, 34925, _ZSTANDARD  # LZW, Deflate under two numbers, and LZMA.
_ON_BYTES = _RAW, _PACKBITS, *_PREDICTED
_BITS_OF = {_OLD_JPEG: 8, _JPEG: 8, _THUNDERSCAN: 4, **dict.fromkeys([*_FAX, *_JBIG], 1)}
"""The compressions that work on pixels, and the one depth at which each is read."""
_FOR_TIFFCP = {32766: "NeXT", 32909: "PixarLog", 34887: "LERC", 50001: "WebP"}
_NOT_IN_LIBTIFF = {34712: "JPEG 2000", 50002: "JPEG XL"}
_CODEC_TAGS = 512, 513, 514, 515, 519, 520, 521, 529, 530, 531, 532
"""The options of old-style JPEG and of YCbCr, which only libtiff reads."""
_PLAIN_COLOURS: list[tuple[str, dict[Tag, int]]] = [
    ("L", {}),
    ("LA", {Tag.SAMPLES: 2, Tag.EXTRA_SAMPLES: 2}),
    ("RGB", {Tag.SAMPLES: 3, Tag.PHOTOMETRIC: RGB}),
    ("CMYK", {Tag.SAMPLES: 4, Tag.PHOTOMETRIC: CMYK}),
]
"""For one to four samples a pixel, a mode in which Pillow leaves them alone, and its tags."""
_TO_PNG, _TO_LZW = "convert IN -colorspace sRGB -depth 8 OUT.png", "tiffcp -c lzw IN OUT"
_REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


def unsupported(feature: str, command: str | None = _TO_PNG) -> InputError:
    """The error for a valid file that is not supported. `command` converts it, if any can."""
    remedy = f"convert it with `{command}`" if command else "save it as PNG where it was made"
    return InputError(f"TIFF with {feature} is not read; {remedy}")


class Raster:
    """How a page's samples are stored: in one plane or several, each cut into strips or tiles.

    Once `rows` is called, `warning` says which lines of a fax were made up, if any were.
    """

    def __init__(self, tags: Directory) -> None:
        self.tags, self.compression = tags, tags.number(Tag.COMPRESSION, _RAW)
        require(Tag.WIDTH in tags and Tag.HEIGHT in tags, CORRUPT)
        self.width, self.height = tags.number(Tag.WIDTH), tags.number(Tag.HEIGHT)
        check_size(self.width, self.height)
        self.bits = tags.number(Tag.BITS, 1)
        self.samples = tags.number(Tag.SAMPLES, 3 if self.compression == _OLD_JPEG else 1)
        self.photometric = tags.number(Tag.PHOTOMETRIC)
        self.tiled = Tag.TILE_WIDTH in tags
        # A strip is a tile as wide as the page.
        self.tile_width = tags.number(Tag.TILE_WIDTH, self.width)
        rows_per_strip = min(tags.number(Tag.ROWS_PER_STRIP) or self.height, self.height)
        self.tile_height = tags.number(Tag.TILE_HEIGHT) if self.tiled else rows_per_strip
        require(min(self.bits, self.samples, self.tile_width, self.tile_height) > 0, CORRUPT)
        self.across = -(-self.width // self.tile_width)
        self.tiles = self.across * -(-self.height // self.tile_height)
        require(self.tiles * self.tile_width * self.tile_height <= 4 * MAX_PIXELS, CORRUPT)
        self.planes = self.samples if tags.number(Tag.PLANAR) == 2 else 1
        self.interleaved = self.samples // self.planes
        self.stride = (self.tile_width * self.interleaved * self.bits + 7) // 8
        self.predictor = tags.number(Tag.PREDICTOR, 1) if self.compression in _PREDICTED else 1
        indirect_colour = self.compression == _OLD_JPEG or self.photometric in (YCBCR, LAB)
        self.becomes_rgb = indirect_colour and self.samples >= 3
        self.warning = ""
        self._check_support()

    def _check_support(self) -> None:
        tags, compression, bits = self.tags, self.compression, self.bits
        if set(tags.numbers(Tag.SAMPLE_FORMAT)) - {1, 4} or bits > 16:
            raise unsupported("signed, floating-point or more than 16-bit samples")
        if len(set(tags.numbers(Tag.BITS)[: self.samples])) > 1:
            raise unsupported("channels of unequal depth", command=None)
        if bits in (3, 5, 6, 7):  # Netpbm packs them in a way of its own, and nothing says which.
            raise unsupported(f"{bits}-bit samples")
        if self.samples > 8:
            raise unsupported(f"{self.samples} channels")
        if compression == _ZSTANDARD and not _has_zstandard():
            raise unsupported("Zstandard compression, which this build of Pillow lacks,", _TO_LZW)
        if compression in _FOR_TIFFCP:
            raise unsupported(f"{_FOR_TIFFCP[compression]} compression", _TO_LZW)
        if compression not in (*_ON_BYTES, *_BITS_OF):
            name = _NOT_IN_LIBTIFF.get(compression, f"type {compression}")
            raise unsupported(f"{name} compression", command=None)
        if compression in _BITS_OF:
            most = 4 if bits == 8 else 1
            if bits != _BITS_OF[compression] or self.interleaved > most:
                feature = f"{self.interleaved} x {bits} bits a pixel in this compression"
                raise unsupported(feature, _TO_LZW if compression == _JPEG and bits == 8 else None)
        if self.becomes_rgb and (bits != 8 or self.samples > 3):
            raise unsupported("YCbCr or L*a*b* colour in other than three bytes")
        require(self.predictor == 1 or (self.predictor == 2 and bits in (8, 16)), CORRUPT)

    def rows(self) -> Iterator[list[Sequence[int]]]:
        """For each row, the samples of each channel."""
        chunks = self._chunks()
        if self.becomes_rgb:
            return ([row[0::3], row[1::3], row[2::3]] for row in self._rgb_rows(chunks))
        read = self._byte_rows if self.compression in _ON_BYTES else self._pixel_rows
        planes = [read(chunks[n * self.tiles :][: self.tiles]) for n in range(self.planes)]
        step = self.interleaved
        return (
            [row[first::step][: self.width] for row in rows for first in range(step)]
            for rows in zip(*planes)
        )

    def as_one_jpeg(self) -> bytes | None:
        """The page as a JPEG file of the same samples, if its strips can be joined into one."""
        kinds = (BLACK_IS_ZERO, 1), (RGB, 3), (YCBCR, 3)
        if self.compression != _JPEG or (self.photometric, self.interleaved) not in kinds:
            return None
        tables, strips = self.tags.field(Tag.JPEG_TABLES), self._chunks()
        is_column = self.planes == self.across == 1 and jpeg.size(strips[0])[0] == self.width
        if not is_column or self.height > jpeg.LONGEST_SIDE:
            return None
        return jpeg.joined(tables, strips, self.tile_height, self.height, self.photometric == YCBCR)

    def _chunks(self) -> list[bytes]:
        """The strips or tiles, one plane after another, with the first bit of a byte on top."""
        tags, count = self.tags, self.planes * self.tiles
        starts = (tags.numbers(Tag.TILE_OFFSETS) or tags.numbers(Tag.STRIP_OFFSETS))[:count]
        sizes = (tags.numbers(Tag.TILE_SIZES) or tags.numbers(Tag.STRIP_SIZES))[:count]
        require(len(starts) == count and min(starts) >= 8, CORRUPT)
        if self.compression == _RAW and self.photometric != YCBCR:  # Stated sizes are often wrong.
            sizes = [self.stride * height for height in self._heights()]
            require(all(not 0 <= tags.offset - a < size for a, size in zip(starts, sizes)), CORRUPT)
        elif count == 1 and not any(sizes):
            sizes = [max(1, tags.file_size - starts[0])]
        # Blank tiles may share their bytes, so the sizes may add up to more than the file.
        require(len(sizes) == count and sum(sizes) <= tags.file_size + MAX_PIXELS, CORRUPT)
        chunks = [tags.read(start, size) for start, size in zip(starts, sizes)]
        if tags.number(Tag.FILL_ORDER) == 2 and self.compression not in (_OLD_JPEG, _JPEG):
            return [chunk.translate(_REVERSED_BITS) for chunk in chunks]
        return chunks

    def _byte_rows(self, chunks: list[bytes]) -> Iterator[Sequence[int]]:
        sizes = {Tag.WIDTH: self.across * self.stride, Tag.BITS: 8}
        sizes |= {Tag.TILE_WIDTH: self.stride} if self.tiled else {}
        for row in self._decompressed(chunks, "L", sizes):
            parts = (row[start : start + self.stride] for start in range(0, len(row), self.stride))
            samples = b"".join(map(self._unpacked, parts))
            yield array("H", samples) if self.bits > 8 else samples

    def _unpacked(self, data: bytes) -> bytes:
        """One row of one tile, with a byte for each sample, or two in this machine's order."""
        bits, count = self.bits, self.tile_width * self.interleaved
        if bits == 1:
            return unpack_row(int.from_bytes(data), 8 * len(data))[:count]
        samples = array("H" if bits > 8 else "B")
        if bits in (8, 16):
            samples.frombytes(data)
            if self.tags.order != {"little": "<", "big": ">"}[sys.byteorder]:
                samples.byteswap()
        else:
            digits = f"{int.from_bytes(data):0{8 * len(data)}b}"
            samples.extend([int(digits[i : i + bits], 2) for i in range(0, count * bits, bits)])
        if self.predictor == 2:  # Each sample is stored as its difference from the one to its left.
            mask, step = 2**bits - 1, self.interleaved
            for first in range(step):
                sums = [total & mask for total in accumulate(samples[first::step])]
                samples[first::step] = array(samples.typecode, sums)
        return samples.tobytes()

    def _pixel_rows(self, chunks: list[bytes]) -> Iterator[Sequence[int]]:
        """Decode the rows of a compression that works on pixels, and not on bytes.

        Pillow scales a 4-bit sample up by repeating it, so the low bits give the sample back.
        """
        if self.compression in _JBIG:
            return self._jbig_rows(chunks)
        if self.compression in _FAX:
            return self._fax_rows(chunks)
        mode, colours = _PLAIN_COLOURS[self.interleaved - 1]
        low_bits = bytes(value % 2**self.bits for value in range(256))
        return (row.translate(low_bits) for row in self._decompressed(chunks, mode, colours))

    def _rgb_rows(self, chunks: list[bytes]) -> Iterator[bytes]:
        colours = {Tag.SAMPLES: self.samples, Tag.PHOTOMETRIC: self.photometric}
        colours |= {Tag.PLANAR: 2 if self.planes > 1 else 1, Tag.PREDICTOR: self.predictor}
        if self.photometric == YCBCR and self.compression in _ON_BYTES:
            self._check_ycbcr(chunks)
        return self._decompressed(chunks, "RGB", colours)

    def _check_ycbcr(self, chunks: list[bytes]) -> None:
        """Check YCbCr data by decompressing it as bytes. libtiff hides errors when converting it.

        A block of pixels is stored as the Y of each, and then one Cb and one Cr for all of them.
        """
        blocks = (self.tags.numbers(Tag.SUBSAMPLING) or [2, 2]) if self.planes == 1 else [1, 1]
        require(len(blocks) == 2 and set(blocks) <= {1, 2, 4}, CORRUPT)
        across, down = blocks
        stride = -(-self.tile_width // across) * (across * down + 2) // self.planes
        for chunk, height in zip(chunks, self._heights()):
            _check_bytes(chunk, self.compression, stride, -(-height // down))

    def _heights(self) -> list[int]:
        """The rows in each strip or tile. The last strip of a plane may have fewer."""
        last = self.tile_height if self.tiled else (self.height - 1) % self.tile_height + 1
        return [*[self.tile_height] * (self.tiles - 1), last] * self.planes

    def _fax_rows(self, chunks: list[bytes]) -> Iterator[bytes]:
        """Decode fax codes, each strip or tile on its own. Tiles may reach below the page."""
        tag = {_GROUP_3: Tag.GROUP_3_OPTIONS, _GROUP_4: Tag.GROUP_4_OPTIONS}.get(self.compression)
        options = self.tags.number(tag) if tag else 0
        k = -1 if self.compression == _GROUP_4 else options & _TWO_DIMENSIONAL
        tops, columns = range(0, self.height, self.tile_height), []
        heights = [min(self.tile_height, self.height - top) for top in tops]
        try:
            for first in range(self.across):
                strips = zip(chunks[first :: self.across], heights)
                column, warning = fax.receive(strips, self.tile_width, k, _FAX[self.compression])
                if warning and options & _UNCOMPRESSED_MODE:
                    require(k >= 0, fax.DAMAGED)  # Group 4 cannot be followed past such a line.
                    warning += "; the cause may be the uncompressed mode, which is not read"
                columns.append(column.rows)
                self.warning = self.warning or warning
        except InputError:
            if options & _UNCOMPRESSED_MODE:
                raise unsupported("the fax codes' uncompressed mode", command=None) from None
            raise
        return (
            b"".join(unpack_row(row, self.tile_width) for row in rows) for rows in zip(*columns)
        )

    def _jbig_rows(self, chunks: list[bytes]) -> Iterator[bytes]:
        """Decode the rows of strips that are each a JBIG file.

        Writers disagree on the order of the bits. The third byte shows which it is, since that
        counts the planes and must be 1.
        """
        for top, data in zip(range(0, self.height, self.tile_height), chunks):
            strip = FAST.decode(data if data[2:3] == b"\1" else data.translate(_REVERSED_BITS))
            height = min(self.tile_height, self.height - top)
            require(self.across == 1 and strip.width == self.tile_width, CORRUPT)
            require(strip.height >= height, CORRUPT)
            yield from strip.pixel_rows()[:height]

    def _decompressed(
        self, chunks: list[bytes], mode: str, changes: dict[Tag, int]
    ) -> Iterator[bytes]:
        """Decompress the strips or tiles with libtiff, and return the rows.

        Where JPEG data ends early, libtiff silently makes up the rest. So JPEG is decoded again
        with noise after the data, which changes a pixel only in that case.
        """
        files = [self._plain_file(chunks, changes)]
        if self.compression == _JPEG:
            self._check_jpeg_sizes(chunks)
            files.append(self._plain_file([jpeg.with_filler(chunk) for chunk in chunks], changes))
        elif self.compression == _OLD_JPEG:  # libtiff joins the strips into one stream.
            noise = jpeg.NOISE * (1 + self.stride * self.tile_height // len(jpeg.NOISE))
            last = chunks[-1].removesuffix(b"\xff\xd9") + noise
            files.append(self._plain_file([*chunks[:-1], last], changes))
        return pillow.tiff_rows(mode, *files)

    def _check_jpeg_sizes(self, chunks: list[bytes]) -> None:
        """Refuse the file unless the JPEG of each strip or tile covers its part of the page."""
        for index, chunk in enumerate(chunks[: self.tiles]):
            band, column = divmod(index, self.across)
            width, height = jpeg.size(chunk)
            require(width >= min(self.tile_width, self.width - column * self.tile_width), CORRUPT)
            require(height >= min(self.tile_height, self.height - band * self.tile_height), CORRUPT)

    def _plain_file(self, chunks: list[bytes], changes: dict[Tag, int]) -> bytes:
        """Wrap these strips or tiles in a grey TIFF file. `changes` overrides any of its tags."""
        old = self.tags
        single = {Tag.WIDTH: self.width, Tag.HEIGHT: self.height, Tag.BITS: self.bits}
        single |= {Tag.COMPRESSION: self.compression, Tag.PHOTOMETRIC: BLACK_IS_ZERO}
        if self.tiled:
            single |= {Tag.TILE_WIDTH: self.tile_width, Tag.TILE_HEIGHT: self.tile_height}
        else:
            single[Tag.ROWS_PER_STRIP] = self.tile_height
        tags: dict[int, Sequence[float]] = {tag: [n] for tag, n in (single | changes).items()}
        if self.compression not in _ON_BYTES or self.becomes_rgb:
            tags |= {tag: old.values(tag) for tag in _CODEC_TAGS if tag in old}
        if self.compression == _JPEG and Tag.JPEG_TABLES in old:
            tags[Tag.JPEG_TABLES] = old.field(Tag.JPEG_TABLES)
        # The options of old-style JPEG point into the file, so all of that keeps its place.
        kept = old.read(8, old.file_size - 8) if self.compression == _OLD_JPEG else b""
        return _for_libtiff(tags, chunks, kept)


def _has_zstandard() -> bool:
    require_pillow("TIFF")
    with suppress(InputError):
        _check_bytes(_ZSTANDARD_OF_A_BYTE, _ZSTANDARD, 1, 1)
        return True
    return False


def _check_bytes(chunk: bytes, compression: int, stride: int, height: int) -> None:
    """Refuse the file unless libtiff can decompress these rows of bytes."""
    tags = {Tag.WIDTH: stride, Tag.HEIGHT: height, Tag.BITS: 8}
    tags |= {Tag.COMPRESSION: compression, Tag.PHOTOMETRIC: BLACK_IS_ZERO}
    pillow.tiff_rows("L", _for_libtiff({tag: [n] for tag, n in tags.items()}, [chunk]))


def _for_libtiff(
    tags: dict[int, Sequence[float]], chunks: list[bytes], first: bytes = b""
) -> bytes:
    """Build a TIFF file, always compressed, since only then does Pillow hand it to libtiff."""
    if tags[Tag.COMPRESSION] == [_RAW]:
        tags = tags | {Tag.COMPRESSION: [_DEFLATE]}
        chunks = [zlib.compress(chunk, level=0) for chunk in chunks]
    return tiff_file(tags, chunks, first)
