"""The filters that the papers compare against: `inkspec.baseline.median(page)`."""

from reference.image import Bitmap, Graymap, Image
from reference.tools.library.functions import ImageLike, run
from reference.tools.operations.baselines import Gaussian, Isolated, Median, Periodic, Rank, Sobel

__all__ = ["gaussian", "isolated", "median", "periodic", "rank", "sobel"]


def gaussian(image: ImageLike, /, *, sigma: float = Gaussian.sigma) -> Graymap:
    """Blur an image with a Gaussian whose standard deviation is `sigma` pixels."""
    return run(Gaussian(sigma=sigma), image)


def median(image: ImageLike, /, *, window: str = Median.window) -> Image:
    """Replace each pixel of a grey or bilevel image by the median under the `window`."""
    return run(Median(window=window), image)


def isolated(page: ImageLike, /, *, size: int | None = Isolated.size) -> Bitmap:
    """Erase each ink pixel that touches no other, or each mark of up to `size` pixels."""
    return run(Isolated(size=size), page)


def rank(
    page: ImageLike, /, *, threshold: int = Rank.threshold, window: str = Rank.window
) -> Bitmap:
    """Flip each pixel from which more than `threshold` pixels under the `window` differ."""
    return run(Rank(threshold=threshold, window=window), page)


def periodic(
    page: ImageLike,
    /,
    *,
    periods: str | None = Periodic.periods,
    repeats: int = Periodic.repeats,
    mend: int = Periodic.mend,
    speck: int = Periodic.speck,
) -> Bitmap:
    """Extract text from a periodic background by morphology.

    periods  the background's periods across and down, such as "8x6"; None finds them
    repeats  ink is background if it recurs this many times in a row
    mend     mend cuts that are narrower than this many pixels
    speck    remove ink that is thinner than this many pixels
    """
    return run(Periodic(periods=periods, repeats=repeats, mend=mend, speck=speck), page)


def sobel(image: ImageLike, /) -> Graymap:
    """Measure the strength of the edge at each pixel, as a target for training an edge filter."""
    return run(Sobel(), image)
