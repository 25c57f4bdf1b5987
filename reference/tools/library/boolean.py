"""The functions for Boolean filters. Each option's default and checks are in `operations/`."""

from collections.abc import Iterable
from typing import Any, Literal, SupportsIndex

from reference.boolean.filtering import BooleanFilter
from reference.formats.plain_filter import filter_from_data
from reference.formats.tables import Table
from reference.image import Image
from reference.tools.library.functions import Array, FilterLike, ImageLike, run
from reference.tools.operations.boolean import Apply, Decompose, Define
from reference.tools.operations.signed_sum import SignedSum
from reference.tools.operations.training import Costs, Train


def train(
    observed: ImageLike | list[Any] | tuple[Any, ...],
    desired: ImageLike | list[Any] | tuple[Any, ...],
    /,
    *more_pairs: ImageLike,
    window: str = Train.window,
    stack: bool = Train.stack,
    unseen: Literal["off", "keep"] = Train.unseen,
    reduced: bool = Train.reduced,
    blend: bool = Train.blend,
) -> BooleanFilter:
    """Design the filter that best turns observed images into desired ones.

    Give one image of each, or two lists of equal length. One shade of grey in any image makes it a
    filter for grey images.

    window   width x height, such as "5x5", or a picture such as ".x./xxx/.x."
    stack    find the best stack filter
    unseen   what a pattern that training never saw gives: 0 ("off"), or the pixel as it is ("keep")
    reduced  drop the impulsive patterns, for an edge filter
    blend    let the smaller windows inside this one decide the patterns that were seldom seen
    """
    operation = Train(window=window, stack=stack, unseen=unseen, reduced=reduced, blend=blend)
    return run(operation, observed, desired, *more_pairs)


def costs(
    observed: ImageLike | list[Any] | tuple[Any, ...],
    desired: ImageLike | list[Any] | tuple[Any, ...],
    /,
    *more_pairs: ImageLike,
    window: str = Costs.window,
) -> Table:
    """Count what `train` decides from, for the same images and `window`.

    The result maps each pattern that was seen, as binary digits, to how often the desired pixel
    was 0 and how often it was 1.
    """
    return run(Costs(window=window), observed, desired, *more_pairs)


def apply(
    boolean_filter: FilterLike, image: ImageLike, /, *, decomposed: bool = Apply.decomposed
) -> Image:
    """Filter an image with a Boolean filter. A bilevel filter refuses a grey image.

    decomposed  compute the same result as a signed sum of stack filters
    """
    return run(Apply(decomposed=decomposed), boolean_filter, image)


def define(
    *,
    function: str | None = Define.function,
    rank: int | None = Define.rank,
    weights: str | None = Define.weights,
    window: str = Define.window,
    grey: bool = Define.grey,
) -> BooleanFilter:
    """Make a filter from a formula, or from weights and a rank. With neither, it is the median.

    function  a sum of products, such as "x1 ~x2 + x3", where x1 is the window's top left pixel
    rank      the filter is on where the ones weigh at least this much
    weights   a weight for each pixel, such as "1,3,1"
    window    width x height, or a picture such as ".x./xxx/.x."
    grey      make it a filter for grey images
    """
    return run(Define(function=function, rank=rank, weights=weights, window=window, grey=grey))


def make_filter(
    offsets: Iterable[Iterable[SupportsIndex]] | Array | str,
    *,
    on_set: Iterable[SupportsIndex] | None = None,
    table: Iterable[Any] | None = None,
    grey: bool = False,
) -> BooleanFilter:
    """Make a filter from plain data: its window, and either its on-set or its lookup table.

    offsets  the window's (dx, dy) pairs in raster order, or a window such as "3x3"
    on_set   the patterns that give 1, as integers; the first offset is the most significant bit
    table    the output, 0 or 1, for each of the 2^n patterns in turn
    grey     make it a filter for grey images

    >>> erode = make_filter([(-1, 0), (0, 0)], on_set=[0b11])
    >>> erode.offsets, erode.on_set, list(erode.table)
    ([(-1, 0), (0, 0)], [3], [0, 0, 0, 1])
    """
    return filter_from_data(offsets, on_set, table, grey)


def decompose(boolean_filter: FilterLike, /) -> SignedSum:
    """Write a filter of up to 13 pixels as a signed sum of stack filters.

    The result prints as text. Its `terms` are pairs of a sign and a positive function. `apply`
    takes such a pair, or its function, and gives that stack filter's output without the sign.
    """
    return run(Decompose(), boolean_filter)
