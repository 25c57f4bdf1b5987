"""The smoothing filters that the papers compare themselves with.

`gaussian` and the grey `median` are slow on a full page. `inkspec.baseline` has quick ones.
"""

from collections.abc import Iterable, Iterator, Sequence
from math import exp
from operator import mul

from reference.errors import require
from reference.image import Bitmap, Graymap, Image, as_bitmap, as_graymap, to_level
from reference.internal.pieces import Pieces
from reference.internal.sliding import views
from reference.progress import Progress, reporting, silent
from reference.window import Window

_SQUARE = Window.rectangle(3, 3)
_MAX_WINDOW = 225


def gaussian(image: Graymap, sigma: float = 1.0, progress: Progress = silent) -> Graymap:
    """A Gaussian blur, cut off at four sigma, and rounded once at the end."""
    weights, image = gaussian_weights(sigma), as_graymap(image)
    reach = len(weights) // 2

    def weighted(rows: Iterable[Sequence[float]]) -> list[float]:
        return [sum(map(mul, weights, column)) for column in zip(*rows)]

    def blurred(column_views: list[bytes]) -> Iterator[int]:
        row = weighted(column_views)
        padded = row[:1] * reach + row + row[-1:] * reach
        return map(to_level, weighted(padded[i : i + len(row)] for i in range(len(weights))))

    columns = views(image.rows, Window.rectangle(1, len(weights)), repeat_edges=True)
    return Graymap(map(blurred, reporting(columns, progress)))


def gaussian_weights(sigma: float) -> list[float]:
    """The bell along one axis, out to four sigma on each side. It sums to 1."""
    check_sigma(sigma)
    reach = int(4 * sigma + 0.5)
    bell = [exp(-((step / sigma) ** 2) / 2) for step in range(-reach, reach + 1)]
    return [height / sum(bell) for height in bell]


def median(image: Image, window: Window = _SQUARE, progress: Progress = silent) -> Image:
    """The middle value under the window.

    >>> print(median(Graymap([[5, 5, 200, 5, 9, 9]])))
      5   5   5   9   9   9
    """
    check_median_window(window)
    middle = len(window) // 2
    if isinstance(image, Bitmap):
        rows = reporting(_ink_under(image, window), progress)
        return Bitmap.from_pixels([ink > middle for ink in row] for row in rows)
    seen = reporting(views(as_graymap(image).rows, window, repeat_edges=True), progress)
    return Graymap([sorted(values)[middle] for values in zip(*row)] for row in seen)


def rank_operator(
    page: Bitmap, window: Window = _SQUARE, threshold: int = 5, progress: Progress = silent
) -> Bitmap:
    """The self-dual rank operator: flip a pixel if more than `threshold` around it disagree.

    At half the window it is the median. Higher thresholds are gentler.
    """
    check_rank_options(window, threshold)
    page, size = as_bitmap(page), len(window)
    rows = reporting(zip(page.pixel_rows(), _ink_under(page, window)), progress)
    return Bitmap.from_pixels(
        [size - ink <= threshold if black else ink > threshold for black, ink in zip(*row)]
        for row in rows
    )


def remove_isolated(page: Bitmap, progress: Progress = silent) -> Bitmap:
    """Erase each ink pixel that touches no other, not even at a corner.

    >>> print(remove_isolated(Bitmap.from_picture("##.#.##")))
    ##...##
    """
    page = as_bitmap(page)
    rows = reporting(zip(page.pixel_rows(), _ink_under(page, _SQUARE)), progress)
    return Bitmap.from_pixels([black and ink > 1 for black, ink in zip(*row)] for row in rows)


def remove_small_marks(page: Bitmap, size: int) -> tuple[Bitmap, int]:
    """Erase each mark of up to `size` pixels, and count them. Pixels join at their corners too.

    >>> cleaned, erased = remove_small_marks(Bitmap.from_picture("###.#.##"), 2)
    >>> print(cleaned, erased)
    ###..... 2
    """
    marks = Pieces(page)
    return marks.drawn(lambda mark: mark.pixels > size), sum(mark.pixels <= size for mark in marks)


def _ink_under(page: Bitmap, window: Window) -> Iterator[bytes]:
    """The ink pixels under the window, row by row. Each count fits its byte, so rows add whole."""
    for seen in views(page.pixel_rows(), window, repeat_edges=False):
        yield sum(map(int.from_bytes, seen)).to_bytes(page.width)


def check_sigma(sigma: float) -> None:
    """Refuse a Gaussian that is too narrow or too wide."""
    require(0.1 <= sigma <= 25, f"sigma {sigma} is out of range; use 0.1 to 25")


def check_median_window(window: Window) -> None:
    """Refuse a window that has no middle value, or is too large."""
    require(len(window) % 2 == 1, "a median needs an odd number of pixels; use a window like 3x3")
    _check_size(window)


def check_rank_options(window: Window, threshold: int) -> None:
    """Refuse a threshold that does not fit the window, or a window that is too large."""
    size = len(window)
    require(0 <= threshold < size, f"threshold {threshold} is out of range; use 0 to {size - 1}")
    _check_size(window)


def _check_size(window: Window) -> None:
    require(
        len(window) <= _MAX_WINDOW, f"the window has over {_MAX_WINDOW} pixels; use up to 15x15"
    )
