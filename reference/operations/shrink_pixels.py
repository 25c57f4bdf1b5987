"""What `shrink` does to one bilevel image: filter it, check the guarantee, and code it as JBIG2."""

from typing import NamedTuple

from reference.coding import jbig2
from reference.context import guarded
from reference.context.strokes import has_thin_strokes
from reference.context.topology import broken_guarantee, marks_and_holes
from reference.image import Bitmap
from reference.operations.job import Job


class CodedPixels(NamedTuple):
    """An image's JBIG2 data for a PDF, and what the filter did to the image."""

    data: bytes
    lossless_bytes: int
    changed: int
    marks: int
    holes: int
    notes: list[str]


def shrink_pixels(job: Job, original: Bitmap, lossless: bool) -> CodedPixels:
    """Code an image as JBIG2. Unless `lossless`, filter it first if that makes it smaller."""
    notes: list[str] = []
    page = original if lossless else _filtered(job, original, notes)
    encode = job.version_of(jbig2.embedded)
    plain = encode(original)
    data = plain if page == original else encode(page)
    if len(data) >= len(plain):
        page, data = original, plain
    return CodedPixels(data, len(plain), (page ^ original).ink(), *marks_and_holes(page), notes)


def _filtered(job: Job, original: Bitmap, notes: list[str]) -> Bitmap:
    """The filtered page; or the original, with the reason."""
    if has_thin_strokes(original):
        notes.append("its strokes are too thin to filter, so it is coded without loss")
        return original
    page = job.version_of(guarded.guarded_gain_loss_filter)(original)
    if doubt := broken_guarantee(original, page):
        notes.append(f"the guarantee could not be shown ({doubt}), so it is coded without loss")
        return original
    return page
