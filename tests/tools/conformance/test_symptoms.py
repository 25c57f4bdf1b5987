"""A failure says what its wrong pixels have in common."""

import pytest

from reference.image import Bitmap
from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.conformance.symptoms import describe_counts, describe_places


@pytest.mark.parametrize(
    ("is_wrong", "symptom"),
    [
        (lambda x, y: x in (1023, 1024), "all in columns 1023 and 1024"),
        (lambda x, y: y >= 512, "from row 512 on"),
        (lambda x, y: x >= 1024, "from column 1024 on"),
        (lambda x, y: y < 512, "up to row 511"),
        (lambda x, y: x >= 1493, "only in the last 7 columns"),
        (lambda x, y: y == 0, "only in the first row"),
        (lambda x, y: y % 128 in (127, 0) and y, "all within 1 of a seam every 128 rows"),
        (lambda x, y: x % 250 in (248, 249, 0, 1), "all within 2 of a seam every 250 columns"),
        (lambda x, y: 299 <= y % 600 <= 301, "all in rows 299 to 301, 899 to 901"),
        (lambda x, y: not (x % 256 and y % 256), "all within 1 of the edges of 256x256 tiles"),
        (lambda x, y: min(x, y, 1499 - x, 1000 - y) < 2, "all within 2 of the border"),
        (lambda x, y: True, "spread over columns 0 to 1499, and rows 0 to 1000"),
    ],
)
def test_the_pattern_of_wrong_pixels_is_named(is_wrong, symptom):
    dice, wrong = Dice("symptoms"), Bitmap(1500, [0] * 1001)
    for x, y in {(dice.between(0, 1499), dice.between(0, 1000)) for _ in range(30_000)}:
        if is_wrong(x, y):
            wrong.flip(x, y)
    assert describe_places(wrong).text == symptom


@pytest.mark.parametrize("count", [4, 6, 10, 30])
def test_pixels_that_are_wrong_at_random_are_seldom_taken_for_a_seam(count):
    def symptom(seed):
        dice, wrong = Dice(f"{seed}"), Bitmap(1500, [0] * 1001)
        for _ in range(count):
            wrong.flip(dice.between(0, 1499), dice.between(0, 1000))
        return describe_places(wrong).text

    assert sum("within" in symptom(seed) for seed in range(20)) <= 1


@pytest.mark.parametrize(
    ("got", "symptom"),
    [
        (["0 16777216 5", "1 16777216 7"], "counts stop at 16777216"),
        (["0 705032704 5", "1 20000000 7"], "every wrong count is right modulo 2^32"),
        (["0 5000000000 5"], "the table has 1 patterns, not 2"),
        (["0 5000000000 4", "1 20000000 5"], "2 counts are wrong, and the total is off by -3"),
        (["+ (x1)"], None),
    ],
)
def test_the_pattern_of_wrong_counts_is_named(got, symptom):
    found = describe_counts(["0 5000000000 5", "1 20000000 7"], got)
    assert (found and found.text) == symptom
