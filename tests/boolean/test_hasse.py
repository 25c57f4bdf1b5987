import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reference.boolean.edges import is_impulsive, without_impulses
from reference.boolean.expression import parse, signed_sum, sum_of_products
from reference.boolean.filtering import apply
from reference.boolean.function import BooleanFunction, constant
from reference.boolean.hasse import (
    apply_decomposed,
    complement_set,
    decompose,
    is_positive,
    minimal_terms,
    stacking_set,
)
from reference.errors import InputError
from tests.helpers.strategies import bitmaps, filters, functions, graymaps

any_function = st.integers(1, 6).flatmap(functions)


def test_the_papers_example_comes_out_as_printed():
    f = parse("x1 ~x2 + ~x2 x3 + x1 x3", 3)
    assert set(f.on_set()) == {0b100, 0b001, 0b101, 0b111}
    assert set(stacking_set(f).on_set()) == {0b100, 0b001, 0b110, 0b101, 0b011, 0b111}
    assert set(complement_set(f).on_set()) == {0b110, 0b011}
    assert sum_of_products(f) == "x1 ~x2 + x1 x3 + ~x2 x3"
    assert signed_sum(f) == ["+ (x1 + x3)", "- (x1 x2 + x2 x3)", "+ (x1 x2 x3)"]


@pytest.mark.parametrize("arity", [1, 2, 3, pytest.param(4, marks=pytest.mark.slow)])
def test_the_signed_sum_equals_every_small_function(arity):
    terms_seen = set()
    for table in range(2**2**arity):
        terms = decompose(BooleanFunction(arity, table))
        terms_seen.update(term for _, term in terms)
        for b in range(2**arity):
            assert sum(sign * (term.table >> b & 1) for sign, term in terms) == table >> b & 1
    assert all(is_positive(term) for term in terms_seen)


@given(any_function)
def test_the_sets_equal_their_definitions(f):
    on_set, patterns = set(f.on_set()), range(2**f.arity)
    above = {b for b in patterns if any(a & b == a for a in on_set)}
    assert set(stacking_set(f).on_set()) == above
    assert is_positive(f) == (above == on_set)
    assert set(minimal_terms(f)) == {b for b in on_set if all(a & b != a for a in on_set - {b})}


@settings(max_examples=20)
@given(filters(4, grey=True), graymaps(4, 3))
def test_filtering_grey_through_the_sum_changes_nothing(chosen, image):
    assert apply_decomposed(chosen, image) == apply(chosen, image)


@given(filters(), bitmaps())
def test_filtering_bilevel_through_the_sum_changes_nothing(chosen, page):
    assert apply_decomposed(chosen, page) == apply(chosen, page)


@given(any_function)
def test_a_printed_function_reads_back_and_has_no_product_to_spare(f):
    products = sum_of_products(f).split(" + ")
    assert parse(" + ".join(products), f.arity) == f
    for index in range(len(products) if f else 0):
        assert parse(" + ".join(["0", *products[:index], *products[index + 1 :]]), f.arity) != f


@given(any_function)
def test_a_positive_function_prints_as_its_minimal_terms(f):
    products = [
        " ".join(f"x{i}" for i, bit in enumerate(f"{b:0{f.arity}b}", 1) if bit == "1") or "1"
        for b in minimal_terms(f)
    ]
    assert sum_of_products(stacking_set(f)) == (" + ".join(products) or "0")


@pytest.mark.parametrize("text", ["", "x1 +", "x0", "x4", "y1", "(x1)", "x1 - x2", "~~x1", "x1 2"])
def test_bad_formulas_are_refused(text):
    with pytest.raises(InputError):
        parse(text, 3)


def test_the_reduced_edge_filter_drops_exactly_the_impulsive_patterns():
    reduced = without_impulses(constant(9, 1))
    assert len(reduced) == 512 - 2 * (1 + 9 + 36)
    assert not any(is_impulsive(b, 9) for b in reduced.on_set())
