"""Arrays however they lie in memory, and Pillow images against their files."""

import io
from array import ArrayType
from functools import partial
from types import SimpleNamespace

import inkspec
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image as Pillow
from PIL import ImageOps

from reference.errors import InputError
from reference.formats.arrays import from_array, is_array
from reference.formats.images import parse_page
from reference.formats.page import Page
from reference.image import as_graymap
from tests.formats.pictures import BITS, COLOUR, GREY, PAPER, PIXELS, luma_over_white, saved
from tests.helpers.arrays import array

MEMORY = np.random.default_rng(3).bytes(400)


class OwnBuffer(bytearray):
    """An array whose interface names no data, since the object itself is the buffer."""


def offering(data, **interface):
    return SimpleNamespace(__array_interface__={"version": 3, "data": data, **interface})


@given(
    shape=st.sampled_from([(3, 4), (1, 1), (4, 2, 1), (2, 3, 3)]),
    strides=st.none() | st.lists(st.integers(-20, 20), min_size=3, max_size=3),
    typestr=st.sampled_from(["|u1", "<u2", ">u2"]),
)
def test_any_strides_and_offset_over_any_buffer(shape, strides, typestr):
    strides = strides and tuple(strides[: len(shape)])
    numbers = np.ndarray(shape, typestr, MEMORY, 200, strides)
    expected = luma_over_white(np.atleast_3d(numbers) / np.iinfo(typestr).max)
    interface = {"shape": shape, "typestr": typestr, "strides": strides, "offset": 200}
    own = OwnBuffer(MEMORY)
    own.__array_interface__ = interface
    buffers = MEMORY, bytearray(MEMORY), memoryview(MEMORY).cast("I", (10, 10))
    by_address = SimpleNamespace(__array_interface__=numbers.__array_interface__)
    for value in numbers, by_address, own, *(offering(data, **interface) for data in buffers):
        assert is_array(value)
        assert np.array_equal(array(as_graymap(from_array(value))), expected)


@pytest.mark.parametrize(
    "layout", [{"offset": 1}, {"strides": (4, 1)}, {"strides": (-3, 1), "offset": 2}], ids=str
)
def test_an_array_that_reaches_outside_its_data_is_refused(layout):
    with pytest.raises(InputError, match="outside its data"):
        from_array(offering(bytes(6), shape=(2, 3), typestr="|u1", **layout))


def page_of(picture):
    image = from_array(picture)
    return Page(image, image.dpi)


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "TIFF", "BMP"])
@pytest.mark.parametrize("dpi", [None, (72, 72), (300, 300), (204, 98)], ids=str)
@pytest.mark.parametrize(
    "tags",
    [{}, {274: 1}, {274: 3}, {274: 6}, {274: 7, 282: 200, 283: 100, 296: 2}, {282: 80, 296: 3}],
    ids=str,
)
def test_a_pillow_image_is_read_as_its_file_is(kind, dpi, tags):
    exif = Pillow.Exif()
    exif.update(tags)
    data = saved(COLOUR[:9, :12], kind, exif=exif, **{"dpi": dpi} if dpi else {})
    picture, expected = Pillow.open(io.BytesIO(data)), parse_page(data)
    assert page_of(picture) == page_of(picture) == expected
    assert page_of(ImageOps.exif_transpose(picture)).image == expected.image
    if kind != "TIFF":  # A copy has no trace of the turn that Pillow gave a TIFF.
        assert page_of(picture.copy()) == expected


def test_a_resolution_that_is_set_by_hand_counts():
    picture = Pillow.fromarray(PIXELS)
    assert page_of(picture) == Page(GREY, None)
    picture.info["dpi"] = 72, 72
    assert page_of(picture) == Page(GREY, (72, 72))


MASK = PAPER.astype(np.uint8)
MASKS = MASK, MASK.astype(int), MASK.astype(np.uint16), np.dstack([MASK] * 3 + [MASK * 0 + 255])


@pytest.mark.parametrize("mask", [*MASKS, Pillow.fromarray(MASK)], ids=range(5))
def test_an_array_of_0_and_1_is_refused_or_gets_a_warning(mask, tmp_path):
    with pytest.raises(InputError, match="only 0 and 1"):
        inkspec.glf(mask)
    for function, arguments in [
        (inkspec.load, [mask]),
        (inkspec.binarize, [mask]),
        (inkspec.costs, [mask, PAPER]),
        (inkspec.save, [mask, tmp_path / "a.png"]),
        (partial(inkspec.shrink, force=True), [mask, tmp_path / "a.pdf"]),
    ]:
        with pytest.warns(inkspec.InkspecWarning, match="only 0 and 1") as caught:
            function(*arguments)
        assert caught[0].filename == __file__


@pytest.mark.filterwarnings("error")
def test_0_and_1_pass_quietly_where_they_can_be_meant():
    indexed = Pillow.fromarray(MASK)
    indexed.putpalette([0, 0, 0, 255, 255, 255])
    assert inkspec.load(PAPER) == inkspec.load(indexed) == BITS
    assert inkspec.uncode(MASK, inkspec.code(MASK, PAPER)) == BITS
    assert inkspec.load(MASK * 0).ink() == MASK.size
    assert inkspec.load(np.array([[0, 1], [1, 2]])).rows == [b"\0\1", b"\1\2"]


@pytest.mark.parametrize(
    "form", [bytearray, memoryview, partial(np.frombuffer, dtype=np.uint8), partial(ArrayType, "B")]
)
def test_save_takes_bytes_in_any_form(form, tmp_path):
    files = {"a.jbg": inkspec.encode(BITS), "a.jb2": inkspec.encode_jbig2(BITS), "a.bin": b"code"}
    for name, data in files.items():
        inkspec.save(form(data), tmp_path / name)
        assert (tmp_path / name).read_bytes() == data


def test_a_pillow_image_of_a_damaged_file_is_refused():
    with pytest.raises(InputError, match="cannot load"):
        from_array(Pillow.open(io.BytesIO(saved(PIXELS, "PNG")[:500])))


@pytest.mark.parametrize("mode, order", [("I;16", "<u2"), ("I;16B", ">u2")])
def test_a_pillow_image_of_16_bits_is_scaled(mode, order):
    samples = np.array([0, 128, 129, 100 * 257, 65535], order)
    picture = Pillow.frombytes(mode, (5, 1), samples.tobytes())
    assert from_array(picture).rows == [bytes([0, 0, 1, 100, 255])]
