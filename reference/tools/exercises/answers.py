"""The right result of each step, on plain lists, sets and integers. Twins do the slow ones."""

from itertools import product, starmap
from typing import Any

from reference import coplanar
from reference.boolean import design, filtering, hasse
from reference.boolean.function import BooleanFunction
from reference.coding import counting, qm
from reference.context import gain_loss, guarded, statistics
from reference.fast.twins import at_page_speed
from reference.image import Bitmap, Graymap, Image, to_level
from reference.window import Offset, Window, patterns_seen
from reference.window import pattern_at as pattern_of_bitmap

Rows = list[list[int]]
Offsets = list[Offset]
Decisions = list[tuple[int, int]]

MARGIN = 1e-6
"""Far more than floating-point error, and far less than the effect of any mistake."""

_bitmap = Bitmap.from_pixels


def rows_of(image: Image) -> Rows:
    """An image as the student sees it."""
    return [list(row) for row in image.pixel_rows()]


def pixel(page: Rows, x: int, y: int) -> int:
    """One pixel, with paper outside the page."""
    return _bitmap(page).pixel(x, y)


def pattern_at(page: Rows, window: Offsets, x: int, y: int) -> int:
    """The pattern under the window."""
    return pattern_of_bitmap(_bitmap(page), Window(tuple(window)), x, y)


def apply_filter(page: Rows, window: Offsets, on_set: set[int]) -> Rows:
    """The page after a Boolean filter."""
    return _filtered(_bitmap(page), window, on_set)


def filter_grey(image: Rows, window: Offsets, on_set: set[int]) -> Rows:
    """The grey image after a Boolean filter."""
    return _filtered(Graymap(image), window, on_set)


def _filtered(image: Image, window: Offsets, on_set: set[int]) -> Rows:
    function = BooleanFunction.from_on_set(len(window), on_set)
    boolean = filtering.BooleanFilter(Window(tuple(window)), function, isinstance(image, Graymap))
    return rows_of(at_page_speed(filtering.apply)(boolean, image))


def train(observed: Rows, desired: Rows, window: Offsets) -> set[int]:
    """The on-set of the optimal filter."""
    shape = Window(tuple(window))
    counts = design.count_bilevel(_bitmap(observed), _bitmap(desired), shape)
    return set(design.optimal_function(counts, shape).on_set())


def stacking_set(on_set: set[int], bits: int) -> set[int]:
    """The on-set and every pattern above it."""
    return set(hasse.stacking_set(BooleanFunction.from_on_set(bits, on_set)).on_set())


def decompose(on_set: set[int], bits: int) -> list[tuple[int, set[int]]]:
    """The signed sum of stack filters."""
    terms = hasse.decompose(BooleanFunction.from_on_set(bits, on_set))
    return [(sign, set(term.on_set())) for sign, term in terms]


def fit_plane(image: Rows, x: int, y: int) -> tuple[float, ...]:
    """(a, b, s2, xx, xy, yy), read from the coplanar matrix and its inverse."""
    place = Graymap(image), coplanar.DEFAULT_WINDOW, x, y
    (xx, xy, _), (_, yy, _), _ = coplanar.invertible(coplanar.coplanar_matrix(*place))
    v_x, v_y, v_i = coplanar.neighbour_at(*place).inverse[2]
    return -v_x / v_i, -v_y / v_i, 1 / v_i, float(xx), xy, float(yy)


def coplanar_filter(image: Rows) -> Rows:
    """The image after one pass of the coplanar filter."""
    return rows_of(at_page_speed(coplanar.coplanar_filter)(Graymap(image)))


def rounds_a_half_otherwise(result: Any, image: Rows) -> bool:
    """Whether a coplanar result is right, if estimates very near a half may round either way."""
    grey, window = Graymap(image), coplanar.DEFAULT_WINDOW

    def is_right(x: int, y: int) -> bool:
        places = coplanar.places_around(grey, window, x, y)
        neighbours = [coplanar.neighbour_at(grey, window, *place) for place in places]
        estimate = coplanar.estimate((x, y, image[y][x]), neighbours, coplanar.DEFAULT_ITERATIONS)
        return result[y][x] in (to_level(estimate - MARGIN), to_level(estimate + MARGIN))

    try:
        same_size = list(map(len, result)) == list(map(len, image))
        return same_size and all(starmap(is_right, product(range(grey.width), range(grey.height))))
    except (TypeError, KeyError):  # It is not even rows of pixels.
        return False


def count_contexts(page: Rows, template: Offsets) -> dict[int, list[int]]:
    """The white and the black pixels of each context that occurs."""
    counts = at_page_speed(statistics.count_contexts)(_bitmap(page), Window(tuple(template)))
    return {context: [counts[0][context], counts[1][context]] for context in patterns_seen(counts)}


def entropy(page: Rows, template: Offsets) -> float:
    """The page's entropy, in bits per pixel."""
    counts = at_page_speed(statistics.count_contexts)(_bitmap(page), Window(tuple(template)))
    return statistics.image_entropy(counts)


def _coded(encoder: counting.Encoder | qm.Encoder, decisions: Decisions) -> list[int]:
    for context, bit in decisions:
        encoder.encode(context, bit)
    return list(encoder.finish())


def counting_code(decisions: Decisions) -> list[int]:
    """The counting coder's bytes."""
    return _coded(counting.Encoder(), decisions)


def qm_code(decisions: Decisions) -> list[int]:
    """The QM coder's bytes."""
    return _coded(qm.Encoder(), decisions)


def qm_decode(code: list[int], contexts: list[int]) -> list[int]:
    """The bits that the QM decoder reads."""
    return list(map(qm.Decoder(bytes(code)).decode, contexts))


def gain_loss_filter(page: Rows, threshold: float) -> Rows:
    """The page after one pass of the gain-loss filter."""
    return rows_of(at_page_speed(gain_loss.gain_loss_filter)(_bitmap(page), threshold))


def settles_a_tie_otherwise(result: Any, page: Rows, threshold: float) -> bool:
    """Whether a result of the gain-loss filter is right for a slightly different threshold."""
    return any(result == gain_loss_filter(page, threshold * (1 + by)) for by in (-MARGIN, MARGIN))


def may_flip(original: Rows, page: Rows, x: int, y: int) -> bool:
    """Whether the guard allows the flip."""
    return guarded.may_flip(_bitmap(original), _bitmap(page), x, y)


def guard_conditions(original: Rows, page: Rows, x: int, y: int) -> str:
    """The connectivity number and the verdict of each of the guard's conditions, in words."""
    first, working = _bitmap(original), _bitmap(page)
    verdicts = (
        guarded.is_simple(working, x, y),
        guarded.is_on_outline(first, x, y),
        not guarded.left_behind(first, working, x, y),
    )
    words = (f"Condition {n} {'holds' if ok else 'fails'}." for n, ok in enumerate(verdicts, 1))
    return f"N is {guarded.connectivity_number(working, x, y)}. {' '.join(words)}"
