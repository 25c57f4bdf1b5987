from itertools import pairwise

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.stats import multivariate_normal

from reference import coplanar
from reference.coplanar import coplanar_filter
from reference.errors import InputError
from reference.image import Graymap
from reference.window import Window
from tests.helpers.arrays import array
from tests.helpers.coplanar_numpy import coplanar_numpy, rounded
from tests.helpers.strategies import graymaps

SQUARE = Window.rectangle(3, 3)


def drawn(value, size=11):
    return Graymap([value(x, y) for x in range(size)] for y in range(size))


SHAPES = {
    "flat": lambda x, y: 90,
    "ramp": lambda x, y: 20 + 7 * x + 11 * y,
    "roof": lambda x, y: 200 - 20 * abs(x - 5),
    "step": lambda x, y: 50 if x < 5 else 200,
    "corner": lambda x, y: 50 if x < 5 and y < 5 else 200,
}


@pytest.mark.parametrize("shape", SHAPES)
def test_shapes_come_through_unchanged(shape):
    assert coplanar_filter(drawn(SHAPES[shape])) == drawn(SHAPES[shape])


@pytest.mark.parametrize("window", ["5x5", "7x7", "3x1", "1x5", "7x3"])
def test_a_ramp_survives_any_window_up_to_the_border(window):
    assert coplanar_filter(drawn(SHAPES["ramp"]), Window.parse(window)) == drawn(SHAPES["ramp"])


def test_a_stroke_of_two_stays_but_for_the_row_before_it_meets_the_border():
    image = drawn(lambda x, y: 50 if x in (4, 5) else 200)
    assert [y for y in range(11) if coplanar_filter(image).rows[y] != image.rows[y]] == [1, 9]


def test_a_stroke_of_one_fades():
    assert coplanar_filter(drawn(lambda x, y: 50 if x == 5 else 200)).pixel(5, 5) == 121


def test_an_impulse_takes_five_passes_to_vanish():
    image = drawn(lambda x, y: 0 if x == y == 5 else 200)
    values = [coplanar_filter(image, passes=n).pixel(5, 5) for n in range(1, 6)]
    assert values == [153, 189, 197, 199, 200]


def test_equation_1_worked_by_hand():
    # The steps to the two neighbours are (1, 0, 3) and (-1, 0, -1).
    matrix = coplanar.coplanar_matrix(Graymap([[10, 13, 14]]), SQUARE, 1, 0)
    assert matrix == [[1, 0, 2], [0, 0, 0], [2, 0, 5]]
    assert coplanar.invertible(matrix) == [[1, 0, 2], [0, 1, 0], [2, 0, 5 + 1 / 12]]


def surroundings(image):
    assume(image.width * image.height > 1)
    x, y = image.width // 2, image.height // 2
    places = coplanar.places_around(image, SQUARE, x, y)
    return (x, y, image.pixel(x, y)), [coplanar.neighbour_at(image, SQUARE, *p) for p in places]


@given(graymaps())
def test_equation_4_is_scipys_normal_density(image):
    point, neighbours = surroundings(image)
    for neighbour in neighbours:
        x, y, _ = neighbour.point
        matrix = np.array(coplanar.invertible(coplanar.coplanar_matrix(image, SQUARE, x, y)))
        scale = np.sqrt(np.diag(matrix))  # SciPy refuses a badly scaled covariance.
        normal = multivariate_normal(neighbour.point / scale, matrix / np.outer(scale, scale))
        expected = normal.pdf(point / scale) / scale.prod()
        assert coplanar.weight(point, neighbour) == pytest.approx(expected, rel=1e-6)


@given(graymaps())
def test_no_iteration_raises_the_energy_of_equation_2(image):
    point, neighbours = surroundings(image)
    path = [(*point[:2], coplanar.estimate(point, neighbours, n)) for n in range(6)]
    energies = [coplanar.energy(step, neighbours) for step in path]
    assert all(after <= before * (1 - 1e-7) for before, after in pairwise(energies))


@given(graymaps(), st.integers(1, 3), st.integers(1, 3), st.integers(1, 6))
def test_the_filter_agrees_with_a_numpy_version(image, rx, ry, iterations):
    assume(image.width * image.height > 1)
    result = coplanar_filter(image, Window.rectangle(2 * rx + 1, 2 * ry + 1), iterations)
    assert (array(result) == rounded(coplanar_numpy(array(image), (rx, ry), iterations))).all()


def test_a_signal_is_filtered_alike_as_a_row_and_as_a_column():
    signal, window = [10, 12, 9, 11, 90, 10, 12, 60, 61, 59, 60], Window.rectangle(5, 5)
    row = coplanar_filter(Graymap([signal]), window)
    column = coplanar_filter(Graymap([value] for value in signal), window)
    assert (array(row) == array(column).T).all()
    assert row.pixel(4, 0) < 60


def test_a_pixel_without_neighbours_stays():
    assert coplanar_filter(Graymap([[7]])) == Graymap([[7]])
    assert coplanar_filter(Graymap([[7], [99]]), Window.rectangle(3, 1)) == Graymap([[7], [99]])


@pytest.mark.parametrize(
    "options",
    [{"window": Window.parse(w)} for w in ("9x9", ".x./xxx/.x.")]
    + [{"passes": 0}, {"iterations": 0}],
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        coplanar_filter(Graymap([[7]]), **options)
