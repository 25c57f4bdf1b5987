"""Cleaning a noisy page without its original. This goes beyond the papers.

If noise hits each pixel independently, the simple filter's threshold has a right value. The result
is the discrete universal denoiser of Weissman, Ordentlich, Seroussi, Verdú and Weinberger,
"Universal Discrete Denoising: Known Channel". `chances` estimates the noise from the page.

    p   the share of ink in a pixel's context, on the noisy page
    a   the chance that noise inks a pixel of paper: `added`
    e   the chance that noise erases a pixel of ink: `erased`

This is slow on a full page. `inkspec.denoise` gives the same result quickly.
"""

from fractions import Fraction

from reference.context.chances import chances
from reference.context.statistics import count_contexts, share
from reference.image import Bitmap, as_bitmap
from reference.window import Counts, Window, pattern_at

TEMPLATE = Window.parse("..x../.xxx./xx.xx/.xxx./..x..")


def evidence(p: Fraction, colour: int, a: Fraction, e: Fraction) -> tuple[Fraction, Fraction]:
    """The odds that the clean pixel is ink, against paper, given the noisy pixel's colour.

    Noise turns a clean share q into p = q (1 - e) + (1 - q) a, so the context alone gives the odds
    (p - a) : (1 - e - p). Each side is multiplied by its chance of showing this colour.
    """
    if colour == 1:
        return (p - a) * (1 - e), (1 - e - p) * a
    return (p - a) * e, (1 - e - p) * (1 - a)


def likelier_colour(p: Fraction, colour: int, a: Fraction, e: Fraction) -> int:
    """The colour that the clean pixel more likely has. In a tie the pixel stays as it is."""
    for_ink, for_paper = evidence(p, colour, a, e)
    return colour if for_ink == for_paper else int(for_ink > for_paper)


def remove_noise(noisy: Bitmap, counts: Counts, a: Fraction, e: Fraction) -> Bitmap:
    """Give each pixel its likelier colour. The contexts are those of the noisy page."""
    page = noisy.copy()
    for y in range(page.height):
        for x in range(page.width):
            p = share(counts, pattern_at(noisy, TEMPLATE, x, y), 1)
            colour = noisy.pixel(x, y)
            if likelier_colour(p, colour, a, e) != colour:
                page.flip(x, y)
    return page


def denoise(page: Bitmap, added: float | None = None, erased: float | None = None) -> Bitmap:
    """The filter: count the contexts, estimate the noise, and remove it.

    >>> print(denoise(Bitmap.from_picture("####.........#..........#.......")))
    ####............................
    """
    page = as_bitmap(page)
    counts = count_contexts(page, TEMPLATE)
    a, e = chances(counts, TEMPLATE, added, erased)
    return remove_noise(page, counts, a, e)
