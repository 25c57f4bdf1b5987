import numpy as np
import pytest

from reference.image import Bitmap, Graymap
from tests.scripts.results import cache
from tests.scripts.results.verdicts import (
    ABOUT,
    HARDLY_MORE,
    KEEPS_OCR,
    LESS,
    MORE,
    compare,
    interval,
    share,
    verdict,
)


def test_an_interval_worked_by_hand():
    """Leaving one out gives 1, 2 and 4, so the error of the logarithm is ln 2 * sqrt(4 / 3)."""
    factor = 2 ** (4.3027 * (4 / 3) ** 0.5)
    expected = 7 / 3 / factor, 7 / 3 * factor
    assert interval([10, 6, -2], [2, 2, 2]) == pytest.approx(expected, rel=1e-4)


def test_the_interval_holds_the_true_ratio_19_times_in_20():
    rng = np.random.default_rng(1)

    def covers():
        usual = rng.uniform(5, 25, 5)
        low, high = interval(rng.poisson(1.5 * usual).tolist(), rng.poisson(usual).tolist())
        return low <= 1.5 <= high

    assert np.mean([covers() for _ in range(600)]) == pytest.approx(0.95, abs=0.025)


@pytest.mark.parametrize(
    ("ours", "rule", "theirs", "expected"),
    [
        ([5, 11, 14], LESS, [10, 20, 30], "holds"),
        ([5, 11, 14], MORE, [10, 20, 30], "does not hold"),
        ([5, 22, 28], LESS, [10, 20, 30], "too few to tell"),
        ([10, 20, 30], LESS, [10, 20, 30], "does not hold"),
        ([11, 22, 33], HARDLY_MORE, [10, 20, 30], "holds"),
        ([11, 22, 33], KEEPS_OCR, [10, 20, 30], "does not hold"),
        ([5, 10], LESS, [10, 20], "too few to tell"),
        ([0, 0, 0], MORE, [1, 0, 0], "too few to tell"),
    ],
)
def test_a_verdict_follows_from_the_figures(ours, rule, theirs, expected):
    assert compare("", ours, rule, theirs, ".1f")[-1] == expected


@pytest.mark.parametrize(
    ("low", "high", "rule", "expected"),
    [
        (1.20, 1.31, HARDLY_MORE, "too close to call"),
        (1.18, 1.26, HARDLY_MORE, "too few to tell"),
        (1.24, 1.32, HARDLY_MORE, "too few to tell"),
        (1.24, 1.25, HARDLY_MORE, "holds"),
        (1.26, 1.27, HARDLY_MORE, "does not hold"),
        (0.72, 0.78, ABOUT, "too close to call"),
        (0.74, 1.26, ABOUT, "too few to tell"),
        (0.96, 1.04, MORE, "too close to call"),
        (0.99, 1.06, KEEPS_OCR, "too few to tell"),
    ],
)
def test_an_undecided_verdict_says_why(low, high, rule, expected):
    assert verdict(low, high, rule) == expected


def test_three_errors_fewer_decide_nothing_and_three_hundred_do():
    fewer, more = [14, 2, 13, 10, 5], [15, 2, 14, 10, 6]
    assert compare("", fewer, LESS, more, "d")[-1] == "too few to tell"
    assert compare("", fewer * 100, LESS, more * 100, "d")[-1] == "holds"


@pytest.mark.parametrize(
    ("saved", "expected"), [(50, "does not hold"), (90, "holds"), (170, "does not hold")]
)
def test_about_the_papers_figure_has_two_sides(saved, expected):
    assert share("", [saved - 1, saved, saved + 1], [1000] * 3, 0.088, ABOUT)[-1] == expected


def test_a_row_has_a_column_for_each_figure():
    row = compare("It helps", [1, 2, 3], LESS, [2, 4, 6], ".1f", "3 against 4")
    assert row == [
        "It helps",
        "3 against 4",
        "2.0 against 4.0",
        "0.50 (0.50-0.50)",
        "under 1",
        "holds",
    ]


def test_the_cache_tells_large_images_apart_and_outlives_a_run(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "folder", tmp_path)
    calls = []

    @cache.remembered
    def last_pixel(images):
        calls.append(images)
        return images[0].pixel(29, 29)

    images = [Bitmap(30, [0] * 29 + [bit]) for bit in (0, 1)]
    images += [Graymap([[level] * 30] * 30) for level in (7, 9)]
    for _ in range(2):
        monkeypatch.setattr(cache, "_this_run", {})
        assert [last_pixel([image]) for image in images] == [0, 1, 7, 9]
    assert len(calls) == 4
