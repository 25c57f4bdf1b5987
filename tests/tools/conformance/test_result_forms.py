"""The forms in which a Python function may return its result."""

import inkspec
import numpy as np
import pytest

from reference.boolean import hasse
from reference.tools.conformance.checking import check


def as_array(table):
    array = np.zeros((2**table.bits, 2))
    for digits, pair in table.items():
        array[int(digits, 2)] = pair
    return array


def term_by_term(patterns):
    return lambda result: [(sign, patterns(positive)) for sign, positive in result.terms]


def passes(only, form, out):
    name = only.partition("/")[0]

    def function(*inputs, **options):
        return form(getattr(inkspec, name)(*inputs, **options))

    return check(**{name: function}, only=only, quick=True, out=out).conforms


@pytest.mark.parametrize(
    ("only", "form"),
    [
        ("encode/page", bytearray),
        ("encode/page", memoryview),
        ("encode/page", lambda data: np.frombuffer(data, np.uint8)),
        ("code/qm-one-0", lambda data: np.frombuffer(data, np.uint8)),
        ("costs/noise", dict),
        ("costs/noise", as_array),
        ("costs/noise", lambda table: dict(enumerate(as_array(table).astype(np.uint64)))),
        ("costs/noise", lambda t: {np.int32(int(b, 2)): list(t[b]) for b in reversed(list(t))}),
        ("decompose/[!b]*", str),
        ("decompose/[!b]*", lambda result: result.terms),
        ("decompose/[!b]*", term_by_term(lambda f: np.array(hasse.minimal_terms(f)[::-1]))),
        ("decompose/[!b]*", term_by_term(lambda f: set(f.on_set()))),
    ],
)
def test_an_obvious_form_passes(only, form, tmp_path):
    assert passes(only, form, tmp_path)


@pytest.mark.parametrize(
    ("only", "form", "found"),
    [
        ("encode/page", lambda data: np.array(list(data)), "1-D array of int64"),
        ("costs/noise", lambda table: as_array(table).T, r"return \(512, 2\)"),
        ("costs/noise", lambda table: as_array(table) * 1.001, "line 1 is"),
        ("costs/noise", lambda table: {0: (9, 9)} | dict(table), "given twice"),
        ("costs/noise", lambda table: {0: 9}, "of no use"),
        ("costs/noise", list, "its type is list"),
        ("decompose/paper*", term_by_term(lambda f: list(f.on_set())[:-1]), "neither its minimal"),
        ("decompose/paper*", lambda result: [(0, [1])], "the sign 0"),
        ("decompose/paper*", lambda result: [(1, [-1])], "does not have"),
    ],
)
def test_a_change_of_form_mends_no_wrong_result(only, form, found, tmp_path):
    with pytest.raises(AssertionError, match=found):
        passes(only, form, tmp_path)
