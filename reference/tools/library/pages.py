"""The functions that work on one page. Each option's default and checks are in `operations/`."""

from typing import Literal

from reference.formats.tables import Table
from reference.image import Bitmap, Graymap, Image
from reference.tools.library.functions import ImageLike, run
from reference.tools.operations.context import Context, Counts, Glf, GuardedGlf
from reference.tools.operations.grey import Binarize, Coplanar
from reference.tools.operations.images import Convert
from reference.tools.operations.noise import Denoise, Noise


def coplanar(
    image: ImageLike,
    /,
    *,
    window: str = Coplanar.window,
    iterations: int = Coplanar.iterations,
    passes: int = Coplanar.passes,
    jobs: int = 1,
) -> Graymap:
    """Smooth a grey scan and keep its edges, ready for `binarize`.

    window      width x height, up to "7x7"
    iterations  how often each pixel's estimate is improved within a pass
    passes      how often the whole filter runs on its own output; over 1 erases thin strokes
    jobs        how many processes share the page
    """
    return run(Coplanar(window=window, iterations=iterations, passes=passes, jobs=jobs), image)


def binarize(
    image: ImageLike,
    /,
    *,
    method: Literal["fixed", "entropy", "niblack", "otsu", "sauvola"] | None = Binarize.method,
    threshold: int | None = Binarize.threshold,
    window: str | None = Binarize.window,
    k: float | None = Binarize.k,
) -> Bitmap:
    """Turn a grey image into ink and paper. An option that the method does not use is refused.

    method     "sauvola" unless a threshold is given; it hollows dark areas, which "otsu" keeps
    threshold  for "fixed": the brightest level that is ink, from 0 to 255
    window     for "niblack" and "sauvola": the neighbourhood of a pixel, such as "75x75"
    k          for "niblack" and "sauvola": the weight of the neighbourhood's contrast
    """
    return run(Binarize(method=method, threshold=threshold, window=window, k=k), image)


def context(page: ImageLike, /, *, threshold: float = Context.threshold) -> Bitmap:
    """The simple context filter: flip the pixels whose colour is rare in their surroundings.

    threshold  a colour is rare if its share in a context is at most this, from 0 to 0.5
    """
    return run(Context(threshold=threshold), page)


def denoise(
    page: ImageLike,
    /,
    *,
    added: float | None = Denoise.added,
    erased: float | None = Denoise.erased,
) -> Bitmap:
    """Clean a noisy bilevel page without its original. It does nothing for clumps of dirt.

    added   the chance that noise inks a pixel of paper, from 0 to 0.5; None estimates it
    erased  the chance that noise erases a pixel of ink, from 0 to 0.5; None estimates it
    """
    return run(Denoise(added=added, erased=erased), page)


def glf(
    page: ImageLike, /, *, threshold: float = Glf.threshold, passes: int = Glf.passes
) -> Bitmap:
    """The gain-loss filter: flip the pixels that cost JBIG more bits than they are worth.

    threshold  a pixel flips if the loss is below this times the gain
    passes     how often the filter runs, each time on its own output
    """
    return run(Glf(threshold=threshold, passes=passes), page)


def guarded_glf(
    page: ImageLike, /, *, threshold: float = GuardedGlf.threshold, passes: int = GuardedGlf.passes
) -> Bitmap:
    """The gain-loss filter for JBIG2, with a bound on what it changes.

    No mark or hole appears, vanishes, splits or merges, and no outline moves by more than a pixel.

    threshold  a pixel flips if the loss is below this times the gain
    passes     how often the filter runs, each time on its own output
    """
    return run(GuardedGlf(threshold=threshold, passes=passes), page)


def counts(
    page: ImageLike,
    /,
    *,
    template: Literal["filtering", "three-line", "two-line"] = Counts.template,
) -> Table:
    """Count a bilevel page's contexts.

    The result maps each context that occurs, as binary digits, to how often its pixel is paper and
    how often it is ink.

    template  whose contexts to count: those of the filters, or one of JBIG's two
    """
    return run(Counts(template=template), page)


def noise(
    image: ImageLike,
    /,
    *,
    background: Literal["dots", "crosses"] | None = Noise.background,
    defects: float | None = Noise.defects,
    added: float | None = Noise.added,
    flips: float | None = Noise.flips,
    grain: float | None = Noise.grain,
    impulses: float | None = Noise.impulses,
    salt_and_pepper: float | None = Noise.salt_and_pepper,
    seed: int = Noise.seed,
) -> Image:
    """Spoil a clean image with one or more models of noise, which are applied in this order.

    background       bilevel: print the page over a periodic pattern
    defects          the share of the pattern's tiles that are missing or displaced
    added            bilevel: the chance that a pixel turns into ink
    flips            bilevel: the chance that a pixel changes its colour
    grain            grey: the standard deviation of Gaussian noise, in grey levels
    impulses         grey: the chance that a pixel takes a random level
    salt_and_pepper  grey: the chance that a pixel turns black or white
    seed             the same seed gives the same noise
    """
    operation = Noise(
        background=background,
        defects=defects,
        added=added,
        flips=flips,
        grain=grain,
        impulses=impulses,
        salt_and_pepper=salt_and_pepper,
        seed=seed,
    )
    return run(operation, image)


def convert(image: ImageLike, /) -> Image:
    """Read an image as the command `convert` does. `save` then writes it in any format."""
    return run(Convert(), image)
