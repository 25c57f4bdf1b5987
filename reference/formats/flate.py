"""Flate, the compression of PNG and of most streams in a PDF. A few bytes of it can hold many."""

import zlib
from collections.abc import Iterator

_STEP = 1 << 12
"""So many bytes inflate to about 4 MB at most."""


def inflated_parts(data: bytes, size: int) -> Iterator[bytes]:
    """What the data holds, a part at a time, until the parts add up to at least `size` bytes.

    If it holds less, it must end properly and with the right checksum, or zlib.error is raised.
    """
    stream = zlib.decompressobj()
    for start in range(0, len(data), _STEP):
        yield (part := stream.decompress(data[start : start + _STEP]))
        size -= len(part)
        if size <= 0 or stream.eof:
            return
    raise zlib.error("the data is cut short")
