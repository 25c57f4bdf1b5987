"""The bundled scan, and parts of it that are small enough for code on plain lists."""

from functools import cache
from pathlib import Path

from reference import noise
from reference.baselines.smoothing import gaussian
from reference.formats.images import read_page
from reference.image import Bitmap, Graymap, Image, as_bitmap, crop


@cache
def bundled_scan() -> Bitmap:
    """The top left of the walkthrough's scan."""
    return as_bitmap(read_page(Path(__file__).with_name("scan.jbg")).image)


def part(top: int = 8, width: int = 88, height: int = 48) -> Bitmap:
    """Some letters of the scan."""
    return as_bitmap(crop(bundled_scan(), 4, top, width, height))


def grey_part() -> Graymap:
    """A few of them in grey, a little blurred."""
    return gaussian(noise.printed(part(width=80, height=44), ink=50, paper=210), 0.6)


@cache
def sample_pages() -> dict[str, Image]:
    """The pages that a student can ask for, by their kind."""
    scan = part(width=240, height=96)
    grey = noise.impulses(noise.grain(grey_part(), 8, seed=1), 0.05, seed=2)
    return {"scan": scan, "noisy": noise.add_ink(scan, 0.1, seed=1), "grey": grey}
