"""The generators build what they say: counts at their edges, whole sweeps, and every pair."""

from fractions import Fraction
from itertools import combinations, pairwise, product

import inkspec
import pytest

from reference.context import denoise
from reference.context.statistics import FILTERING_TEMPLATE, count_contexts
from reference.image import Bitmap
from reference.tools.conformance.generators import pages, shares
from reference.tools.conformance.generators.catalogue import FAMILIES
from reference.tools.conformance.generators.family import covering, every_succession
from reference.tools.conformance.generators.labels import bilevel_labels, grey_labels
from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.conformance.live.trials import TRIALS
from reference.tools.conformance.suite import load_suite
from reference.window import Window
from tests.scripts.suite.recipes import generated

SUITE = load_suite()


def costs(observed, desired, shape):
    return [zeros - ones for zeros, ones in inkspec.costs(observed, desired, window=shape).values()]


@pytest.mark.parametrize(
    ("lean", "edge"), [("tie", {0, -1}), ("below", {-1, -2}), ("above", {0, 1})]
)
@pytest.mark.parametrize("ones_first", [False, True])
def test_every_cost_of_a_bilevel_pair_stands_at_its_edge(lean, edge, ones_first):
    page = pages.page_of_kind(Dice("edge"), "text", FILTERING_TEMPLATE)
    desired = bilevel_labels(page, Window.parse("3x3"), lean, ones_first)
    assert set(costs(page, desired, "3x3")) == edge


def test_most_costs_of_a_grey_pair_stand_at_their_edge():
    dice = Dice("grey edge")
    image = dice.greys(33, 17, [0, 1, 127, 128, 254, 255])
    found = costs(image, grey_labels(dice, image, Window.parse(".x./xxx/.x.")), ".x./xxx/.x.")
    assert sum(-2 <= cost <= 1 for cost in found) >= 0.9 * len(found) > 20


@pytest.mark.parametrize("template", [FILTERING_TEMPLATE, denoise.TEMPLATE], ids=len)
@pytest.mark.parametrize(
    ("ground", "side", "share"), [(0, 0, "1/10"), (1, -1, "9/10"), (0, 1, "29/100")]
)
def test_the_flat_context_stands_at_its_edge(template, ground, side, share):
    share, stamps = Fraction(share), shares.stamps_at(Dice("stamps"), Fraction(1, 10), 133)
    counts = count_contexts(
        shares.with_flat_share(stamps, template, ground, share, side, 900), template
    )
    grounds, others = (counts[c][(2 ** len(template) - 1) * ground] for c in (ground, 1 - ground))
    assert Fraction(others, others + grounds - side) == share


def test_stamps_stand_at_the_edge_and_on_both_sides_of_it():
    zeros, ones = count_contexts(
        shares.stamps_at(Dice("s"), Fraction(2, 7), 133), FILTERING_TEMPLATE
    )
    assert {(2, 4), (2, 5), (2, 6)} <= {tuple(sorted((zeros[c], ones[c]))) for c in ones}


@pytest.mark.parametrize("width", pages.SWEEP_WIDTHS)
def test_a_sweep_meets_every_place_of_a_word_and_every_border(width):
    page = pages.swept(Bitmap(1, [1]), width, 4)
    columns = [width - row.bit_length() for row in page.rows if row]
    assert {x % 64 for x in columns} == set(range(64))
    assert {0, 1, 2, width - 3, width - 2, width - 1} <= set(columns)
    assert page.rows[0] and page.rows[-1]


def test_every_two_choices_meet():
    sizes = [4, 2, 5, 3, 3]
    rows = list(covering(Dice("pairs"), sizes))
    assert len(rows) < 30
    for a, b in combinations(range(len(sizes)), 2):
        assert len({(row[a], row[b]) for row in rows}) == sizes[a] * sizes[b]
    assert set(pairwise(every_succession(9))) == set(product(range(9), repeat=2))


def test_every_operation_has_a_generator_and_the_suite_has_all_their_cases():
    assert {family.operation for family in FAMILIES} == set(TRIALS)
    assert {name for name, _ in generated.cases()} == {c.id for c in SUITE.only(["*/gen-*"]).cases}


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)
def test_a_generator_still_makes_its_first_case(family):
    """`generate --check --only '*/gen-*'` makes them all."""
    name = family.name.replace("/", "/gen-") + "-1"
    question = generated.first_admissible(family, name, next(family.combinations()))
    (case,) = SUITE.only([name]).cases
    assert ([file.stored()[0] for file in question.inputs], question.options) == (
        case.inputs,
        case.options,
    )
