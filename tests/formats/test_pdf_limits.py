"""Small PDFs that stand for much work are read or refused before that work is done."""

import struct
import tracemalloc
import zlib
from io import BytesIO
from pathlib import Path

import numpy as np
import pikepdf
import pytest

from reference.coding import jbig2
from reference.errors import InputError
from reference.formats.images import parse_page
from reference.formats.pdf import streams
from tests.formats.pdf_files import image, pdf, stream
from tests.formats.pictures import BITS, PAPER

DRAW, BOX = "61 0 0 40 0 0 cm /Im Do", "/MediaBox [0 0 61 40]"
GREY = "/ColorSpace/DeviceGray"
LONG = 40_000_000
BOMB = zlib.compress(np.packbits(PAPER, axis=1).tobytes() + bytes(LONG), 1)


def nested(depth, times):
    """Forms of which each draws the next so many times. The last draws the image."""
    forms = [
        stream(
            f"/Subtype/Form /BBox[0 0 61 40] /Resources <</XObject <</X {7 + n} 0 R /Im 5 0 R>>>>",
            b"/X Do " * times if n < depth else DRAW.encode(),
        )
        for n in range(depth + 1)
    ]
    return pdf(image(PAPER), "/X Do", BOX, *forms)


@pytest.mark.parametrize(("depth", "times"), [(30, 2), (4, 200), (70, 1)])
def test_forms_that_unfold_to_too_much(inkspec, monkeypatch, depth, times):
    parsed, parse = [], pikepdf.parse_content_stream
    monkeypatch.setattr(pikepdf, "parse_content_stream", lambda *a: parsed.append(1) or parse(*a))
    Path("in.pdf").write_bytes(nested(depth, times))
    assert "nest too deep or unfold" in inkspec("convert in.pdf out.png", status=2)
    assert len(parsed) <= depth + 2
    assert "changed 0 pixels" in inkspec("shrink in.pdf out.pdf")


def test_pages_that_share_long_instructions_are_not_all_followed(inkspec, monkeypatch):
    parsed, parse = [], pikepdf.parse_content_stream
    monkeypatch.setattr(pikepdf, "parse_content_stream", lambda *a: parsed.append(1) or parse(*a))
    with pikepdf.open(BytesIO(pdf(image(PAPER), " " * 2**20 + DRAW, BOX))) as file:
        file.pages.extend([file.pages[0]] * 20)
        file.save("in.pdf")
    assert "all 21 pages" in inkspec("shrink in.pdf out.pdf")
    assert len(parsed) == 1


def test_the_remedy_for_such_forms_works(inkspec, tool):
    Path("IN").write_bytes(nested(30, 2))
    tool(*inkspec("convert IN out.png", status=2).split("`")[1].split())
    (made,) = Path().glob("image-*")
    assert parse_page(made.read_bytes()).image == BITS


def test_forms_within_the_limits_are_counted_as_often_as_they_are_drawn():
    assert parse_page(nested(20, 1)).image == BITS
    with pytest.raises(InputError, match="made of 1024 images"):
        parse_page(nested(10, 2))


def peak_memory(function, *arguments, **options):
    tracemalloc.start()
    try:
        return function(*arguments, **options), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_flate_is_inflated_only_as_far_as_the_image_needs(inkspec):
    Path("in.pdf").write_bytes(
        data := pdf(image(PAPER, GREY + "/Filter/FlateDecode", BOMB), DRAW, BOX)
    )
    assert parse_page(data).image == BITS
    assert peak_memory(parse_page, data)[1] < LONG / 2
    remarks, peak = peak_memory(inkspec, "shrink in.pdf out.pdf", remarks=True)
    assert "much more data than its size needs" in remarks and peak < LONG / 2


def test_long_data_is_refused_wherever_pdfium_would_inflate_it_whole():
    inline = f"BI /W 61 /H 40 /IM true /F /Fl ID {BOMB.decode('latin-1')} EI".encode("latin-1")
    form = "/Subtype/Form /BBox [0 0 61 40]"
    for content, picture, other in [
        (DRAW, image(PAPER, GREY + "/Filter [/FlateDecode /CCITTFaxDecode]", BOMB), b"null"),
        (DRAW, image(PAPER, GREY + "/Filter/RunLengthDecode", b"\x81\0" * 50_000), b"null"),
        ("/X Do", image(PAPER), stream(form + "/Filter/FlateDecode", BOMB)),
        ("/X Do", image(PAPER), stream(form, inline)),
    ]:
        with pytest.raises(InputError, match=r"corrupt|unfold"):
            parse_page(pdf(picture, content, BOX, other))


def test_no_memory_is_set_aside_for_a_predictors_huge_rows():
    with pikepdf.new() as file, pytest.raises(streams.TooLongError):
        options = {"/Predictor": 12, "/Columns": 2**28}
        data = zlib.compress(bytes(9))
        streams.decoded(
            file.make_stream(data, Filter=pikepdf.Name.FlateDecode, DecodeParms=options), 2**22
        )


def test_run_lengths_are_not_decoded_far_past_the_limit():
    with pikepdf.new() as file:
        runs = file.make_stream(b"\x81\0" * 400_000, Filter=pikepdf.Name.RunLengthDecode)
        _, peak = peak_memory(pytest.raises, streams.TooLongError, streams.decoded, runs, 2**20)
    assert peak < 2**22


def test_a_jbig2_region_far_larger_than_its_page_is_not_decoded(inkspec, monkeypatch):
    coded = jbig2.embedded(BITS)
    at = coded.rindex(struct.pack(">2I", 61, 40))
    coded = coded[:at] + struct.pack(">2I", 60_000, 4000) + coded[at + 8 :]
    Path("in.pdf").write_bytes(pdf(image(PAPER, GREY + "/Filter/JBIG2Decode", coded), DRAW, BOX))
    monkeypatch.delattr(jbig2, "decode_layout")
    assert "its data is damaged" in inkspec("shrink in.pdf out.pdf", remarks=True)
    assert "corrupt" in inkspec("convert in.pdf out.png", status=2)
