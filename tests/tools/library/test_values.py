"""What callers pass: NumPy's scalars, strings and arrays, plain data, and objects of their own."""

import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy
from functools import partial

import inkspec
import numpy as np
import pytest
from hypothesis import given
from scipy import ndimage

from reference.boolean import hasse
from reference.formats.page import Page
from tests.helpers.strategies import filters
from tests.tools.cli.samples import PAGE, SCAN

pytestmark = pytest.mark.filterwarnings("ignore::inkspec.InkspecWarning")

TALL = inkspec.Bitmap(PAGE.width, PAGE.rows * 11)


@pytest.mark.parametrize(
    ("function", "image", "numpy_options", "options"),
    [
        (inkspec.binarize, SCAN, {"threshold": np.int64(128)}, {"threshold": 128}),
        (inkspec.binarize, SCAN, {"k": np.float64(0.2)}, {"k": 0.2}),
        (inkspec.binarize, SCAN, {"method": np.str_("otsu")}, {"method": "otsu"}),
        (inkspec.context, PAGE, {"threshold": np.float32(0.25)}, {"threshold": 0.25}),
        (inkspec.glf, PAGE, {"threshold": np.int8(1)}, {"threshold": 1}),
        (inkspec.glf, TALL, {"passes": np.array(2, np.uint8)}, {"passes": 2}),
        (inkspec.encode, TALL, {"stripe": np.uint8(200)}, {"stripe": 200}),
        (inkspec.encode, PAGE, {"two_line": np.True_}, {"two_line": True}),
        (inkspec.encode_jbig2, PAGE, {"template": np.uint8(3)}, {"template": 3}),
    ],
)
def test_an_option_may_be_one_of_numpys_scalars(function, image, numpy_options, options):
    assert function(image, **numpy_options) == function(image, **options)


def test_a_float32_tenth_is_a_tenth():
    with pytest.raises(inkspec.InputError, match=r"passes cannot be 0\.1;"):
        inkspec.glf(PAGE, passes=np.float32(0.1))


@pytest.mark.parametrize("value", [np.array([1, 2]), np.array(["otsu", "otsu"]), np.complex64(1)])
def test_other_arrays_are_refused_as_options(value):
    for name in ("method", "threshold", "k"):
        with pytest.raises(inkspec.InputError, match=name):
            inkspec.binarize(SCAN, **{name: value})


def test_a_path_may_be_one_of_numpys_strings(tmp_path):
    page, code, median = np.array([str(tmp_path / name) for name in ("a.pbm", "a.jbg", "a.filter")])
    inkspec.save(PAGE, page)
    inkspec.save(inkspec.encode(page), code)
    inkspec.save(inkspec.define(), median)
    assert inkspec.decode(code) == inkspec.load(page, page=np.int64(1)) == PAGE
    assert inkspec.apply(median, page) == inkspec.baseline.median(PAGE)


def test_bytes_may_be_an_array():
    code = np.frombuffer(inkspec.encode(PAGE), np.uint8)
    assert inkspec.decode(code) == inkspec.decode(np.repeat(code, 2)[::2]) == PAGE
    for wrong in (code.astype(np.int64), code[None]):
        with pytest.raises(inkspec.InputError, match="one-dimensional uint8"):
            inkspec.decode(wrong)


@pytest.mark.parametrize("stated", [None, (72, 72)])
def test_the_callers_resolution_is_left_alone(stated):
    image = PAGE.copy()
    image.dpi = 200, 100
    assert inkspec.convert(Page(image, stated)).dpi == (stated or (200, 100))
    assert image.dpi == (200, 100)


def test_any_key_may_be_asked_of_counts():
    table = inkspec.costs(PAGE, PAGE, window="3x1")
    assert "010" in table
    assert not any(key in table for key in ["abc", "", "0b1", "0_1", "-01", " 10", 2, None])


