"""`denoise`, against the matrix form of its rule, hand-worked rows, and made noise."""

from fractions import Fraction

import inkspec
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image as Pillow

from reference.context.chances import chances
from reference.context.denoise import TEMPLATE, denoise, likelier_colour
from reference.context.statistics import count_contexts
from reference.image import Bitmap
from reference.tools.operations.job import Job
from reference.tools.operations.noise import Denoise
from reference.window import pattern_at
from tests.context.oracles import places, tally
from tests.helpers.strategies import bitmaps, documents
from tests.tools.cli.samples import bold_page

some_chances = st.sampled_from([0, 0.01, 0.1, 0.25, 0.4])


def universal_denoiser(page, a, e):
    """The rule for any channel: undo it on the counts by its inverse matrix, then ask Bayes."""
    channel = np.array([[1 - a, a], [e, 1 - e]])
    inverse = np.array([[1 - e, -a], [-e, 1 - a]]) / (1 - a - e)
    seen, result = tally(page, TEMPLATE), page.copy()
    for x, y in places(page):
        context, colour = pattern_at(page, TEMPLATE, x, y), page.pixel(x, y)
        clean = np.array([seen[context, 0], seen[context, 1]]) @ inverse * channel[:, colour]
        if clean[1 - colour] > clean[colour]:
            result.flip(x, y)
    return result


def estimates(page, **given):
    return chances(count_contexts(page, TEMPLATE), TEMPLATE, **given)


@settings(max_examples=25)
@given(documents(30, 12) | bitmaps(), some_chances, some_chances)
def test_the_definition_and_its_twin_are_the_universal_denoiser(page, added, erased):
    expected = universal_denoiser(page, Fraction(str(added)), Fraction(str(erased)))
    assert denoise(page, added, erased) == expected
    assert inkspec.denoise(page, added=added, erased=erased) == expected


@pytest.mark.parametrize("a", [Fraction(1, 50), Fraction(1, 10), Fraction(1, 2)])
def test_equal_chances_give_the_simple_filters_rule_and_a_tie_stays(a):
    for own in (Fraction(n, 1250) for n in range(1251)):
        flips = own < 2 * a * (1 - a)
        assert likelier_colour(own, 1, a, a) == 1 - flips
        assert likelier_colour(1 - own, 0, a, a) == flips


def holed(side, margin):
    """A square of ink with a hole in its middle, and to its right a margin with one speck."""
    page = Bitmap(side + margin, [2**side - 1 << margin] * side)
    page.flip(side // 2, side // 2)
    page.flip(side + margin // 2, side // 2)
    return page


def test_the_estimates_are_the_shares_in_the_two_plain_contexts():
    """11 x 11 pixels lie amid ink, 15 x 8 amid paper; a flaw takes its 12 neighbours from each."""
    page = holed(15, 10)
    a, e = Fraction(1, 15 * 8 - 12), Fraction(1, 11 * 11 - 12)
    assert estimates(page) == (a, e)
    assert estimates(page, added=0.3) == (Fraction(3, 10), e)
    assert estimates(page, erased=0.3) == (a, Fraction(3, 10))


def test_the_estimate_of_erased_ink_is_capped_at_the_chance_of_added_ink():
    assert estimates(holed(15, 20)) == (Fraction(1, 15 * 18 - 12),) * 2
    assert estimates(holed(15, 10), added=0.001) == (Fraction(1, 1000),) * 2


def test_a_context_that_never_occurs_gives_no_noise():
    assert estimates(Bitmap.from_picture("## ##")) == (0, 0)


def test_a_fifth_is_the_most_that_is_not_refused():
    assert estimates(Bitmap.from_picture("#......"))[0] == Fraction(1, 5)
    with pytest.raises(inkspec.InputError, match=r"0\.2500.*dither.*--added and --erased"):
        estimates(Bitmap.from_picture("#....."))


def test_dither_is_refused_until_the_chances_are_given():
    dither = Pillow.linear_gradient("L").point(lambda level: 30 + level * 3 // 4).convert("1")
    with pytest.raises(inkspec.InputError, match="dither"):
        inkspec.denoise(dither)
    assert inkspec.denoise(dither, added=0, erased=0) == inkspec.load(dither)


@pytest.mark.parametrize("chance", [-0.1, 0.51, float("nan"), float("inf")])
@pytest.mark.parametrize("name", ["added", "erased"])
def test_a_chance_out_of_range_is_refused_before_the_page_is_read(name, chance):
    with pytest.raises(inkspec.InputError, match=r"use 0 to 0\.5"):
        inkspec.denoise("missing.png", **{name: chance})


@pytest.mark.parametrize(("model", "erased"), [("added", 0), ("flips", 0.1)])
def test_made_noise_is_estimated_and_mostly_removed(model, erased):
    clean, said = bold_page("denoise", 320, 240), []
    noisy = inkspec.noise(clean, **{model: 0.1})
    cleaned = Denoise()(Job(report=said.append), noisy)
    assert [line.split()[::2] for line in said[:2]] == [
        ["added", "(estimated)"],
        ["erased", "(estimated)"],
    ]
    assert [float(line.split()[1]) for line in said[:2]] == pytest.approx([0.1, erased], abs=0.015)
    assert (cleaned ^ clean).ink() < (noisy ^ clean).ink() / 5


@pytest.mark.parametrize("options", [{}, {"added": 0.2, "erased": 0.3}])
def test_the_explanation_tells_what_the_filter_did(options):
    page, operation = inkspec.noise(bold_page("told", 40, 30), flips=0.05), Denoise(**options)
    result = operation(Job(definitions=True), page)
    assert result != page
    for place, story in zip(
        places(page), operation.explain(Job(), places(page), page), strict=True
    ):
        assert story[-2].endswith("flip.") == (page ^ result).pixel(*place)
        assert story[-1] == f"Result: {['paper', 'ink'][result.pixel(*place)]}"


def test_an_explanation_worked_by_hand():
    story = inkspec.explain("denoise", Bitmap.from_picture("#..........."), at=(0, 0), erased=0.5)
    assert "n_W = 9 and n_B = 1, so the share of ink is p = 1/10" in story
    assert "a = 1/10 = 0.1000, the share of ink amid blank paper" in story
    assert "e = 1/2 = 0.5000, as given" in story
    assert story.endswith("= 0 : 0.04.\nIs paper likelier? Yes: flip.\nResult: paper")
