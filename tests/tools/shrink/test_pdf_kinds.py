"""`shrink` on PDFs that claim a standard, pack their objects, or hold grey scans."""

import re
from pathlib import Path

import numpy as np
import pikepdf
import pytest
from pikepdf import Array, Dictionary, Name, ObjectStreamMode

from tests.tools.shrink.made_type import made_type
from tests.tools.shrink.test_pdf import PAPER, add, assert_looks_the_same, filters, save, scan

PDF_A = '<rdf:Description xmlns:pdfaid="http://www.aiim.org/pdfa/ns/id/" pdfaid:part="2"/>'
PDF_X = "<pdfxid:GTS_PDFXVersion>PDF/X-{}</pdfxid:GTS_PDFXVersion>"
NO_CLAIM = b"""<rdf:Description xmlns:pdfaid="http://www.aiim.org/pdfa/ns/id/">
<pdfaSchema:namespaceURI>http://www.aiim.org/pdfa/ns/id/</pdfaSchema:namespaceURI>
<pdfaProperty:name>GTS_PDFXVersion</pdfaProperty:name>
<rdf:li pdfaProperty:name="ISO_PDFEVersion"/></rdf:Description>"""


def size(name):
    return Path(name).stat().st_size


def in_rgb(pdf):
    samples = (PAPER * np.uint8(255)).repeat(3).tobytes()
    return scan(pdf, samples, BitsPerComponent=8, ColorSpace=Name.DeviceRGB)


def claiming(make_image, xmp=b"", **info):
    pdf = pikepdf.new()
    add(pdf, A=make_image(pdf))
    pdf.Root.Metadata = pdf.make_stream(xmp, Type=Name.Metadata, Subtype=Name.XML)
    pdf.trailer.Info = pdf.make_indirect(Dictionary(**info))
    save(pdf, fix_metadata_version=False)


@pytest.mark.parametrize(
    "xmp, space",
    [
        (b"", "/DeviceGray"),
        (NO_CLAIM, "/DeviceGray"),
        (PDF_A.encode(), "/CalGray"),
        (PDF_A.replace("pdfaid", "a").encode("utf-16"), "/CalGray"),
        (PDF_A.replace("pdfaid", "pdfa-id").replace("=", " = ").encode(), "/CalGray"),
    ],
    ids=["no claim", "keys only described", "PDF/A", "in UTF-16, with another prefix", "spaced"],
)
def test_pdf_a_gets_a_grey_that_needs_no_output_profile(inkspec, tool, xmp, space):
    claiming(in_rgb, xmp)
    inkspec("shrink in.pdf out.pdf --lossless")
    with pikepdf.open("out.pdf") as pdf:
        assert (
            re.search(r"/\w+", pdf.pages[0].Resources.XObject.A.ColorSpace.unparse().decode())[0]
            == space
        )
        assert pdf.Root.Metadata.read_bytes() == xmp
    assert filters("out.pdf") == ["/JBIG2Decode"]
    assert_looks_the_same(tool, "in.pdf", "out.pdf")


@pytest.mark.parametrize(
    "make_image, claim, reason",
    [
        (scan, {"GTS_PDFXVersion": "PDF/X-1:2001"}, "forbids JBIG2"),
        (scan, {"GTS_PDFXConformance": "PDF/X-1a:2003"}, "forbids JBIG2"),
        (scan, {"GTS_PDFXVersion": 7}, "forbids JBIG2"),
        (scan, {"xmp": PDF_X.format("3:2002").encode()}, "forbids JBIG2"),
        (in_rgb, {"xmp": PDF_X.format("4").encode()}, "would print differently"),
        (scan, {"xmp": PDF_X.format("4").encode()}, None),
        (scan, {"xmp": b'<a x:GTS_PDFXVersion = "PDF/X-4">Once PDF/X-1a</a>'}, None),
        (scan, {"xmp": NO_CLAIM}, None),
        (scan, {"Title": "All about PDF/X-1a"}, None),
    ],
)
def test_pdf_x_is_recoded_only_where_it_allows_that(inkspec, make_image, claim, reason):
    claiming(make_image, **claim)
    remarks = inkspec("shrink in.pdf out.pdf", remarks=True)
    if reason:
        assert reason in remarks and Path("out.pdf").read_bytes() == Path("in.pdf").read_bytes()
    else:
        assert filters("out.pdf") == ["/JBIG2Decode"]


def test_joining_drops_the_marks_and_says_so(inkspec):
    claiming(scan, PDF_A.encode(), GTS_PDFXVersion="PDF/X-4")
    assert "PDF/A mark, PDF/X mark" in inkspec("shrink in.pdf page.png out.pdf", remarks=True)
    assert not re.search(rb"pdfaid|GTS_PDFX", Path("out.pdf").read_bytes())


def with_many_objects(name):
    pdf = pikepdf.new()
    links = (Dictionary(Subtype=Name.Link, Rect=[0, 0, 9, n]) for n in range(300))
    add(pdf, A=scan(pdf)).Annots = Array(map(pdf.make_indirect, links))
    pdf.save(name, object_stream_mode=ObjectStreamMode.generate)


def test_joined_files_keep_their_objects_packed(inkspec, tool):
    with_many_objects("a.pdf")
    inkspec("shrink a.pdf a.pdf out.pdf")
    tool("qpdf", "--check", "out.pdf")
    assert size("out.pdf") < 2 * size("a.pdf")


def test_a_file_with_both_kinds_of_table_shrinks_as_well_as_another(inkspec):
    with_many_objects("packed.pdf")
    data = Path("packed.pdf").read_bytes()
    count, root, start = (
        re.findall(pattern, data)[-1]
        for pattern in (rb"/Size \d+", rb"/Root \d+ 0 R", rb"startxref\s+(\d+)")
    )
    ending = b"xref\n0 0\ntrailer <<%b %b /XRefStm %b>>\nstartxref\n%d\n%%%%EOF\n"
    Path("hybrid.pdf").write_bytes(data + ending % (count, root, start, len(data)))
    inkspec("shrink packed.pdf hybrid.pdf --into small")
    assert size("small/hybrid.pdf") < size("small/packed.pdf") + 20 < size("packed.pdf")


def test_binarize_text_takes_only_the_scans_that_lose_nothing(inkspec):
    pdf = pikepdf.new()
    for points in 14, 7:
        page = made_type(None, points, 150, 0, lines=2)[0]
        sides = {"Width": page.width, "Height": page.height}
        add(pdf, A=scan(pdf, page.tobytes(), BitsPerComponent=8, **sides))
    save(pdf)
    assert (
        "pages 1-2: its image is left as it is: it is grey or colour; --binarize-text"
        in inkspec("shrink in.pdf out.pdf", remarks=True)
    )
    for more in "", "--lossless", "--method otsu":
        remarks = inkspec(f"shrink in.pdf out.pdf --binarize-text {more}", remarks=True)
        assert re.search("page 2: .* small type .*; --binarize shrinks it", remarks)
        assert filters("out.pdf") == ["/JBIG2Decode", "None"]
