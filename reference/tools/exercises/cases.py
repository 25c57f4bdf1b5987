"""The inputs of the steps: tiny seeded ones, and then the small cases of the conformance suite.

Each function here yields tuples of arguments. The limits on size are such that a slow but right
solution takes well under a second for any one of them.
"""

from collections.abc import Iterator
from functools import cache
from itertools import product
from random import Random
from typing import Any

from reference.context.statistics import COMPRESSION_TEMPLATE, FILTERING_TEMPLATE
from reference.image import Bitmap, Graymap
from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.conformance.suite import load_suite
from reference.tools.exercises.answers import Decisions, Rows, qm_code, rows_of
from reference.window import Window

Cases = Iterator[tuple[Any, ...]]

_WINDOWS = [
    list(Window.parse(shape))
    for shape in ("3x1", "1x3", "x..", "3x3", "x..../...xx/.xx../...../..x.x")
]
_TEMPLATES = [[(-1, 0)], [(0, -1), (1, 0)], list(COMPRESSION_TEMPLATE), list(FILTERING_TEMPLATE)]
_SIZES = [(1, 1), (3, 1), (1, 3), (3, 2), (4, 5), (7, 4)]

_EDITION = 3
"""The suite's later cases are left out, so that a file that was finished once stays finished."""

_suite = cache(load_suite)


def _from_suite(operation: str, most_pixels: int, *globs: str) -> Iterator[tuple[Any, list[Any]]]:
    """The options and inputs of the suite's valid cases with at most `most_pixels` an image."""
    suite = _suite().only([f"{operation}/{glob}" for glob in globs or "*"], quick=True)
    for case in suite.cases:
        if case.expected and not case.feature and case.edition <= _EDITION:
            options = case.declared()
            inputs = options.read(case.paths(suite.folder))
            inputs = [getattr(item, "image", item) for item in inputs]
            images = [item for item in inputs if isinstance(item, Bitmap | Graymap)]
            if all(image.width * image.height <= most_pixels for image in images):
                yield options, inputs


def _page(rng: Random, width: int, height: int, ink: float = 0.5) -> Rows:
    return [[int(rng.random() < ink) for _ in range(width)] for _ in range(height)]


def _image(rng: Random, width: int, height: int, levels: int = 256) -> Rows:
    return [[rng.randrange(levels) for _ in range(width)] for _ in range(height)]


def _on_set(rng: Random, bits: int, share: float = 0.5) -> set[int]:
    return {pattern for pattern in range(2**bits) if rng.random() < share}


def _places(rows: Rows, margin: int = 0) -> Iterator[tuple[int, int]]:
    return product(range(-margin, len(rows[0]) + margin), range(-margin, len(rows) + margin))


def pixels() -> Cases:
    """Every place in and around a few pages."""
    pages = [[1]], [[1, 0, 0], [0, 1, 1]], [[0, 1], [1, 1], [1, 0]]
    for margin, page in product((0, 1, 3), pages):
        yield from ((page, x, y) for x, y in _places(page, margin))


def patterns() -> Cases:
    """Every place of a few pages, under each window."""
    rng = Random(1)
    for window, size in product([*_WINDOWS, list(FILTERING_TEMPLATE)], _SIZES[1:5]):
        page = _page(rng, *size)
        yield from ((page, window, x, y) for x, y in _places(page))


def _filters(grey: bool, most_pixels: int, *globs: str) -> Cases:
    for _, (boolean, image) in _from_suite("apply", most_pixels, *globs):
        if boolean.grey == grey == isinstance(image, Graymap) and len(boolean.window) <= 9:
            yield rows_of(image), list(boolean.window), set(boolean.function.on_set())


def bilevel_filters() -> Cases:
    """Pages, each with a window and an on-set."""
    rng = Random(1)
    for window, size in product(_WINDOWS, _SIZES):
        yield _page(rng, *size), window, _on_set(rng, len(window))
    yield from _filters(False, 200)


def grey_filters() -> Cases:
    """Grey images, each with a window and an on-set."""
    rng = Random(1)
    for window, size, levels in product(_WINDOWS[:2], _SIZES[:4], (4, 256)):
        yield _image(rng, *size, levels), window, _on_set(rng, len(window))
    yield [[0, 255]], _WINDOWS[0], {0b000, 0b111}
    yield _image(rng, 4, 3), _WINDOWS[4], _on_set(rng, len(_WINDOWS[4]))
    yield from _filters(True, 64, "grey-x1-alone", "grey-always-on", "grey-ties", "extremes")


