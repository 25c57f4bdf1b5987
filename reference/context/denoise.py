"""Cleaning a noisy page without its original. This goes beyond the papers.

If noise hits each pixel independently, the simple filter's threshold has a right value. The result
is the discrete universal denoiser of Weissman, Ordentlich, Seroussi, Verdú and Weinberger,
"Universal Discrete Denoising: Known Channel". Estimating the noise from the page is our addition.

    p   the share of ink in a pixel's context, on the noisy page
    a   the chance that noise inks a pixel of paper: `added`
    e   the chance that noise erases a pixel of ink: `erased`
"""

from fractions import Fraction
from typing import NamedTuple

from reference.context.statistics import count_contexts, share
from reference.errors import require
from reference.image import Bitmap, as_bitmap
from reference.window import Counts, Window, pattern_at

TEMPLATE = Window.parse("..x../.xxx./xx.xx/.xxx./..x..")
ALL_PAPER, ALL_INK = 0, 2 ** len(TEMPLATE) - 1

MOST_NOISE = Fraction(1, 5)
"""A higher estimate is refused. Dither looks like noise: dithered photographs gave 0.28 to 0.99."""


class Noise(NamedTuple):
    """The chances a and e."""

    added: Fraction
    erased: Fraction


def exact_chance(chance: float) -> Fraction:
    """A given chance is the decimal that was written: 0.1 is one tenth."""
    require(0 <= chance <= 0.5, f"the chance {chance} is out of range; use 0 to 0.5")
    return Fraction(str(chance))


def noise_of(counts: Counts, added: float | None = None, erased: float | None = None) -> Noise:
    """The two chances. One that is not given is estimated from the counts of the noisy page.

    Ink amid blank paper is taken for noise, and so is paper amid solid ink. Thin type has no solid
    ink, and so overstates e: its estimate is capped at a.
    """

    def stray(context: int, colour: int) -> Fraction:
        return share(counts, context, colour) if counts[colour][context] else Fraction(0)

    a = stray(ALL_PAPER, 1) if added is None else exact_chance(added)
    e = min(stray(ALL_INK, 0), a) if erased is None else exact_chance(erased)
    require(
        added is not None or a <= MOST_NOISE,
        f"the chance of added ink is estimated at {float(a):.4f}, above a fifth, so this is "
        "probably dither; if it is noise, give its chances with --added and --erased",
    )
    return Noise(a, e)


def evidence(p: Fraction, colour: int, noise: Noise) -> tuple[Fraction, Fraction]:
    """The odds that the clean pixel is ink, against paper, given the noisy pixel's colour.

    Noise turns a clean share q into p = q (1 - e) + (1 - q) a, so the context alone gives the odds
    (p - a) : (1 - e - p). Each side is multiplied by its chance of showing this colour.
    """
    a, e = noise
    if colour == 1:
        return (p - a) * (1 - e), (1 - e - p) * a
    return (p - a) * e, (1 - e - p) * (1 - a)


def likelier_colour(p: Fraction, colour: int, noise: Noise) -> int:
    """The colour that the clean pixel more likely has. In a tie the pixel stays as it is."""
    for_ink, for_paper = evidence(p, colour, noise)
    return colour if for_ink == for_paper else int(for_ink > for_paper)


def remove_noise(noisy: Bitmap, counts: Counts, noise: Noise) -> Bitmap:
    """Give each pixel its likelier colour. The contexts are those of the noisy page."""
    page = noisy.copy()
    for y in range(page.height):
        for x in range(page.width):
            p = share(counts, pattern_at(noisy, TEMPLATE, x, y), 1)
            colour = noisy.pixel(x, y)
            if likelier_colour(p, colour, noise) != colour:
                page.flip(x, y)
    return page


def denoise(page: Bitmap, added: float | None = None, erased: float | None = None) -> Bitmap:
    """The filter: count the contexts, estimate the noise, and remove it.

    >>> print(denoise(Bitmap.from_picture("####.........#..........#.......")))
    ####............................
    """
    page = as_bitmap(page)
    counts = count_contexts(page, TEMPLATE)
    return remove_noise(page, counts, noise_of(counts, added, erased))
