"""Artifex's jbig2dec reads what we write."""

import pytest

from reference.coding import jbig2
from reference.fast import mq_rows
from reference.formats.netpbm import read_netpbm
from reference.image import Bitmap


@pytest.fixture(scope="module")
def page(ccitt):
    whole = read_netpbm(ccitt(1))
    return Bitmap(whole.width, whole.rows[100:700])


def unpacked(tool, folder, data, *options):
    (folder / "in.jb2").write_bytes(data)
    tool("jbig2dec", *options, "-o", folder / "out.pbm", folder / "in.jb2")
    return read_netpbm((folder / "out.pbm").read_bytes())


@pytest.mark.parametrize("typical", [False, True])
@pytest.mark.parametrize("template", range(4))
def test_jbig2dec_reads_every_template(tool, tmp_path, page, template, typical):
    data = jbig2.encode(page, template, typical, encode_row=mq_rows.encode_row)
    assert unpacked(tool, tmp_path, data) == page


def test_jbig2dec_reads_the_stream_for_a_pdf(tool, tmp_path, page):
    data = jbig2.embedded(page, encode_row=mq_rows.encode_row)
    assert unpacked(tool, tmp_path, data, "--embedded") == page


@pytest.mark.parametrize("name", ["symbol", "halftone", "mmr"])
def test_the_remedy_for_other_parts_of_the_standard_works(tool, tmp_path, data, name):
    """Refinement is left out: its file has an intermediate region, which jbig2dec 0.19 lacks."""
    coded = (data / f"jbig2/bitmap-{name}.jbig2").read_bytes()
    assert unpacked(tool, tmp_path, coded) == read_netpbm((data / "jbig2/bitmap.pbm").read_bytes())
