"""The two chances of noise that `denoise` needs, estimated from the noisy page itself.

The denoiser's authors take these chances as known. The estimate is our addition.
"""

from fractions import Fraction

from reference.context.statistics import share
from reference.errors import require
from reference.window import Counts, Window

MOST_NOISE = Fraction(1, 5)
"""A higher estimate is refused. Dither looks like noise: dithered photographs gave 0.28 to 0.99."""


def exact_chance(chance: float) -> Fraction:
    """A given chance is the decimal that was written: 0.1 is one tenth."""
    require(0 <= chance <= 0.5, f"the chance {chance} is out of range; use 0 to 0.5")
    return Fraction(str(chance))


def chances(
    counts: Counts, template: Window, added: float | None = None, erased: float | None = None
) -> tuple[Fraction, Fraction]:
    """The chance a that noise inks paper, and e that it erases ink. One not given is estimated.

    Ink amid blank paper is taken for noise, and so is paper amid solid ink. Thin type has no solid
    ink, and so overstates e: its estimate is capped at a.
    """

    def stray(context: int, colour: int) -> Fraction:
        return share(counts, context, colour) if counts[colour][context] else Fraction(0)

    all_paper, all_ink = 0, 2 ** len(template) - 1
    a = stray(all_paper, 1) if added is None else exact_chance(added)
    e = min(stray(all_ink, 0), a) if erased is None else exact_chance(erased)
    require(
        added is not None or a <= MOST_NOISE,
        f"the chance of added ink is estimated at {float(a):.4f}, above a fifth, so this is "
        "probably dither; if it is noise, give its chances with --added and --erased",
    )
    return a, e
