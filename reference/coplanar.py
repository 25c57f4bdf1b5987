"""The coplanar filter.

Fan, Tan and Fan, "Edge-preserving prefiltering for document image binarization", section 2.1.

    p = (x, y, I)   a pixel as a point in space: its place and its intensity
    k, i            the pixel being filtered, and one of its N neighbours
    C_i             the coplanar matrix: how the points around p_i spread out from it
    v_I, v_xI       the bottom row of the inverse of C_i: its last entry, and the other two
    w_i             the weight of neighbour i

Each neighbour predicts the pixel's intensity from the plane through its own surroundings.
The pixel moves to a weighted mean of the predictions, in which flat surroundings count most.
A 1-D signal is an image with one row.

This is slow on a full page. `inkspec.coplanar` gives the same result many times faster.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import exp, pi, sqrt

from reference.errors import require
from reference.image import Graymap, as_graymap, to_level
from reference.progress import Progress, reporting, silent
from reference.window import Window

Vector = tuple[float, float, float]
Matrix = list[list[float]]

ROUNDING_VARIANCE = 1 / 12
MAX_REACH = 3
DEFAULT_ITERATIONS = 5
DEFAULT_WINDOW = Window.rectangle(3, 3)


@dataclass(frozen=True)
class Neighbour:
    """What equations (3) and (4) need to know of a pixel: p_i, |C_i| and the inverse of C_i."""

    point: Vector
    determinant: float
    inverse: Matrix


def places_around(image: Graymap, window: Window, x: int, y: int) -> list[tuple[int, int]]:
    """The N neighbours of a pixel: its window, clipped to the image, without the pixel itself."""
    places = ((x + dx, y + dy) for dx, dy in window if (dx, dy) != (0, 0))
    return [(u, v) for u, v in places if 0 <= u < image.width and 0 <= v < image.height]


def coplanar_matrix(image: Graymap, window: Window, x: int, y: int) -> Matrix:
    """Equation (1): the mean of (p_k - p_i)(p_k - p_i)^T over the neighbours."""
    steps = [
        (x - u, y - v, image.rows[y][x] - image.rows[v][u])
        for u, v in places_around(image, window, x, y)
    ]
    return [[sum(d[r] * d[c] for d in steps) / len(steps) for c in range(3)] for r in range(3)]


def invertible(matrix: Matrix) -> Matrix:
    """Fill a gap in the paper: equation (1) is singular wherever the image is flat or planar.

    Intensities are rounded, so they get the variance of rounding. An axis along which there are
    no neighbours gets the variance 1.
    """
    (xx, xy, xi), (_, yy, yi), (_, _, ii) = matrix
    return [[xx or 1, xy, xi], [xy, yy or 1, yi], [xi, yi, ii + ROUNDING_VARIANCE]]


def neighbour_at(image: Graymap, window: Window, x: int, y: int) -> Neighbour:
    """Step A of the algorithm, for one pixel."""
    matrix = invertible(coplanar_matrix(image, window, x, y))
    determinant = sum(matrix[0][c] * _cofactor(matrix, 0, c) for c in range(3))
    inverse = [[_cofactor(matrix, c, r) / determinant for c in range(3)] for r in range(3)]
    return Neighbour((x, y, image.rows[y][x]), determinant, inverse)


def _cofactor(m: Matrix, row: int, column: int) -> float:
    """The determinant of the matrix without this row and column, with a chessboard's signs."""
    top, bottom = (r for r in range(3) if r != row)
    left, right = (c for c in range(3) if c != column)
    minor = m[top][left] * m[bottom][right] - m[top][right] * m[bottom][left]
    return minor if (row + column) % 2 == 0 else -minor


def weight(point: Vector, neighbour: Neighbour) -> float:
    """Equation (4): the density at p_k of a Gaussian with centre p_i and covariance C_i."""
    d = [a - b for a, b in zip(point, neighbour.point)]
    distance = sum(d[r] * neighbour.inverse[r][c] * d[c] for r in range(3) for c in range(3))
    return exp(-distance / 2) / sqrt((2 * pi) ** 3 * neighbour.determinant)


