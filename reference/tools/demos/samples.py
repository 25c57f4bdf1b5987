"""The bundled images. All are synthetic: typeset or computed, never scanned."""

from fractions import Fraction
from math import cos, hypot, sin, sqrt
from pathlib import Path

from reference.formats.images import read_page
from reference.image import Bitmap, Graymap, Image, as_bitmap, crop, to_level

_PAGES = Path(__file__).with_name("pages")


def clean_page(name: str) -> Bitmap:
    """A bundled page: letter, headline, small-1, small-2, bold-1 or bold-2."""
    return as_bitmap(read_page(_PAGES / f"{name}.jbg").image)


def scanned_page() -> Bitmap:
    """A part of the letter after `noise.scanned`. It is stored, since that model is slow."""
    return as_bitmap(read_page(_PAGES / "scan.jbg").image)


def mixed_type() -> Bitmap:
    """Small type above book type. A filter that is trained on only one size erases the other."""
    book = busiest_text(clean_page("letter"), 256, 256)
    return Bitmap(256, [*clean_page("small-2").rows[:128], *book.rows])


def letter_text() -> str:
    """The words of the letter, against which OCR is scored."""
    return (_PAGES / "letter.txt").read_text(encoding="utf-8")


def still_life() -> Graymap:
    """Lit spheres on a tiled floor: a stand-in for the papers' photographs."""
    spheres = [(170, 175, 52, 235), (82, 140, 60, 170), (178, 78, 40, 110)]

    def shade(x: int, y: int) -> float:
        for cx, cy, radius, brightness in spheres:
            u, v = (x - cx) / radius, (y - cy) / radius
            if u * u + v * v < 1:
                lit = -0.5 * u - 0.5 * v + 0.7 * sqrt(1 - u * u - v * v)
                return brightness * (0.25 + 0.75 * max(0, lit))
        if y < 150:
            return 200 - 0.3 * y + 12 * sin(x / 9) * cos(y / 40)
        return 90 + 70 * (((x - 128) * 3 // (y - 90) + 700 // (y - 90)) % 2)

    return Graymap([to_level(shade(x, y)) for x in range(256)] for y in range(256))


def landscape() -> Graymap:
    """Firs before hazy hills and a moon: a second scene, which shares no shape with the first."""

    def shade(x: int, y: int) -> float:
        for trunk, top in (40, 130), (105, 165), (205, 110):
            if 0 <= y - top < 84 and 3 * abs(x - trunk) < (y - top) % 21 + (y - top) / 2:
                return 25 + 0.8 * abs(x - trunk)
        for level, horizon in (70, 205), (115, 160), (160, 115):
            if y > horizon + 14 * sin((x + 3 * horizon) / 31) + 4 * sin(x / 7 + horizon):
                return level + 0.5 * (y - horizon) + 6 * sin(x / 3) * sin(y / 2)
        return 250 if hypot(x - 70, y - 45) < 20 <= hypot(x - 80, y - 39) else 150 + 0.6 * y

    return Graymap([to_level(shade(x, y)) for x in range(256)] for y in range(256))


def busiest_corner(page: Bitmap, width: int, height: int, flush: bool = False) -> tuple[int, int]:
    """The top left of the part of this size with the most outline, which is where the text is.

    It tries the parts on a grid. With `flush`, it also tries those at the right and lower edges.
    """
    outline = [row ^ row >> 1 for row in page.rows]
    width, height = min(width, page.width), min(height, page.height)

    def score(corner: tuple[int, int]) -> int:
        shift, mask = page.width - corner[0] - width, (1 << width) - 1
        return sum(
            (row >> shift & mask).bit_count() for row in outline[corner[1] : corner[1] + height]
        )

    lefts, tops = (
        [*range(0, room + 1, max(1, side // 2)), *[room] * flush]
        for room, side in ((page.width - width, width), (page.height - height, height))
    )
    return max(((left, top) for top in tops for left in lefts), key=score)


def busiest_part(image: Image, text: Bitmap, width: int, height: int) -> Image:
    """The part of the image that lies where the page `text` is busiest."""
    return crop(image, *busiest_corner(text, width, height, flush=True), width, height)


def busiest_text(page: Bitmap, width: int, height: int) -> Bitmap:
    """The page's own busiest part."""
    return as_bitmap(busiest_part(page, page, width, height))


def turned(page: Bitmap, quarters: int) -> Bitmap:
    """The page turned clockwise by quarters of a circle."""
    for _ in range(quarters):
        page = Bitmap.from_pixels(zip(*page.pixel_rows()[::-1]))
    return page


def reduced(page: Bitmap, dpi: int) -> Bitmap:
    """A page of 300 dpi at fewer. A new pixel takes the colour that covers most of it.

    A tie goes to the colour at its top left, so that strokes neither thicken nor thin.
    """
    split, side = Fraction(dpi, 300).as_integer_ratio()
    width, height = (max(1, length * split // side) for length in (page.width, page.height))
    finer = [row.replace(b"\0", b"\0" * split) for row in page.pixel_rows() for _ in range(split)]
    finer = [row.replace(b"\1", b"\1" * split).ljust(side, b"\0") for row in finer]

    def majority(rows: list[bytes]) -> list[bool]:
        parts = [row[dx::side][:width] for row in rows for dx in range(side)]
        return [2 * sum(block) + block[0] > side * side for block in zip(*parts)]

    return Bitmap.from_pixels(majority(finer[y * side :][:side]) for y in range(height))
