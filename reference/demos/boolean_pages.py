"""Lee and Fan's experiments on bilevel pages: noise, and text over backgrounds."""

from collections.abc import Callable
from itertools import product

from reference.baselines import smoothing
from reference.baselines.periodic import extract_text, find_periods
from reference.boolean import design
from reference.boolean.filtering import BooleanFilter
from reference.demos import noise
from reference.demos.findings import Claim, Finding, Picture, at_its_best, listed
from reference.demos.samples import turned
from reference.fast.engine import FAST
from reference.image import Bitmap, Image, as_bitmap
from reference.metrics import mean_absolute_error
from reference.window import Window, patterns_seen

SQUARE = Window.rectangle(3, 3)

_BACKGROUNDS: dict[str, Callable[[Bitmap, int], Bitmap]] = {
    "dots": lambda page, _: noise.over_pattern(page, noise.DOTS),
    "pattern": lambda page, _: noise.over_pattern(page, noise.CROSSES),
    "pattern and 10% noise": lambda page, seed: noise.add_ink(
        noise.over_pattern(page, noise.CROSSES), 0.1, seed
    ),
    "pattern with 15% defects": lambda page, seed: noise.over_pattern(
        page, noise.CROSSES, 0.15, seed
    ),
}


def trained(observed: Bitmap, desired: Bitmap) -> Callable[[Bitmap], Bitmap]:
    """The optimal 3x3 filter for this pair."""
    function = design.optimal_function(design.count_pairs([(observed, desired)], SQUARE), SQUARE)
    return lambda page: as_bitmap(FAST.apply(BooleanFilter(SQUARE, function), page))


def document_noise(clean: Bitmap, other: Bitmap) -> Finding:
    """Section 4.1. `other` is a second clean page, to train on."""
    noisy = noise.add_ink(clean, 0.1, seed=1)
    optimal = trained(noisy, clean)

    def error(result: Image) -> float:
        return mean_absolute_error(result, clean)

    ranks = (smoothing.rank_operator(noisy, SQUARE, threshold) for threshold in range(4, 8))
    results = {
        "noisy": noisy,
        "median": smoothing.median(noisy),
        "isolated points removed": smoothing.remove_isolated(noisy),
        "rank operator, best threshold": at_its_best(ranks, error),
        "optimal": optimal(noisy),
        "trained on another page": trained(noise.add_ink(other, 0.1, seed=2), other)(noisy),
        **{
            f"optimal, page turned {90 * q}°": turned(optimal(turned(noisy, q)), 4 - q)
            for q in (1, 2, 3)
        },
    }
    errors = {name: error(result) for name, result in results.items()}
    return Finding(
        "Document noise",
        "10% of the pixels are turned black. Filters are 3x3.",
        [["filter", "wrong pixels"], *([name, f"{e:.2%}"] for name, e in errors.items())],
        [*_noise_claims(list(errors.values())), _on_set_claim(noisy, clean)],
        [
            [
                Picture("clean", clean),
                *(Picture(name, results[name]) for name in list(results)[:3]),
            ],
            [Picture(name, results[name]) for name in list(results)[4:7]]
            + [Picture("what the optimal filter changed", results["optimal"], noisy)],
        ],
    )


def _noise_claims(errors: list[float]) -> list[Claim]:
    noisy, median, isolated, _, optimal, transferred, *turns = errors
    return [
        Claim(
            "On a noisy page the optimal filter beats the median and isolated-point removal",
            f"wrong pixels {optimal:.2%}, against {median:.2%} and {isolated:.2%}",
            [optimal < median, optimal < isolated],
        ),
        Claim(
            "The median destroys the text along with the noise",
            f"wrong pixels {median:.2%}, against {noisy:.2%} unfiltered (holds if worse)",
            [median > noisy],
        ),
        Claim(
            "Turning the page by 90°, 180° or 270° hardly matters",
            f"{listed(turns, '.2%')}, against {optimal:.2%} (holds within a quarter more)",
            [turn <= 1.25 * optimal for turn in turns],
        ),
        Claim(
            "A filter trained on another page works too",
            f"{transferred:.2%} (holds below the rivals' {min(median, isolated):.2%}, "
            f"and within a quarter more than the optimal {optimal:.2%})",
            [transferred < min(median, isolated), transferred <= 1.25 * optimal],
        ),
    ]


def _on_set_claim(noisy: Bitmap, clean: Bitmap) -> Claim:
    """With white as 1 the patterns are complemented and each cost changes its sign."""
    counts = design.count_pairs([(noisy, clean)], SQUARE)
    costs = [design.cost(counts, pattern) for pattern in patterns_seen(counts)]
    ink, white = sum(cost < 0 for cost in costs), sum(cost > 0 for cost in costs)
    return Claim(
        "The optimal on-set has 312 patterns",
        f"{white} if white is 1 (holds within 10%); {ink} if ink is 1",
        [abs(white - 312) <= 31],
    )


def backgrounds(text: str, clean: Bitmap, other: Bitmap) -> Finding:
    """Section 4.2. `text` says what kind of text the two clean pages hold."""
    finding = Finding(
        f"Text over a background: {text}",
        "Wrong pixels after extraction. Boolean filters are 3x3. The morphological method is a "
        "reconstruction, and gets the best of 168 settings for each page.",
        [["background", "unfiltered", "optimal", "trained on another page", "morphology"]],
    )
    errors = []
    for name, spoil in _BACKGROUNDS.items():
        observed = spoil(clean, 1)
        results = {
            name: observed,
            "optimal": trained(observed, clean)(observed),
            "trained on another page": trained(spoil(other, 2), other)(observed),
            "morphology": _best_morphology(observed, clean),
        }
        errors.append([mean_absolute_error(result, clean) for result in results.values()])
        finding.table.append([name, *(f"{error:.2%}" for error in errors[-1])])
        finding.pictures.append([Picture(*item) for item in results.items()])
    claims = _background_claims(*map(list, zip(*errors)))
    finding.claims = [claim._replace(measured=f"{text}: {claim.measured}") for claim in claims]
    return finding


def _best_morphology(observed: Bitmap, clean: Bitmap) -> Bitmap:
    periods = find_periods(observed)
    settings = product((2, 3, 4, 6, 8, 12, 16), range(1, 7), range(1, 5))
    results = (extract_text(observed, periods, *setting) for setting in settings)
    return at_its_best(results, lambda result: mean_absolute_error(result, clean))


def _background_claims(
    before: list[float], optimal: list[float], transferred: list[float], morphology: list[float]
) -> list[Claim]:
    left = [after / start if start else 0 for after, start in zip(optimal, before)]
    return [
        Claim(
            "The optimal filter extracts text from dots, patterns, and patterns with noise",
            f"{listed(left[:3], '.1%')} of the wrong pixels are left (holds under 10%)",
            [share < 0.1 for share in left[:3]],
        ),
        Claim(
            "A trained filter extracts text better than morphology",
            f"wrong pixels on the four backgrounds {listed(transferred, '.2%')}, "
            f"against {listed(morphology, '.2%')}",
            [ours < theirs for ours, theirs in zip(transferred, morphology)],
        ),
        Claim(
            "Defects in the pattern hurt morphology, but not the Boolean filter",
            f"morphology goes from {morphology[1]:.2%} to {morphology[3]:.2%}, the filter from "
            f"{optimal[1]:.2%} to {optimal[3]:.2%} (hurt is over a quarter more)",
            [morphology[3] > 1.25 * morphology[1], optimal[3] <= 1.25 * optimal[1]],
        ),
    ]
