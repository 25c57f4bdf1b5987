"""Rows of bytes as a PNG file. It stands below `image`, so that an image can show itself."""

import struct
import zlib

SIGNATURE = b"\x89PNG\r\n\x1a\n"
GREY, PALETTE = 0, 3


def png(width: int, rows: list[bytes], depth: int, colour_type: int, extra: bytes = b"") -> bytes:
    """The bytes of a PNG file of these rows. `extra` is whole chunks, to go before the pixels."""
    header = chunk(b"IHDR", struct.pack(">2I5B", width, len(rows), depth, colour_type, 0, 0, 0))
    pixels = chunk(b"IDAT", zlib.compress(b"".join(b"\0" + row for row in rows)))
    return SIGNATURE + header + extra + pixels + chunk(b"IEND", b"")


def chunk(kind: bytes, body: bytes) -> bytes:
    """One chunk of a PNG file: its length, its kind, its body and a checksum."""
    return len(body).to_bytes(4) + kind + body + zlib.crc32(kind + body).to_bytes(4)