@given(filters(grey=False))
def test_a_filters_plain_data_describes_it_and_makes_it_again(chosen):
    table, offsets = np.asarray(chosen.table), np.array(chosen.offsets)
    reach = np.abs(offsets).max()
    kernel = np.zeros((2 * reach + 1, 2 * reach + 1), int)
    kernel[offsets[:, 1] + reach, offsets[:, 0] + reach] = 2 ** np.arange(len(offsets))[::-1]
    patterns = ndimage.correlate((np.asarray(PAGE) == 0).astype(int), kernel, mode="constant")
    assert inkspec.load(table[patterns] == 0) == inkspec.apply(chosen, PAGE)
    assert np.flatnonzero(table).tolist() == chosen.on_set
    for data in [
        {"table": table},
        {"table": table == 1},
        {"table": list(table)},
        {"table": chosen.table},
        {"on_set": set(chosen.on_set)},
        {"on_set": np.flatnonzero(table)},
    ]:
        assert inkspec.make_filter(offsets, **data) == chosen


@pytest.mark.parametrize(
    ("offsets", "data", "cause"),
    [
        ("3x1", {}, "either on_set or table"),
        ("1x1", {"on_set": [1], "table": [0, 1]}, "either on_set or table"),
        ("3x1", {"on_set": [8]}, "from 0 to 7"),
        ("3x1", {"on_set": [-1]}, "from 0 to 7"),
        ("3x1", {"on_set": ["011"]}, "whole number"),
        ("1x1", {"on_set": np.array([False, True])}, "table="),
        ("3x1", {"on_set": 3}, "give a list"),
        ("3x1", {"table": [0, 1]}, "each of the 8"),
        ("1x1", {"table": [0, 255]}, "only 0 and 1"),
        ("1x1", {"table": {0: 1, 1: 0}}, "dictionary"),
        ("1x1", {"table": [0, 1], "grey": "no"}, "True or False"),
        ("5x5", {"on_set": [], "grey": True}, "1 to 13"),
        ("7x7", {"on_set": []}, "1 to 25"),
        ([(1, 0), (0, 0)], {"on_set": []}, "raster order"),
        ([(0.5, 0)], {"on_set": []}, "pairs of whole numbers"),
        ([], {"on_set": []}, "empty"),
    ],
)
def test_bad_data_for_a_filter_is_refused(offsets, data, cause):
    with pytest.raises(inkspec.InputError, match=cause):
        inkspec.make_filter(offsets, **data)


def test_threads_that_share_inputs_get_the_same_results_and_change_nothing():
    page, scan, median = PAGE.copy(), deepcopy(SCAN), inkspec.define(grey=True)
    on_pages = "context", "glf", "guarded_glf", "counts", "encode", "encode_jbig2"
    calls = [
        *(partial(getattr(inkspec, name), page) for name in on_pages),
        partial(inkspec.coplanar, scan),
        partial(inkspec.binarize, scan),
        partial(inkspec.apply, median, scan),
        partial(inkspec.train, page, page, blend=True),
        partial(inkspec.decode, inkspec.encode(page)),
        partial(inkspec.decode_jbig2, inkspec.encode_jbig2(page)),
        partial(inkspec.code, page, page, coder="mq"),
        partial(inkspec.explain, "glf", page, at=(3, 4)),
    ]
    alone, filters_before = [call() for call in calls], list(warnings.filters)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            together = list(pool.map(lambda call: call(), [c for c in calls for _ in range(3)]))
    finally:
        sys.setswitchinterval(interval)
    assert together == [result for result in alone for _ in range(3)]
    assert (page, scan, warnings.filters) == (PAGE, SCAN, filters_before)


@given(filters(6, grey=True))
def test_the_terms_of_a_decomposition_are_applied_as_they_are(chosen):
    terms = inkspec.decompose(chosen).terms
    parts = (term[0] * np.asarray(inkspec.apply(term, SCAN), int) for term in terms)
    assert (sum(parts) == np.asarray(inkspec.apply(chosen, SCAN))).all()
    plain = hasse.decompose(chosen.function)
    assert (terms, repr(terms), set(terms)) == (plain, repr(plain), set(plain))


def test_a_term_keeps_its_window_and_kind_without_its_sign():
    median = inkspec.define(window="1x3")
    ((_, term),) = deepcopy(inkspec.decompose(median).terms)
    assert inkspec.apply(term, PAGE) == inkspec.apply(median, PAGE)
    with pytest.raises(inkspec.InputError, match="a BooleanFunction will not do"):
        inkspec.apply(median.function, PAGE)
