"""What `train` expects on new pages is what it then gets."""

import re
from collections import Counter
from itertools import chain
from operator import or_
from pathlib import Path

import pytest

from reference.baselines.morphology import combine, dilate, grid
from reference.fast.engine import FAST
from reference.formats.images import write_page
from reference.formats.page import Page
from reference.image import Graymap, crop
from reference.metrics import mean_absolute_error
from reference.noise import add_ink, impulses
from reference.tools.operations import outlook
from reference.tools.operations.job import Job
from reference.tools.operations.training import Train
from reference.window import pattern_at
from tests.tools.cli.samples import PAGE, SCAN, image

PAGES = Path(__file__).parents[3] / "reference/tools/demos/pages"


def expected(remark):
    return float(re.search(r"about ([\d.e-]+) on ", remark)[1])


@pytest.mark.parametrize(
    ("options", "starved"),
    [
        ("", False),
        ("--stack", False),
        ("--window 5x5", True),
        ("--window 5x5 --unseen keep", True),
        ("--window 5x5 --blend", False),
    ],
)
def test_the_estimate_is_near_the_error_on_another_page(inkspec, options, starved):
    for number in (1, 2):
        clean = image(PAGES / f"small-{number}.jbg")
        write_page(f"clean{number}.pbm", Page(clean))
        write_page(f"noisy{number}.pbm", Page(add_ink(clean, 0.1, number)))
    remark = inkspec(f"train noisy1.pbm clean1.pbm f {options}", remarks=True)
    inkspec("apply f noisy2.pbm out.pbm")
    assert expected(remark) == pytest.approx(mean_absolute_error(image("out.pbm"), clean), rel=0.35)
    assert ("warning: training is starved" in remark) == ("use --blend" in remark) == starved


def test_a_grey_filter_can_starve_too(inkspec):
    """Its 255 levels repeat each pixel's few patterns, so leaving one level out would hide it."""
    write_page("noisy.pgm", Page(impulses(SCAN, 0.2, 1)))
    line = "train noisy.pgm scan.pgm f --window ..x../.xxx./xxxxx/.xxx./..x.."
    assert "starved" in inkspec(line, remarks=True)


def test_a_filter_that_is_always_right_is_not_starved(inkspec):
    write_page("ramp.pgm", Page(Graymap([range(0, 250, 10)] * 12)))
    remark = inkspec("train ramp.pgm ramp.pgm f --window 1x1", remarks=True)
    assert (expected(remark), "warning" in remark) == (0, False)


@pytest.mark.parametrize("options", [{}, {"unseen": "keep"}, {"reduced": True}])
def test_leaving_one_out_equals_training_anew_for_each_pixel(options):
    train, clean, told = Train(**options), crop(PAGE, 0, 0, 16, 12), []
    noisy = add_ink(clean, 0.2, 1)
    places = [(x, y) for y in range(12) for x in range(16)]
    samples = [(pattern_at(noisy, train.shape, *at), clean.pixel(*at)) for at in places]
    wrong = 0
    for index, (pattern, colour) in enumerate(samples):
        others = samples[:index] + samples[index + 1 :]
        counts = tuple(Counter(b for b, z in others if z == wanted) for wanted in (0, 1))
        wrong += train.designed(counts)(pattern) != colour
    train(Job(note=told.append, warn=told.append), noisy, clean)
    assert f"about {wrong / len(samples):.3g} on" in told[0]
    assert "on more of the same page" in told[0]


def dirty_pairs(count):
    """Each page has dirt of its own: clumps of another shape and number."""
    clean = image(PAGES / "small-1.jbg")
    for n in range(count):
        part = crop(clean, 0, 60 * n, 256, 60)
        dirt = dilate(add_ink(part ^ part, 0.004 * (n + 1), n), grid(1 + n % 3, 3 - n % 2))
        yield combine(or_, [part, dirt]), part


@pytest.mark.parametrize(
    "options",
    [{}, {"window": "5x3", "unseen": "keep"}, {"stack": True}, {"window": "5x5", "blend": True}],
    ids=str,
)
@pytest.mark.parametrize("most_tried", [10**5, 900])
def test_with_several_pairs_each_is_left_out_whole(options, most_tried, monkeypatch):
    monkeypatch.setattr(outlook, "_MOST_TRIED", most_tried)
    train, pairs, told = Train(**options), list(dirty_pairs(3)), []
    errors = [
        mean_absolute_error(FAST.apply(train(Job(), *chain(*pairs[:n], *pairs[n + 1 :])), a), b)
        for n, (a, b) in enumerate(pairs)
    ]
    trained = train(Job(note=told.append, warn=told.append), *chain(*pairs))
    tolerance = 0.1 if most_tried == 900 else 0.005
    assert expected(told[0]) == pytest.approx(sum(errors) / 3, rel=tolerance)
    assert "on new pages like these" in told[0]
    assert trained == train(Job(), *chain(*pairs))
