from collections import Counter
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, sparse

from reference.boolean.design import (
    cost,
    count_pairs,
    keep_unseen,
    optimal_function,
    predicted_error,
)
from reference.boolean.filtering import BooleanFilter, apply
from reference.boolean.function import BooleanFunction, variables
from reference.boolean.hasse import is_positive, stacking_set
from reference.boolean.stack import optimal_stack_function
from reference.errors import InputError
from reference.image import Bitmap, Graymap
from reference.window import Window
from tests.helpers.arrays import array
from tests.helpers.strategies import bitmaps_of, functions, graymaps_of, pairs

LINE = Window.rectangle(3, 1)


def measured_error(function, observed, desired, grey=False):
    result = apply(BooleanFilter(LINE, function, grey), observed)
    return Fraction(int(abs(array(result) - array(desired)).sum()), desired.width * desired.height)


def test_a_design_worked_by_hand():
    observed, desired = Bitmap.from_picture(".#..##.#"), Bitmap.from_picture("....####")
    counts = count_pairs([(observed, desired)], LINE)
    assert counts == (
        Counter({0b001: 2, 0b010: 1, 0b100: 1}),
        Counter([0b011, 0b110, 0b101, 0b010]),
    )
    function = optimal_function(counts, LINE)
    assert list(function.on_set()) == [0b011, 0b101, 0b110]  # 010 is a tie, and 111 is unseen.
    assert list(keep_unseen(function, counts, LINE).on_set()) == [0b011, 0b101, 0b110, 0b111]
    assert predicted_error(function, counts, 8) == Fraction(1, 8)


@settings(max_examples=20)
@given(pairs(bitmaps_of))
def test_no_function_beats_the_design_and_equation_3_2_is_exact(pair):
    counts, pixels = count_pairs([pair], LINE), pair[0].width * pair[0].height
    everything = [BooleanFunction(3, table) for table in range(256)]
    errors = [measured_error(function, *pair) for function in everything]
    assert errors == [predicted_error(function, counts, pixels) for function in everything]
    assert measured_error(optimal_function(counts, LINE), *pair) == min(errors)


@settings(max_examples=25)
@given(pairs(graymaps_of, 4, 2), functions(3))
def test_on_grey_equation_3_2_is_a_bound_that_stack_filters_meet(pair, function):
    pair[0].rows[0] = bytes([77]) + pair[0].rows[0][1:]
    counts, pixels = count_pairs([pair], LINE), pair[0].width * pair[0].height
    assert predicted_error(function, counts, pixels) >= measured_error(function, *pair, grey=True)
    positive = stacking_set(function)
    assert predicted_error(positive, counts, pixels) == measured_error(positive, *pair, grey=True)


def test_erratum_on_grey_images_the_design_can_be_beaten():
    observed, desired = Graymap([[200]]), Graymap([[55]])
    counts = count_pairs([(observed, desired)], LINE)
    negative = ~variables(3)[1]  # On for the 55 levels above 200: all wrong, yet the sum is right.
    assert measured_error(optimal_function(counts, LINE), observed, desired, grey=True) == 55
    assert measured_error(negative, observed, desired, grey=True) == 0
    assert predicted_error(negative, counts, 1) == 110


@given(pairs(bitmaps_of), pairs(bitmaps_of))
def test_the_counts_of_several_pairs_add_up(first, second):
    a, b = count_pairs([first], LINE), count_pairs([second], LINE)
    assert count_pairs([first, second], LINE) == (a[0] + b[0], a[1] + b[1])


def test_bad_training_sets_are_refused():
    grey, page = Graymap([[9]]), Bitmap(1, [0])
    for bad, window in [([], "3x3"), ([(page, Bitmap(2, [0]))], "3x3"), ([(grey, page)], "5x3")]:
        with pytest.raises(InputError):
            count_pairs(bad, Window.parse(window))


def counts_with_costs(costs):
    return tuple(Counter({b: max(0, sign * c) for b, c in enumerate(costs)}) for sign in (1, -1))


@cache
def positive_functions():
    return [f for f in (BooleanFunction(4, table) for table in range(2**16)) if is_positive(f)]


def test_there_are_as_many_positive_functions_as_dedekind_counted():
    assert len(positive_functions()) == 168


@settings(max_examples=200)
@given(st.lists(st.integers(-3, 3), min_size=16, max_size=16))
def test_the_stack_design_is_the_smallest_of_the_best_positive_functions(costs):
    best = min(positive_functions(), key=lambda f: (sum(costs[b] for b in f.on_set()), len(f)))
    assert optimal_stack_function(counts_with_costs(costs), Window.parse("xx./xx./...")) == best


@pytest.mark.parametrize("arity", [5, 9, pytest.param(13, marks=pytest.mark.slow)])
def test_the_stack_design_reaches_the_optimum_of_the_linear_program(arity):
    rng, size = np.random.default_rng(arity), 2**arity
    costs = [int(rng.integers(-900, 900)) + 30 * (arity - 2 * b.bit_count()) for b in range(size)]
    counts = counts_with_costs(costs)
    function = optimal_stack_function(counts, Window.rectangle(arity, 1))
    low, high = zip(*[(b, b | 1 << i) for b in range(size) for i in range(arity) if ~b >> i & 1])
    pick = sparse.identity(size, format="csr")
    stacking = pick[list(low)] - pick[list(high)]
    program = optimize.linprog(costs, stacking, np.zeros(len(low)), bounds=(0, 1))
    assert is_positive(function)
    assert sum(cost(counts, b) for b in function.on_set()) == round(program.fun)
