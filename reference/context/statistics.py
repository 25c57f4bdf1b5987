"""The statistical model of a page (Ageenko and Fränti, section 2).

context       the pattern under a template, which leaves out the pixel itself
FC, CC        a context under the filtering template, and under the compression template
n_W, n_B      the white and the black pixels seen in a context: `counts[colour][context]`
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import inf, log2

from reference.errors import require
from reference.image import Bitmap, as_bitmap
from reference.progress import Progress, reporting, silent
from reference.window import Counts, Offset, Window, pattern_at, patterns_seen

FILTERING_TEMPLATE = Window.parse("""
    .xxx.
    xxxxx
    xx.xx
    xxxxx
    .xxx.
""")

COMPRESSION_TEMPLATE = Window.parse("""
    .xxx.
    xxxxx
    xx...
    .....
    .....
""")
"""The shape of JBIG's three-line template: only pixels that a decoder already has."""

JBIG2_TEMPLATE = Window.parse("""
    ..xxxxx..
    .xxxxxxx.
    xxxx.....
    .........
    .........
""")
"""Beyond the paper: JBIG2's template 0, with its adaptive pixels at home."""

DELTA = 0.45


def check_templates(*templates: Window) -> None:
    for template in templates:
        require(isinstance(template, Window), "a template is a Window; use Window.parse")
        is_sound = len({(0, 0), *template}) == 1 + len(template)
        require(is_sound, "a template has its own centre, or a pixel twice; leave that out")


def count_contexts(
    page: Bitmap, template: Window | Sequence[Offset], progress: Progress = silent
) -> Counts:
    """The analysing phase: n_W and n_B of every context in the page.

    This is slow on a full page. `inkspec.counts` is quick, for the templates that it knows.
    """
    page = as_bitmap(page)
    counts: Counts = Counter(), Counter()
    for y in reporting(range(page.height), progress):
        for x in range(page.width):
            counts[page.pixel(x, y)][pattern_at(page, template, x, y)] += 1
    return counts


def information(probability: float) -> float:
    """Equation (1): the bits that an event of this probability is worth.

    >>> information(1 / 8), information(0)
    (3.0, inf)
    """
    return -log2(probability) if probability else inf


def share(counts: Counts, context: int, colour: int) -> Fraction:
    """Equations (3) and (8): the share of the context's pixels that have this colour."""
    return Fraction(counts[colour][context], counts[0][context] + counts[1][context])


def context_entropy(counts: Counts, context: int) -> float:
    """Equation (2): the mean information of the pixels in one context."""
    shares = [float(share(counts, context, colour)) for colour in (0, 1)]
    return sum(p * information(p) for p in shares if p)


def image_entropy(counts: Counts) -> float:
    """The mean information of all the pixels, in bits per pixel.

    >>> stripes = Bitmap.from_picture("#.#. #.#.")
    >>> image_entropy(count_contexts(stripes, Window.parse("x..")))
    0.0
    >>> round(image_entropy(count_contexts(stripes, Window.parse("x/./."))), 3)
    0.689
    """
    seen = {context: counts[0][context] + counts[1][context] for context in patterns_seen(counts)}
    bits = sum(pixels * context_entropy(counts, context) for context, pixels in seen.items())
    return bits / sum(seen.values())


def estimated_probability(counts: Counts, context: int, colour: int) -> float:
    """Equation (5): the coder's estimate, in which delta keeps an unseen colour possible."""
    return (counts[colour][context] + DELTA) / (counts[0][context] + counts[1][context] + 2 * DELTA)


def code_length(counts: Counts, context: int, colour: int) -> float:
    """H(x | CC): the bits that the coder is expected to spend on one pixel."""
    return information(estimated_probability(counts, context, colour))
