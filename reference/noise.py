"""Seeded models of noise, of a scanner, and of patterned backgrounds."""

from collections.abc import Callable
from operator import or_
from random import Random

from reference.baselines.morphology import combine
from reference.baselines.smoothing import gaussian
from reference.image import BLACK, WHITE, Bitmap, Graymap, as_graymap, ink_at_most, to_level

DOTS = Bitmap.from_picture("#... .... ..#. ....")
CROSSES = Bitmap.from_picture(
    ".#...... ###..... .#...... ........ ....#.#. .....#.. ....#.#. ........"
)


def add_ink(page: Bitmap, share: float, seed: int) -> Bitmap:
    """Lee and Fan's additive noise: each pixel turns black with this probability."""
    rng = Random(seed)
    return Bitmap.from_pixels(
        [rng.random() < share or ink for ink in row] for row in page.pixel_rows()
    )


def flip(page: Bitmap, share: float, seed: int) -> Bitmap:
    """Each pixel changes its colour with this probability."""
    return page ^ add_ink(Bitmap(page.width, [0] * page.height), share, seed)


def _replace(image: Graymap, share: float, seed: int, draw: Callable[[float], int]) -> Graymap:
    rng = Random(seed)
    return Graymap(
        [draw(rng.random()) if rng.random() < share else value for value in row]
        for row in image.rows
    )


def impulses(image: Graymap, share: float, seed: int) -> Graymap:
    """Each pixel takes a uniformly random grey level with this probability."""
    return _replace(image, share, seed, lambda chance: int(256 * chance))


def salt_and_pepper(image: Graymap, share: float, seed: int) -> Graymap:
    """Each pixel turns black or white with this probability."""
    return _replace(image, share, seed, lambda chance: BLACK if chance < 0.5 else WHITE)


def grain(image: Graymap, sigma: float, seed: int) -> Graymap:
    """Gaussian noise on every pixel."""
    rng = Random(seed)
    return Graymap([to_level(rng.gauss(value, sigma)) for value in row] for row in image.rows)


def printed(page: Bitmap, ink: int, paper: int) -> Graymap:
    """The page in two shades of grey."""
    shades = bytes.maketrans(b"\0\1", bytes([paper, ink]))
    return Graymap(row.translate(shades) for row in page.pixel_rows())


def scanned(page: Bitmap, seed: int) -> Bitmap:
    """A bilevel scanner: the lens blurs, the sensor adds grain, and a threshold decides.

    The grain is set so that noise is a fifth of the JBIG file, as in Ageenko and Fränti's scans.
    """
    return ink_at_most(grain(gaussian(as_graymap(page), 1.0), 24, seed), 127)


def over_pattern(page: Bitmap, tile: Bitmap, defects: float = 0, seed: int = 0) -> Bitmap:
    """The page over a tiled background, in which a share of the tiles is missing or displaced."""
    rng = Random(seed)
    rows = [0] * (page.height + 2 * tile.height)
    for top in range(0, page.height, tile.height):
        for right in range(0, page.width, tile.width):
            missing, dx, dy = False, 0, 0
            if rng.random() < defects:
                missing, dx, dy = rng.choice([(True, 0, 0), (False, 1, 0), (False, 0, 1)])
            for y, row in enumerate([] if missing else tile.rows, start=top + dy):
                rows[y] |= row << right + dx
    mask = (1 << page.width) - 1
    return combine(or_, [page, Bitmap(page.width, [row & mask for row in rows[: page.height]])])
