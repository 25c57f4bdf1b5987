"""The bundled images. All are synthetic: typeset or computed, never scanned."""

from math import cos, sin, sqrt
from pathlib import Path

from reference.formats.images import read_page
from reference.image import Bitmap, Graymap, as_bitmap, to_level

_PAGES = Path(__file__).with_name("pages")


def clean_page(name: str) -> Bitmap:
    """One of letter, headline, small-1, small-2, bold-1 and bold-2."""
    return as_bitmap(read_page(_PAGES / f"{name}.jbg").image)


def letter_text() -> str:
    return (_PAGES / "letter.txt").read_text(encoding="utf-8")


def still_life(shift: int = 0) -> Graymap:
    """Lit spheres on a tiled floor: a stand-in for the papers' photographs. `shift` moves them."""
    spheres = [
        (170 - shift, 175, 52, 235),
        (82 + 2 * shift, 140, 60, 170),
        (178, 78 + shift, 40, 110),
    ]

    def shade(x: int, y: int) -> float:
        for cx, cy, radius, brightness in spheres:
            u, v = (x - cx) / radius, (y - cy) / radius
            if u * u + v * v < 1:
                lit = -0.5 * u - 0.5 * v + 0.7 * sqrt(1 - u * u - v * v)
                return brightness * (0.25 + 0.75 * max(0, lit))
        if y < 150:
            return 200 - 0.3 * y + 12 * sin((x + shift) / 9) * cos(y / 40)
        return 90 + 70 * (((x - 128) * 3 // (y - 90) + 700 // (y - 90)) % 2)

    return Graymap([to_level(shade(x, y)) for x in range(256)] for y in range(256))


def busiest_corner(page: Bitmap, width: int, height: int) -> tuple[int, int]:
    """The top left of the part of this size with the most outline, which is where the text is."""
    outline = [row ^ row >> 1 for row in page.rows]
    width, height = min(width, page.width), min(height, page.height)

    def score(corner: tuple[int, int]) -> int:
        shift, mask = page.width - corner[0] - width, (1 << width) - 1
        return sum((row >> shift & mask).bit_count() for row in outline[corner[1] :][:height])

    lefts = range(0, page.width - width + 1, max(1, width // 2))
    tops = range(0, page.height - height + 1, max(1, height // 2))
    return max(((left, top) for top in tops for left in lefts), key=score)


def turned(page: Bitmap, quarters: int) -> Bitmap:
    """The page turned clockwise by quarters of a circle."""
    for _ in range(quarters):
        page = Bitmap.from_pixels(zip(*page.pixel_rows()[::-1]))
    return page