def training_pairs() -> Cases:
    """Observed and desired pages, with a window."""
    rng = Random(1)
    for window, size in product(_WINDOWS, _SIZES):
        yield _page(rng, *size), _page(rng, *size), window
    for options, pair in _from_suite("train", 1600, "noise", "tie", "border", "lopsided"):
        yield *map(rows_of, pair), list(options.shape)


def on_sets() -> Cases:
    """Every function of one or two bits, and some of up to six."""
    rng = Random(1)
    for bits in 1, 2:
        for table in range(2**2**bits):
            yield {pattern for pattern in range(2**bits) if table >> pattern & 1}, bits
    for bits, share, _ in product((3, 4, 5, 6), (0.1, 0.5), range(3)):
        yield _on_set(rng, bits, share), bits
    for _, (boolean,) in _from_suite("decompose", 0, "paper", "median", "sparse"):
        yield set(boolean.function.on_set()), boolean.function.arity


def planes() -> Cases:
    """Every place of a few grey images."""
    rng = Random(1)
    for size, levels in product(_SIZES[1:5], (1, 10, 256)):
        image = _image(rng, *size, levels)
        yield from ((image, x, y) for x, y in _places(image))


def grey_images() -> Cases:
    """Rough, smooth and extreme images."""
    rng = Random(1)
    for size, levels in product(_SIZES, (10, 256)):
        yield (_image(rng, *size, levels),)
    yield ([[78, 116, 179], [157, 55, 97], [79, 113, 14]],)  # The last vote changes a rounding.
    names = "roof", "corner", "impulse", "rough", "signal", "overshoot", "faint-detail", "extremes"
    for _, (image,) in _from_suite("coplanar", 120, *names):
        yield (rows_of(image),)


def pages_and_templates() -> Cases:
    """Pages, each with a template."""
    rng = Random(1)
    for template, size in product(_TEMPLATES, _SIZES):
        yield _page(rng, *size), template
    for _, (page,) in _from_suite("counts", 3500, "filtering-page", "one-*", "solid"):
        yield from ((rows_of(page), template) for template in _TEMPLATES[2:])


def decisions(coder: str) -> Cases:
    """Every run of up to six bits, a few in several contexts, and the suite's for this coder."""
    rng = Random(1)
    for length in range(1, 7):
        yield from (([(0, bit) for bit in bits],) for bits in product((0, 1), repeat=length))
    for length in range(2, 60, 3):
        yield ([(rng.choice((0, 1, 1023)), rng.randrange(2)) for _ in range(length)],)
    # The code starts with a byte of 0: the first in the counting coder, the second in the QM coder.
    yield ([(context, 0) for context in range(20)] + [(0, 1)],)
    yield (list(enumerate([0, 1, 1, 0, 1, 1, 1, 0, 0])),)
    short = _from_suite("code", 1600, f"{coder}-*")
    for _, images in *short, *_from_suite("code", 72000, f"{coder}-long-run"):
        contexts, bits = images[0].tobytes(), b"".join(images[1].pixel_rows())
        yield (list(zip(contexts, bits)),)


def coded(decisions: Decisions) -> tuple[list[int], list[int]]:
    """What a decoder gets of these decisions: their QM code, and their contexts."""
    return qm_code(decisions), [context for context, _ in decisions]


def codes() -> Cases:
    """The codes that a right QM coder writes in its own step."""
    return (coded(*case) for case in decisions("qm"))


def specked_pages() -> Cases:
    """Pages with a threshold. A flip needs a context that recurs, so the pages are sparse."""
    rng = Random(1)
    for size, ink, threshold in product([(12, 1), (1, 12), (7, 6), (12, 9)], (0.1, 0.9), (1, 4)):
        yield _page(rng, *size, ink), threshold
    names = "page", "threshold-1000", "dense-specks", "width-7", "width-33", "frame", "solid"
    for options, (page,) in _from_suite("glf", 3500, *names):
        yield rows_of(page), options.threshold
    # Here many contexts are rare, so a count that moves too far or not at all changes a later flip.
    for seed, threshold in product(range(11, 14), (1, 4)):
        yield rows_of(Dice(f"counts {seed}").document(40, 30, 0.08)), threshold


def flips() -> Cases:
    """Every 3x3 page as its own original, and then pages in which some pixels have flipped."""
    rng = Random(1)
    for bits in product((0, 1), repeat=9):
        page = [list(bits[start : start + 3]) for start in (0, 3, 6)]
        yield page, page, 1, 1
    for size, ink, _ in product([(4, 1), (3, 3), (5, 5)], (0.15, 0.5, 0.85), range(12)):
        original = _page(rng, *size, ink)
        page = [[bit ^ (rng.random() < 0.2) for bit in row] for row in original]
        yield from ((original, page, x, y) for x, y in _places(page))
