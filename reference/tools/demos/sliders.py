"""The index's three figures with sliders: the noise, the size of type, and the threshold."""

from itertools import product
from math import isfinite
from typing import NamedTuple

from reference import noise
from reference.baselines import smoothing
from reference.context.simple import context_filter
from reference.errors import InputError
from reference.fast.engine import FAST
from reference.fast.twins import at_page_speed
from reference.formats.pictures.markup import Markup
from reference.image import Bitmap, Graymap, Image, as_bitmap, as_graymap
from reference.metrics import mean_absolute_error, modified_hausdorff, wrong_pixels
from reference.tools.demos import coplanar
from reference.tools.demos.boolean_pages import trained
from reference.tools.demos.elements import figure_html, image_html, part
from reference.tools.demos.findings import Picture
from reference.tools.demos.samples import busiest_part, busiest_text, reduced
from reference.tools.operations.job import Job
from reference.tools.operations.noise import Denoise

NOISE = 0, 0.02, 0.05, 0.1, 0.15
RESOLUTIONS = 75, 100, 150, 300
PASSES = 1, 2, 3
THRESHOLDS = 0.05, 0.1, 0.2, 0.3, 0.5


class Slider(NamedTuple):
    """A slider's label, the name of each of its positions, and the position that it starts at."""

    label: str
    ticks: list[str]
    start: int


class Card(NamedTuple):
    """One method's pictures and its score, which is drawn as a bar as long as `amount`."""

    pictures: list[Picture]
    score: str
    amount: float


def noise_figure(clean: Bitmap, other: Bitmap) -> Markup:
    """Three filters on a page with more and more added ink. `other` is a page to train on."""

    def card(caption: str, page: Image) -> Card:
        wrong = mean_absolute_error(page, clean)
        close_up = Picture(caption, busiest_part(page, clean, 128, 96))
        return Card([close_up], f"{wrong:.1%} of pixels wrong", wrong)

    def cards(share: float) -> list[Card]:
        noisy = noise.add_ink(clean, share, seed=1)
        learnt = trained(noise.add_ink(other, share, seed=2), other)
        try:
            denoised = card("denoise", Denoise()(Job(), noisy))
        except InputError:
            denoised = card("denoise refuses: it sees dither", noisy)
        rivals = card("Median", smoothing.median(noisy)), card("Trained filter", learnt(noisy))
        return [card("Noisy page", noisy), *rivals, denoised]

    slider = Slider("Added ink", [f"{share:.0%}" for share in NOISE], NOISE.index(0.1))
    remark = part("noise-remark", width=clean.width, height=clean.height)
    return _figure([slider], [cards(share) for share in NOISE], remark)


def type_figure(page: Bitmap) -> Markup:
    """The median and the coplanar filter on a noisy grey print of the page, at several sizes."""
    text, states = busiest_text(page, 512, 256), []
    for dpi in RESOLUTIONS:
        truth = busiest_text(reduced(text, dpi), 128, 64)
        filtered = noisy = coplanar.spoiled(as_graymap(truth))
        rivals = [
            _scored("Clean", as_graymap(truth), truth),
            _scored("Noisy", noisy, truth),
            _scored("Median, once", smoothing.median(noisy), truth),
        ]
        for _ in PASSES:
            filtered = FAST.coplanar_filter(filtered)
            states.append([*rivals, _scored("Coplanar filter", filtered, truth)])
    sliders = [
        Slider("Size of type", [f"{dpi / 300:.0%}" for dpi in RESOLUTIONS], RESOLUTIONS.index(100)),
        Slider("Coplanar passes", list(map(str, PASSES)), 0),
    ]
    return _figure(sliders, states, part("type-remark"))


def _scored(caption: str, image: Image, truth: Bitmap) -> Card:
    page = coplanar.binarized(image)
    wrong, distance = mean_absolute_error(page, truth), modified_hausdorff(page, truth)
    score = f"distance {distance:.2f}\n{wrong:.1%} of pixels wrong".replace("inf", "∞")
    pictures = [Picture(caption, image), Picture(f"{caption}, binarized", page)]
    return Card(pictures, score, distance)


def threshold_figure(text: Bitmap) -> Markup:
    """Both context filters on the busiest part of scanned text, at several thresholds."""
    page = busiest_text(text, 448, 224)
    size, before = len(FAST.encode(page)), busiest_text(page, 117, 72)

    def card(caption: str, result: Bitmap) -> Card:
        after, smaller = busiest_part(result, page, 117, 72), len(FAST.encode(result))
        pictures = [Picture(caption, after), Picture(caption, _pale(after), _pale(before))]
        sizes = f"{smaller} bytes ({smaller / size - 1:+.1%})"
        return Card(pictures, f"{sizes}\n{wrong_pixels(result, page)} pixels changed", smaller)

    states = [
        [
            Card([Picture("As scanned", before)], f"{size} bytes as JBIG\n0 pixels changed", size),
            card("Simple filter", at_page_speed(context_filter)(page, threshold)),
            card("Gain-loss filter", FAST.gain_loss_filter(page, threshold)),
        ]
        for threshold in THRESHOLDS
    ]
    slider = Slider("Threshold", list(map(str, THRESHOLDS)), THRESHOLDS.index(0.1))
    return _figure([slider], states, part("threshold-remark", width=page.width, height=page.height))


def _pale(page: Image) -> Graymap:
    """The page in light grey, on which a single coloured pixel shows."""
    return noise.printed(as_bitmap(page), ink=170, paper=255)


def _figure(sliders: list[Slider], states: list[list[Card]], remark: Markup) -> Markup:
    """`states` has the cards of each setting, with the last slider moving fastest."""
    longest = max(card.amount for cards in states for card in cards if isfinite(card.amount)) or 1

    def card_html(card: Card) -> Markup:
        return part(
            "card",
            caption=card.pictures[0].caption,
            score=card.score,
            bar=f"{min(1, card.amount / longest):.1%}",
            images=map(image_html, card.pictures),
        )

    controls = (
        part(
            "slider",
            label=label,
            ticks=(part("tick", label=tick) for tick in ticks),
            last=len(ticks) - 1,
            position=start,
            shown=ticks[start],
        )
        for label, ticks, start in sliders
    )
    settings = product(*(range(len(slider.ticks)) for slider in sliders))
    views = {
        "".join(map(str, setting)): part("cards", cards=map(card_html, cards), remark=remark)
        for setting, cards in zip(settings, states, strict=True)
    }
    first = "".join(str(slider.start) for slider in sliders)
    return figure_html(part("sliders", sliders=controls), views, first)
