"""What `denoise` tells a user whose page does not have the noise that it is made for."""

from fractions import Fraction

from reference.context import denoise
from reference.context.statistics import share
from reference.context.strokes import has_thin_strokes
from reference.context.topology import vanished_marks
from reference.image import Bitmap
from reference.tools.operations.job import Job
from reference.window import Counts

_SOLID = 2 ** len(denoise.TEMPLATE) - 1
_NEXT_TO_NOTHING = 1 / 10_000
"""A share of the page's pixels."""
_LEAST_PINHOLES, _LEAST_SHARE = 20, Fraction(1, 100)
"""It takes so many holes amid solid ink, and this share of such places, to look like noise."""


def advise(job: Job, page: Bitmap, cleaned: Bitmap, counts: Counts, e: Fraction | None) -> None:
    """Warn of lost dots, and name the next step. `e` is None if the user gave that chance."""
    changed, pinholes = (page ^ cleaned).ink(), _share_of_pinholes(counts)
    is_thin = bool(changed) and has_thin_strokes(cleaned)
    if vanished := is_thin and vanished_marks(page, cleaned):
        job.warn(
            f"{vanished} {'mark' if vanished == 1 else 'marks'} vanished, and the strokes are "
            "thin, so some may be dots of letters or punctuation; look at the result before you "
            "keep it"
        )
    if e is not None and pinholes > max(2 * e, _LEAST_SHARE):
        job.note(
            f"{float(pinholes):.1%} of the pixels amid solid ink are white, and these stay; to "
            f"fill such pinholes, use --erased {min(float(pinholes), 0.5):.2f}"
        )
    elif not vanished and changed <= _NEXT_TO_NOTHING * page.width * page.height:
        job.note(
            "it found next to no random noise, which is all that it removes; for specks try "
            "`inkspec baseline isolated --size 20`, and for stains `inkspec binarize --k 0.35`"
        )


def _share_of_pinholes(counts: Counts) -> Fraction:
    return share(counts, _SOLID, 0) if counts[0][_SOLID] >= _LEAST_PINHOLES else Fraction(0)
