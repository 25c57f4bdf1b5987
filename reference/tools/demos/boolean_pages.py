"""Lee and Fan's experiments on bilevel pages: noise, and text over backgrounds."""

from collections.abc import Callable
from itertools import product

from reference import noise
from reference.baselines import smoothing
from reference.baselines.periodic import extract_text, find_periods
from reference.boolean import design
from reference.boolean.filtering import BooleanFilter
from reference.fast.engine import FAST
from reference.image import Bitmap, as_bitmap
from reference.metrics import mean_absolute_error, wrong_pixels
from reference.tools.demos.findings import Finding, side_by_side
from reference.tools.demos.pixels import boolean_page
from reference.tools.demos.samples import turned
from reference.window import Counts, Window

SQUARE = Window.rectangle(3, 3)
NOISE, BACKGROUND = "Document noise", "Text over a background"
TURNS = {f"optimal, page turned {90 * quarters}°": quarters for quarters in (1, 2, 3)}

BACKGROUNDS: dict[str, Callable[[Bitmap, int], Bitmap]] = {
    "dots": lambda page, _: noise.over_pattern(page, noise.DOTS),
    "pattern": lambda page, _: noise.over_pattern(page, noise.CROSSES),
    "pattern and 10% noise": lambda page, seed: noise.add_ink(
        noise.over_pattern(page, noise.CROSSES), 0.1, seed
    ),
    "pattern with 15% defects": lambda page, seed: noise.over_pattern(
        page, noise.CROSSES, 0.15, seed
    ),
}


def training(observed: Bitmap, desired: Bitmap) -> tuple[BooleanFilter, Counts]:
    """The optimal 3x3 filter for this pair of pages, and the counts that decided it."""
    counts = FAST.count_pairs([(observed, desired)], SQUARE)
    return BooleanFilter(SQUARE, design.optimal_function(counts, SQUARE)), counts


def trained(observed: Bitmap, desired: Bitmap) -> Callable[[Bitmap], Bitmap]:
    """A function that applies the optimal 3x3 filter for this pair of pages."""
    chosen, _ = training(observed, desired)
    return lambda page: as_bitmap(FAST.apply(chosen, page))


def denoised(clean: Bitmap, other: Bitmap, seed: int) -> dict[str, Bitmap]:
    """Section 4.1: the page with 10% added ink, after each filter. `other` is to train on."""
    noisy = noise.add_ink(clean, 0.1, seed)
    optimal = trained(noisy, clean)
    ranks = (smoothing.rank_operator(noisy, SQUARE, threshold) for threshold in range(4, 8))
    return {
        "unfiltered": noisy,
        "median": as_bitmap(smoothing.median(noisy)),
        "isolated points removed": smoothing.remove_isolated(noisy),
        "rank operator, best threshold": min(ranks, key=lambda page: wrong_pixels(page, clean)),
        "optimal": optimal(noisy),
        "trained on another page": trained(noise.add_ink(other, 0.1, seed + 1), other)(noisy),
        **{name: turned(optimal(turned(noisy, q)), 4 - q) for name, q in TURNS.items()},
    }


def document_noise(clean: Bitmap, other: Bitmap) -> Finding:
    """Show each filter on a page with added ink. `other` is a page to train on."""
    pages = denoised(clean, other, seed=1)
    noisy = pages["unfiltered"]
    errors = [[name, f"{mean_absolute_error(page, clean):.2%}"] for name, page in pages.items()]
    return Finding(
        NOISE,
        "10% of the pixels are turned black. Filters are 3x3.",
        [["filter", "wrong pixels"], *errors],
        [
            side_by_side(pages, "unfiltered", "median", "isolated points removed", "optimal"),
            side_by_side({"the clean page": clean})
            + side_by_side(pages, "optimal", "trained on another page", "optimal, page turned 90°"),
        ],
        caveat="Both pages have one typeface, drawn alike wherever a letter recurs. The filter "
        "learns those very shapes, so it transfers better than between real scans, and a turn "
        "costs it more.",
        pixels=boolean_page(*training(noisy, clean), clean, noisy, pages["optimal"]),
    )


def extracted(background: str, clean: Bitmap, other: Bitmap, seed: int) -> dict[str, Bitmap]:
    """Section 4.2: the page over one of the `BACKGROUNDS`, after each method."""
    spoil = BACKGROUNDS[background]
    observed = spoil(clean, seed)
    return {
        "unfiltered": observed,
        "optimal": trained(observed, clean)(observed),
        "trained on another page": trained(spoil(other, seed + 1), other)(observed),
        "morphology": _best_morphology(observed, clean),
    }


def _best_morphology(observed: Bitmap, clean: Bitmap) -> Bitmap:
    periods = find_periods(observed)
    settings = product((2, 3, 4, 6, 8, 12, 16), range(1, 7), range(1, 5))
    results = (extract_text(observed, periods, *setting) for setting in settings)
    return min(results, key=lambda page: wrong_pixels(page, clean))


def backgrounds(texts: dict[str, tuple[Bitmap, Bitmap]]) -> Finding:
    """Show text taken from each background. A text is a page to test on and one to train on."""
    rows, pictures = [], []
    for (text, (clean, other)), background in product(texts.items(), BACKGROUNDS):
        pages = extracted(background, clean, other, seed=1)
        errors = (f"{mean_absolute_error(page, clean):.2%}" for page in pages.values())
        rows.append([f"{text}, {background}", *errors])
        pictures.append(side_by_side({f"{background}: {name}": pages[name] for name in pages}))
    return Finding(
        BACKGROUND,
        "Wrong pixels after extraction. Boolean filters are 3x3. The morphological method is a "
        "reconstruction, and gets the best of 168 settings for each page.",
        [["page", *pages], *rows],
        pictures,
        caveat="Which method wins depends on the type. The trained filter wins on the small text "
        "with noise or defects, and on the bold text over dots or defects.",
    )