def energy(point: Vector, neighbours: Sequence[Neighbour]) -> float:
    """Equation (2). The filter never computes it, but no `update` makes it rise."""
    return -sum(weight(point, neighbour) for neighbour in neighbours)


def prediction(point: Vector, neighbour: Neighbour) -> float:
    """The bracket of equation (3) over v_I: the height of the neighbour's plane at x_k."""
    (x, y, _), (u, v, intensity) = point, neighbour.point
    v_x, v_y, v_i = neighbour.inverse[2]
    return intensity - ((x - u) * v_x + (y - v) * v_y) / v_i


def influence(point: Vector, neighbour: Neighbour) -> float:
    """w_i v_I: how much the neighbour's prediction counts in equation (3)."""
    return weight(point, neighbour) * neighbour.inverse[2][2]


def update(point: Vector, neighbours: Sequence[Neighbour]) -> float:
    """Equation (3): the next estimate of the intensity is a weighted mean of the predictions."""
    influences = [influence(point, neighbour) for neighbour in neighbours]
    predictions = [prediction(point, neighbour) for neighbour in neighbours]
    return sum(a * b for a, b in zip(influences, predictions)) / sum(influences)


def estimate(point: Vector, neighbours: Sequence[Neighbour], iterations: int) -> float:
    """Step B, for one pixel: from its own intensity, apply equation (3) a fixed number of times."""
    x, y, intensity = point
    if not neighbours:  # The image, or the window, has only one pixel.
        return intensity
    for _ in range(iterations):
        intensity = update((x, y, intensity), neighbours)
    return intensity


def filter_once(
    image: Graymap, window: Window, iterations: int, progress: Progress = silent
) -> Graymap:
    """One pass. The matrices and the neighbours' intensities are those of its input."""
    tallest_window = 2 * MAX_REACH + 1

    # Each pixel is a neighbour of several others, so step A is done once and remembered.
    # Only the latest rows are kept, since the window never goes back up.
    @lru_cache(maxsize=(tallest_window + 1) * image.width)
    def neighbour(x: int, y: int) -> Neighbour:
        return neighbour_at(image, window, x, y)

    result = [bytearray(row) for row in image.rows]
    for y in reporting(range(image.height), progress):
        for x in range(image.width):
            neighbours = [neighbour(*place) for place in places_around(image, window, x, y)]
            result[y][x] = to_level(estimate((x, y, image.pixel(x, y)), neighbours, iterations))
    return Graymap(result)


_filter_once = filter_once  # The parameter below hides the name.


def coplanar_filter(
    image: Graymap,
    window: Window = DEFAULT_WINDOW,
    iterations: int = DEFAULT_ITERATIONS,
    passes: int = 1,
    progress: Progress | None = None,
    filter_once: Callable[[Graymap, Window, int, Progress], Graymap] | None = None,
) -> Graymap:
    """The filter. The paper makes one pass. A faster twin of `filter_once` may be passed in.

    >>> print(coplanar_filter(Graymap([[10, 20, 30, 40, 30, 20, 10]])))
     10  20  30  40  30  20  10
    """
    check_options(window, iterations, passes)
    image, filter_once = as_graymap(image), filter_once or _filter_once
    for _ in range(passes):
        image = filter_once(image, window, iterations, progress or silent)
    return image


def check_options(window: Window, iterations: int, passes: int) -> None:
    check_window(window)
    require(min(iterations, passes) >= 1, "iterations and passes start at 1")


def check_window(window: Window) -> None:
    """The window is a whole rectangle, of at most 7x7."""
    dx, dy = map(abs, window.offsets[-1])
    require(
        max(dx, dy) <= MAX_REACH and window == Window.rectangle(2 * dx + 1, 2 * dy + 1),
        "the coplanar filter takes a rectangle of at most 7x7; use a window such as 3x3",
    )
