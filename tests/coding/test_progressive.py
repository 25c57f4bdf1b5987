"""What JBIG-KIT never writes. tests/interop has the files that it does."""

import random
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reference.coding import jbig
from reference.coding.prediction_table import DEFAULT_TABLE
from reference.errors import InputError
from reference.fast.engine import FAST
from reference.image import Bitmap
from reference.tools.conformance.generators.jbig_files import (
    SDNORM,
    VLENGTH,
    atmove,
    header,
    newlen,
)
from reference.tools.conformance.generators.progressive_files import (
    DPON,
    TPDON,
    USUAL,
    progressive_file,
    progressive_stripes,
)
from reference.tools.explain.coding import explain_decode
from tests.helpers.strategies import bitmaps, documents

PAGE = Bitmap(
    21, [0, 0, 0x1FF800, 0x1FF801, 0x1FFC00, 0x1FF800, 0x1FF000, 0x1FF800, 0x1FF800, 6, 0]
)

places = st.tuples(st.integers(0, 9), st.just(0)) | st.tuples(st.integers(-9, 9), st.integers(1, 4))
in_a_layer = st.tuples(st.integers(0, 3), st.integers(0, 7))


@given(
    bitmaps(30, 14) | documents(30, 14),
    st.integers(1, 3),
    st.integers(1, 3),
    st.sampled_from([0, 4, 8, 12]),
    st.sampled_from([0, TPDON, DPON, USUAL]),
    st.dictionaries(in_a_layer, places),
    st.sets(in_a_layer),
)
def test_moves_and_resets_in_any_layer(page, layers, rows, order, options, moves, resets):
    how = {"order": order, "options": options, "moves": moves, "resets": resets}
    data, coded = progressive_file(page, layers, rows, **how)
    assert jbig.decode(data) == FAST.decode(data) == coded
    assert options & DPON or coded == page


@given(st.lists(st.binary(max_size=12), min_size=4, max_size=4), st.integers(0, 9))
def test_the_twin_on_any_code_and_any_table(codes, seed):
    start = header(23, 11, 3, layers=1, options=USUAL | 2) + random.Random(seed).randbytes(1728)
    data = start + b"".join(code.replace(b"\xff", b"\xff\0") + SDNORM for code in codes)
    assert jbig.decode(data) == FAST.decode(data)


def test_progress_counts_the_rows_of_the_page_alone():
    steps = []
    jbig.decode(progressive_file(PAGE, 2, 1)[0], lambda: steps.append(1))
    assert len(steps) == PAGE.height


def test_bad_files_are_refused_by_cause():
    (low, high), _ = progressive_stripes(PAGE, 1, 2)
    start, body = header(21, 11, 2, layers=1, mx=3, options=USUAL | VLENGTH), b"".join(low + high)
    for data, cause in [
        (start + b"".join(low + high[:-1]), "cut short"),
        (start + body + newlen(11) + SDNORM, "after the last row"),
        (start + atmove(2, 3) + body, "outside its stripe"),
        (start + b"".join([*low, atmove(4, 3), *high]), "outside its stripe"),
    ]:
        with pytest.raises(InputError, match=cause):
            jbig.decode(data)


def test_every_pixel_is_explained_by_the_way_that_settled_it():
    data, page = progressive_file(PAGE, 2, 1, resets={(2, 0)})
    ways = set()
    for y in range(page.height):
        for x in range(page.width):
            *story, result = explain_decode(data, x, y)
            assert result == f"Result: {['paper', 'ink'][page.pixel(x, y)]}"
            told = re.findall(r"(table|decision) is ([01])", " ".join(story))
            assert [int(bit) for _, bit in told] in ([], [page.pixel(x, y)])
            assert bool(told) != ("typical prediction gives" in story[-1])
            ways.add(told[0][0] if told else "typical")
    assert ways == {"typical", "table", "decision"}


def test_the_specification_prints_the_same_table():
    spec = (Path(__file__).parents[2] / "docs/spec.md").read_text(encoding="utf-8")
    assert bytes.fromhex("".join(re.findall("[0-9a-f]{96}", spec))) == DEFAULT_TABLE
