"""Fan and Lee's experiments on grey pictures: impulse noise, edges, and the decomposition."""

from statistics import correlation

from reference.baselines.smoothing import median
from reference.boolean import edges, expression
from reference.boolean.design import optimal_function
from reference.boolean.filtering import BooleanFilter
from reference.boolean.function import BooleanFunction
from reference.boolean.hasse import apply_decomposed, decompose
from reference.boolean.stack import optimal_stack_function
from reference.demos import noise
from reference.demos.findings import Claim, Finding, Picture, listed
from reference.fast.engine import FAST
from reference.image import Graymap, Image, as_graymap
from reference.metrics import mean_absolute_error, wrong_pixels
from reference.window import Window

_SQUARE = Window.rectangle(3, 3)


def _filtered(function: BooleanFunction, image: Graymap) -> Image:
    return FAST.apply(BooleanFilter(_SQUARE, function, grey=True), image)


def impulse_noise(photos: dict[str, Graymap]) -> Finding:
    """Section 5, part 1."""
    finding = Finding(
        "Grey impulse noise",
        "Mean absolute error after 45% of the pixels take a random grey level.",
        [["picture", "noisy", "median 3x3", "optimal stack", "optimal Boolean", "median 5x5"]],
    )
    errors = []
    for name, clean in photos.items():
        noisy = noise.impulses(clean, 0.45, seed=1)
        counts = FAST.count_pairs([(noisy, clean)], _SQUARE)
        results = {
            f"{name}, noisy": noisy,
            "median 3x3": median(noisy),
            "optimal stack filter": _filtered(optimal_stack_function(counts, _SQUARE), noisy),
            "optimal Boolean filter": _filtered(optimal_function(counts, _SQUARE), noisy),
        }
        wide = median(noisy, Window.rectangle(5, 5))
        errors.append([mean_absolute_error(result, clean) for result in [*results.values(), wide]])
        finding.table.append([name, *(f"{error:.2f}" for error in errors[-1])])
        finding.pictures.append([Picture(*item) for item in results.items()])
    before, medians, _, optimal, _ = zip(*errors)
    left = [after / start if start else 0 for after, start in zip(optimal, before)]
    finding.claims = [
        Claim(
            "At 45% impulses the optimal 3x3 filter leaves about a quarter of the error",
            f"it leaves {listed(left, '.0%')} (holds up to 30%)",
            [share <= 0.3 for share in left],
        ),
        Claim(
            "It does at least as well as the median, which is a special case",
            f"error {listed(optimal, '.2f')}, against {listed(medians, '.2f')}",
            [ours <= theirs for ours, theirs in zip(optimal, medians)],
        ),
    ]
    return finding


def edge_detection(clean: Graymap, other: Graymap) -> Finding:
    """Section 5, part 4. `other` is a second clean picture, to train on."""
    noisy, truth = noise.salt_and_pepper(clean, 0.1, seed=1), edges.sobel(clean)
    own, borrowed = (
        optimal_function(FAST.count_pairs([(image, edges.sobel(image))], _SQUARE), _SQUARE)
        for image in (clean, other)
    )
    results = {
        "Sobel": edges.sobel(noisy),
        "optimal edge filter": _filtered(own, noisy),
        "reduced edge filter": _filtered(edges.without_impulses(own), noisy),
        "reduced, trained on another picture": _filtered(edges.without_impulses(borrowed), noisy),
        "median, then Sobel": edges.sobel(as_graymap(median(noisy))),
    }
    scores = {name: _likeness(result, truth) for name, result in results.items()}
    sobel, optimal, reduced, transferred, _ = scores.values()
    return Finding(
        "Edges in noise",
        "Correlation with Sobel's edges of the clean picture, after 10% salt and pepper.",
        [["detector", "correlation"], *([name, f"{r:.2f}"] for name, r in scores.items())],
        [
            Claim(
                "The Boolean edge filter stands up to noise better than Sobel's",
                f"correlation {optimal:.2f}, and {reduced:.2f} reduced, against {sobel:.2f}",
                [optimal > sobel, reduced > sobel],
            ),
            Claim(
                "A reduced edge filter from another picture does about as well",
                f"{transferred:.2f}, against {reduced:.2f} (holds within 0.05)",
                [transferred >= reduced - 0.05],
            ),
        ],
        [[Picture("Sobel, clean", truth), *(Picture(*item) for item in list(results.items())[:3])]],
    )


def _likeness(result: Image, truth: Graymap) -> float:
    """The correlation; 0 if either image is flat."""
    a, b = b"".join(as_graymap(result).rows), b"".join(truth.rows)
    return correlation(a, b) if len(set(a)) > 1 and len(set(b)) > 1 else 0.0


def decomposition(clean: Graymap) -> Finding:
    """Section 4."""
    noisy = noise.impulses(clean, 0.45, seed=1)
    function = optimal_function(FAST.count_pairs([(clean, edges.sobel(clean))], _SQUARE), _SQUARE)
    chosen = BooleanFilter(_SQUARE, function, grey=True)
    wrong = wrong_pixels(apply_decomposed(chosen, noisy, FAST.apply), FAST.apply(chosen, noisy))
    example = " ".join(expression.signed_sum(expression.parse("x1 ~x2 + ~x2 x3 + x1 x3", 3)))
    return Finding(
        "Decomposition into stack filters",
        f"The paper's example, x1 ~x2 + ~x2 x3 + x1 x3, is {example}.",
        claims=[
            Claim(
                "Any Boolean filter is a signed sum of stack filters",
                f"an edge filter and the sum of its {len(decompose(function))} stack filters "
                f"differ in {wrong} pixels",
                [wrong == 0],
            )
        ],
    )
