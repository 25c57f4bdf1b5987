"""Fan and Lee's experiments on grey pictures: impulse noise, edges, and the decomposition."""

from statistics import correlation

from reference import noise
from reference.baselines.smoothing import median
from reference.boolean import edges, expression
from reference.boolean.design import optimal_function
from reference.boolean.filtering import BooleanFilter
from reference.boolean.function import BooleanFunction
from reference.boolean.hasse import apply_decomposed, decompose
from reference.boolean.stack import optimal_stack_function
from reference.fast.engine import FAST
from reference.image import Graymap, Image, as_graymap
from reference.metrics import mean_absolute_error, wrong_pixels
from reference.tools.demos.boolean_pages import SQUARE
from reference.tools.demos.findings import Finding, side_by_side
from reference.window import Window

IMPULSES, EDGES = "Grey impulse noise", "Edges in noise"
DECOMPOSITION = "Decomposition into stack filters"


def filtered(function: BooleanFunction, image: Graymap) -> Image:
    """The grey image after the 3x3 Boolean filter with this function."""
    return FAST.apply(BooleanFilter(SQUARE, function, grey=True), image)


def restored(clean: Graymap, seed: int) -> dict[str, Image]:
    """Section 5, part 1: the picture with 45% impulses, after each filter."""
    noisy = noise.impulses(clean, 0.45, seed)
    counts = FAST.count_pairs([(noisy, clean)], SQUARE)
    return {
        "unfiltered": noisy,
        "median 3x3": median(noisy),
        "optimal stack": filtered(optimal_stack_function(counts, SQUARE), noisy),
        "optimal Boolean": filtered(optimal_function(counts, SQUARE), noisy),
        "median 5x5": median(noisy, Window.rectangle(5, 5)),
    }


def impulse_noise(name: str, clean: Graymap) -> Finding:
    """Show each filter on the picture with 45% impulses."""
    images = restored(clean, seed=1)
    errors = (f"{mean_absolute_error(image, clean):.2f}" for image in images.values())
    return Finding(
        IMPULSES,
        "Mean absolute error after 45% of the pixels take a random grey level.",
        [["picture", *images], [name, *errors]],
        [side_by_side(images, "unfiltered", "median 3x3", "optimal Boolean", "median 5x5")],
        caveat="A computed picture is smoother than a photograph, so less of the error is left.",
    )


def edge_function(clean: Graymap) -> BooleanFunction:
    """The optimal edge filter. Sobel's operator is its training target, and not its rival."""
    return optimal_function(FAST.count_pairs([(clean, edges.sobel(clean))], SQUARE), SQUARE)


def detected(noisy: Graymap, own: BooleanFunction, borrowed: BooleanFunction) -> dict[str, Image]:
    """Section 5, part 4, with the picture's own edge filter and that of another scene."""
    return {
        "optimal edge filter": filtered(own, noisy),
        "reduced edge filter": filtered(edges.without_impulses(own), noisy),
        "reduced, from another scene": filtered(edges.without_impulses(borrowed), noisy),
        "median, then Sobel": edges.sobel(as_graymap(median(noisy))),
    }


def likeness(result: Image, target: Graymap) -> float:
    """The correlation of two images, or 0 if either is flat."""
    a, b = b"".join(as_graymap(result).rows), b"".join(target.rows)
    return correlation(a, b) if len(set(a)) > 1 and len(set(b)) > 1 else 0.0


def edge_detection(clean: Graymap, other: Graymap) -> Finding:
    """Show the edge detectors on the noisy picture. `other` is a second scene to train on."""
    noisy, target = noise.salt_and_pepper(clean, 0.1, seed=1), edges.sobel(clean)
    images = detected(noisy, edge_function(clean), edge_function(other))
    scores = [[name, f"{likeness(image, target):.2f}"] for name, image in images.items()]
    inputs = {"the noisy picture": noisy, "the target": target, "the other scene": other}
    return Finding(
        EDGES,
        "An edge filter is trained on a clean picture, with Sobel's edges as the target. The "
        "figure is the correlation with that target, after 10% salt and pepper. A Boolean edge "
        "is fainter than Sobel's, since it cannot exceed the contrast under its window.",
        [["detector", "correlation"], *scores],
        [side_by_side(inputs), side_by_side(images)],
        caveat="How well a filter transfers depends on the pair of scenes.",
    )


def decomposition_errors(clean: Graymap) -> tuple[int, int]:
    """Section 4: an edge filter's stack filters, and the pixels that their sum gets wrong."""
    noisy, function = noise.impulses(clean, 0.45, seed=1), edge_function(clean)
    summed = apply_decomposed(BooleanFilter(SQUARE, function, grey=True), noisy, FAST.apply)
    return len(decompose(function)), wrong_pixels(summed, filtered(function, noisy))


def decomposition(clean: Graymap) -> Finding:
    """Show that a filter equals the signed sum of its stack filters."""
    terms, wrong = decomposition_errors(clean)
    example = " ".join(expression.signed_sum(expression.parse("x1 ~x2 + ~x2 x3 + x1 x3", 3)))
    return Finding(
        DECOMPOSITION,
        f"The paper's example, x1 ~x2 + ~x2 x3 + x1 x3, is {example}. The picture's edge filter "
        f"and the signed sum of its {terms} stack filters differ in {wrong} pixels.",
    )
