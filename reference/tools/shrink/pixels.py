"""What `shrink` does to one bilevel image: filter it, check the guarantee, and code it as JBIG2."""

from typing import NamedTuple

from reference.coding import jbig2
from reference.context.topology import broken_guarantee
from reference.image import Bitmap
from reference.internal.inverting import negative
from reference.internal.pieces import Pieces
from reference.tools.operations.job import Job
from reference.tools.shrink import sparing_twin
from reference.tools.shrink.sparing import spared_pixels, sparing_filter


class CodedPixels(NamedTuple):
    """An image's JBIG2 data for a PDF, and what the filter did to the image.

    `image` has the pixels that were coded, with ink as 1 even if the data holds their negative.
    """

    data: bytes
    lossless_bytes: int
    changed: int
    marks: int
    holes: int
    notes: list[str]
    image: Bitmap
    was_binarized: bool = False


def shrink_pixels(
    job: Job, original: Bitmap, lossless: bool, inverted: bool = False
) -> CodedPixels:
    """Code an image as JBIG2. Unless `lossless`, filter it first if that makes it smaller.

    With `inverted`, the data has 0 for ink and 1 for paper.
    """

    def encode(image: Bitmap) -> bytes:
        stored = negative(image) if inverted else image
        return job.version_of(jbig2.embedded)(stored, lossless=image == original)

    notes: list[str] = []
    # The result has as many marks and holes as the original, since the guarantee is checked.
    marks, holes = Pieces(original), Pieces(original, holes=True)
    page = original
    if not lossless:
        page = _filtered(job, original, spared_pixels(original, marks, holes), notes)
    plain = encode(original)
    data = plain if page == original else encode(page)
    if len(data) >= len(plain):
        page, data = original, plain
    changed = (page ^ original).ink()
    return CodedPixels(data, len(plain), changed, len(marks), len(holes), notes, page)


def _filtered(job: Job, original: Bitmap, spared: Bitmap, notes: list[str]) -> Bitmap:
    """The filtered page, or the original if the guarantee is in doubt. `notes` gets any remark."""
    spared_ink = sum((row & mask).bit_count() for row, mask in zip(original.rows, spared.rows))
    if 2 * spared_ink > original.ink():
        notes.append("most of its ink is in thin strokes or halftones, which are not filtered")
    page = (sparing_filter if job.definitions else sparing_twin.sparing_filter)(original, spared)
    if doubt := broken_guarantee(original, page):
        notes.append(f"the guarantee could not be shown ({doubt}), so it is not filtered")
        return original
    return page
