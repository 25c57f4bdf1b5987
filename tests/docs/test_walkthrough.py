"""What the walkthrough states in formulas and tables is what the code does."""

from itertools import product
from math import exp, pi, sqrt
from random import Random
from statistics import fmean

import pytest

from reference.coding import qm
from reference.coding.qm_states import STATES
from reference.coplanar import coplanar_filter
from reference.image import Graymap, to_level
from reference.window import Window
from tests.docs.examples import ROOT, blocks


def filtered_by_planes(image, window, x, y):
    """Chapter 6's formulas, in its own symbols."""

    def steps(x, y):
        inside = set(product(range(image.width), range(image.height))) - {(x, y)}
        return [
            (dx, dy, image.pixel(x + dx, y + dy) - image.pixel(x, y))
            for dx, dy in window
            if (x + dx, y + dy) in inside
        ]

    def vote(u, v, e):
        own = steps(x - u, y - v)
        xx, xy, xI, yy, yI, II = (
            fmean(step[i] * step[j] for step in own) for i in range(3) for j in range(i, 3)
        )
        xx, yy = xx or 1, yy or 1
        D = xx * yy - xy**2
        a, b = (yy * xI - xy * yI) / D, (xx * yI - xy * xI) / D
        s2 = II - a * xI - b * yI + 1 / 12
        m = image.pixel(x - u, y - v) + a * u + b * v
        r2 = (yy * u**2 - 2 * xy * u * v + xx * v**2) / D
        w = exp(-r2 / 2 - (e - m) ** 2 / (2 * s2)) / sqrt((2 * pi) ** 3 * D * s2)
        return m, w / s2

    e = image.pixel(x, y)
    for _ in range(5):
        e = fmean(*zip(*(vote(-dx, -dy, e) for dx, dy, _ in steps(x, y))))
    return to_level(e)


@pytest.mark.parametrize(
    ("width", "height", "shape"), [(5, 4, "3x3"), (5, 4, "5x3"), (9, 1, "3x3"), (3, 6, "1x5")]
)
@pytest.mark.parametrize("levels", [3, 256])
def test_fitted_planes_are_the_papers_matrices(width, height, shape, levels):
    rng, window = Random(1), Window.parse(shape)
    image = Graymap([rng.randrange(levels) for _ in range(width)] for _ in range(height))
    rows = ([filtered_by_planes(image, window, x, y) for x in range(width)] for y in range(height))
    assert Graymap(rows) == coplanar_filter(image, window)


def test_the_table_of_qm_decisions():
    (table,) = (text for text in blocks(ROOT / "walkthrough.md", "text") if "LSZ" in text)
    encoder, rows = qm.Encoder(), [line.split() for line in table.splitlines()[1:]]
    assert len(rows) == 6
    for bit, *shown in rows:
        state, mps, low = encoder.model.state[0], encoder.model.mps[0], encoder.low
        countdown = encoder.countdown
        encoder.encode(0, int(bit))
        part = "lower" if encoder.low == low << countdown - encoder.countdown else "upper"
        before = [str(state), str(mps), hex(STATES[state].lps_size)]
        after = [hex(encoder.size), hex(encoder.low), str(16 + 11 - encoder.countdown)]
        assert shown == [*before, part, *after]
