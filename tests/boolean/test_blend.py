"""The blended filter, against clause 18 worked out for each pattern in fractions."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import inkspec
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reference.boolean import blend, starvation
from reference.boolean.chain import chain_function
from reference.formats.filter_file import parse_filter, write_filter
from reference.image import crop
from reference.noise import add_ink
from reference.window import Window
from tests.tools.cli.samples import PAGE, SCAN

pytestmark = pytest.mark.filterwarnings("ignore::inkspec.InkspecWarning")

PICTURES = Path(__file__).parents[2] / "docs/pictures"
WINDOWS = ["1x1", "3x1", "5x1", ".x./xxx/.x.", "x../.xx/..x", "x..../..x.x/.x..."]


def by_the_clause(counts, window, pattern):
    def part(b, reach):
        return [b & bit for (dx, dy), bit in window.bits.items() if dx**2 + dy**2 <= reach]

    p = Fraction(1, 2)
    for reach in sorted({dx**2 + dy**2 for dx, dy in window}):
        zeros, ones = (
            sum(n for b, n in side.items() if part(b, reach) == part(pattern, reach))
            for side in counts
        )
        p = (ones + 4 * p) / (zeros + ones + 4)
    return p


def designed(counts, window):
    return chain_function(tuple(blend.overrulings(blend.nested_counts(counts, window))), window)


@st.composite
def tables(draw):
    window = Window.parse(draw(st.sampled_from(WINDOWS)))
    amounts = st.integers(1, 5) | st.integers(2**70, 2**70 + 3)
    side = st.dictionaries(st.integers(0, 2 ** len(window) - 1), amounts).map(Counter)
    return (draw(side), draw(side)), window


@given(tables())
def test_every_pattern_is_decided_as_the_clause_says(table):
    counts, window = table
    function, nested = designed(counts, window), blend.nested_counts(counts, window)
    for pattern in range(2 ** len(window)):
        p = by_the_clause(counts, window, pattern)
        assert Fraction(*blend.estimates(nested, pattern)[-1]) == p
        assert function(pattern) == (p > Fraction(1, 2))


def test_a_hand_worked_example():
    """Under a centre of ink, 10 of 12 pixels are ink: p_1 = (10 + 2) / (12 + 4) = 3/4.

    Two lone specks give p_2 = (0 + 3) / (2 + 4), a tie, which is off. Unseen 110 keeps the 3/4.
    """
    counts, window = (Counter({0b000: 9, 0b010: 2}), Counter({0b111: 10})), Window.rectangle(3, 1)
    assert list(blend.overrulings(blend.nested_counts(counts, window))) == [{0b010}, {0b010}]
    assert list(designed(counts, window).on_set()) == [0b011, 0b110, 0b111]


def test_the_rings_of_5x5():
    masks = blend.nested_windows(Window.rectangle(5, 5))
    assert [mask.bit_count() for mask in masks] == [1, 5, 9, 13, 21, 25]


def test_the_walkthroughs_page_comes_out_under_two_percent_and_the_file_is_small():
    noisy, clean, other, truth = (
        PICTURES / f"{name}.png" for name in ("noisy", "clean", "other", "other-clean")
    )
    text = write_filter(inkspec.train(noisy, clean, window="5x5", blend=True))
    assert inkspec.compare(inkspec.apply(parse_filter(text), other), truth)["mae"] < 0.02
    assert text.startswith("inkspec-filter 2\n") and len(text) < 50_000


@pytest.mark.parametrize("pair", [(add_ink(PAGE, 0.2, 1), PAGE), (inkspec.coplanar(SCAN), SCAN)])
def test_it_is_a_filter_like_any_other(pair):
    blended = inkspec.train(*pair, blend=True)
    same = inkspec.make_filter(blended.offsets, table=blended.table, grey=blended.grey)
    assert parse_filter(write_filter(blended)) == same
    assert parse_filter(write_filter(blended)).chain == blended.chain
    assert write_filter(same).startswith("inkspec-filter 1\n")
    assert inkspec.apply(blended, pair[0], decomposed=True) == inkspec.apply(same, pair[0])
    assert inkspec.show(blended) == inkspec.show(same)


def test_a_filter_whose_function_was_changed_is_not_saved_as_its_old_chain():
    blended = inkspec.train(PAGE, PAGE, blend=True)
    changed = replace(blended, function=~blended.function)
    assert parse_filter(write_filter(changed)) == changed


@given(tables())
def test_the_outlook_equals_training_anew_without_each_pixel(table):
    counts, window = table
    function, spoilt = designed(counts, window), 0
    for colour, side in enumerate(counts):
        for pattern, count in side.items():
            rest = [counts[0], counts[1]]
            rest[colour] = side - Counter([pattern])
            is_wrong = (by_the_clause(rest, window, pattern) > Fraction(1, 2)) != colour
            spoilt += count * (is_wrong - (function(pattern) != colour))
    assert starvation.blended_flattery(blend.nested_counts(counts, window), 1) == spoilt


def test_explain_shows_the_counts_and_the_estimate_of_each_ring():
    noisy, clean = (inkspec.Bitmap.from_picture(row) for row in (".#..###.", "....###."))
    story = inkspec.explain("train", noisy, clean, at=(1, 0), window="3x1", blend=True)
    rings = [line.split() for line in story.splitlines() if line.endswith((" on", " off"))]
    assert rings == [["1", "1", "3", "0.6250", "on"], ["3", "1", "0", "0.5000", "off"]]
    blended = inkspec.train(noisy, clean, window="3x1", blend=True)
    story = inkspec.explain("apply", blended, noisy, at=(1, 0))
    assert "1 turns it on\n" in story and "3 turns it off\n" in story


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"stack": True}, "drop --stack"),
        ({"reduced": True}, "--reduced"),
        ({"unseen": "keep"}, "--unseen keep"),
        ({"window": "x.x"}, "centre"),
        ({"window": "5x5"}, "1 to 13"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(inkspec.InputError, match=cause):
        inkspec.train(crop(SCAN, 0, 0, 4, 4), crop(SCAN, 1, 1, 4, 4), blend=True, **options)
