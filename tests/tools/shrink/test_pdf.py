"""`shrink` on PDFs: it recodes their bilevel images, and all else stays."""

import base64
import io
import os
import re
import subprocess
import sys
import tempfile
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random

import inkspec as library
import numpy as np
import pikepdf
import pytest
from pikepdf import Array, Dictionary, Name
from PIL import Image as Pillow

from reference.coding import jbig2
from reference.image import crop
from tests.tools.cli.samples import files, image
from tests.tools.shrink.viewers import marks_and_holes, rendered

TYPE = crop(image(Path(__file__).parents[3] / "docs/pictures/scan.png"), 200, 100, 157, 120)
PAPER = np.asarray(TYPE) > 0
ZERO_IS_INK, ONE_IS_INK = (np.packbits(bits, axis=1).tobytes() for bits in (PAPER, ~PAPER))
PADDING = bytes(200)  # On so small an image, Group 4 alone is as good as JBIG2.
DRAW = b"157 0 0 120 0 0 cm /A Do"
OCR = b"BT 3 Tr /F 12 Tf 9 9 Td (hidden words) Tj ET "
FONTS = b"<< /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >>"


def scan(pdf, data=ZERO_IS_INK, **entries):
    """An image of TYPE's size. An entry that is None is left out."""
    usual = {"Width": 157, "Height": 120, "BitsPerComponent": 1, "ColorSpace": Name.DeviceGray}
    entries = {key: value for key, value in (usual | entries).items() if value is not None}
    return pdf.make_stream(data, Type=Name.XObject, Subtype=Name.Image, **entries)


def stencil(pdf, data=ZERO_IS_INK, **entries):
    return scan(pdf, data, ImageMask=True, ColorSpace=None, **entries)


def grey(pdf, **entries):
    return scan(
        pdf, np.where(PAPER, 230, 30).astype(np.uint8).tobytes(), BitsPerComponent=8, **entries
    )


def add(pdf, drawing=DRAW, **things):
    page = pdf.add_blank_page(page_size=(157, 120))
    page.Resources = Dictionary(XObject=Dictionary(**things), Font=pikepdf.Object.parse(FONTS))
    page.Contents = pdf.make_stream(drawing)
    return page


def form(pdf, drawing=DRAW, **things):
    resources = Dictionary(XObject=Dictionary(**things))
    return pdf.make_stream(drawing, Subtype=Name.Form, BBox=[0, 0, 157, 120], Resources=resources)


def inline(space=b"/G", data=ZERO_IS_INK):
    return DRAW.replace(b"/A Do", b"BI /W 157 /H 120 /BPC 1 /CS %b ID %b\nEI" % (space, data))


def fax(compression="group4"):
    """TYPE as fax data in which ink is the black runs."""
    file = io.BytesIO()
    Pillow.fromarray(~PAPER).save(file, "TIFF", compression=compression)
    tags = Pillow.open(file).tag_v2
    return file.getvalue()[tags[273][0] :][: tags[279][0]]


def fax_scan(pdf, data, k=-1, **options):
    parameters = Dictionary(K=k, Columns=157, **options)
    return scan(pdf, data, Filter=Name.CCITTFaxDecode, DecodeParms=parameters)


def indexed(palette):
    return Array([Name.Indexed, Name.DeviceRGB, 1, palette])


def save(pdf, name="in.pdf", **options):
    pdf.save(name, compress_streams=False, **options)


def one_page(name="in.pdf", **options):
    pdf = pikepdf.new()
    add(pdf, OCR + DRAW, A=scan(pdf))
    save(pdf, name, **options)


def filters(name):
    with pikepdf.open(name) as pdf:
        streams = (thing for thing in pdf.objects if isinstance(thing, pikepdf.Stream))
        return [str(s.get("/Filter")) for s in streams if s.get("/Subtype") == Name.Image]


def assert_looks_the_same(tool, before, after, dpi=72):
    tool("qpdf", "--check", after)
    assert tool("pdftotext", "-bbox", before, "-") == tool("pdftotext", "-bbox", after, "-")
    old, new = (list(rendered(tool, name, dpi, "RGB")) for name in (before, after))
    for pages, others in zip(old, new, strict=True):
        same = [np.array_equal(a, b) for a, b in zip(pages, others, strict=True)]
        assert same == [True] * len(pages)


def lone_images(pdf):
    """Pages that each show TYPE as one image, stored in some way."""
    rows = np.packbits(PAPER, axis=1)
    predicted = zlib.compress(np.pad(rows, [(0, 0), (1, 0)]).tobytes(), 0)
    predictor = Dictionary(Predictor=15, Columns=157, BitsPerComponent=1)
    chain = {"Filter": [Name.ASCII85Decode, Name.FlateDecode], "DecodeParms": [None, predictor]}
    levels = np.asarray(TYPE)
    for each in [
        scan(pdf),
        scan(pdf, ONE_IS_INK, Decode=[1, 0]),
        scan(pdf, base64.a85encode(predicted) + b"~>", **chain),
        scan(pdf, ColorSpace=indexed(b"\0\0\0\xff\xff\xff")),
        scan(pdf, ONE_IS_INK, ColorSpace=indexed(b"\xff\xff\xff\0\0\0")),
        stencil(pdf),
        stencil(pdf, ONE_IS_INK, Decode=[1, 0]),
        fax_scan(pdf, fax() + PADDING),
        fax_scan(pdf, fax("group3"), k=0),
        scan(
            pdf,
            jbig2.embedded(TYPE, 3).hex().encode(),
            Filter=[Name.ASCIIHexDecode, Name.JBIG2Decode],
        ),
        scan(pdf, levels.tobytes(), BitsPerComponent=8),
        scan(pdf, levels.repeat(3).tobytes(), BitsPerComponent=8, ColorSpace=Name.DeviceRGB),
    ]:
        add(pdf, OCR + DRAW, A=each)
    inverted = fax_scan(pdf, fax() + PADDING, BlackIs1=True)
    inverted.Decode = [1, 0]
    add(pdf, A=inverted)
    add(pdf, b"/A Do", A=form(pdf, b"/A Do", A=form(pdf, A=scan(pdf))))
    add(pdf, OCR + inline(b"/DeviceGray"))


def combined_images(pdf):
    """Pages whose bilevel images are outside the guarantee."""
    add(pdf, A=grey(pdf, Mask=stencil(pdf)))
    add(pdf, A=grey(pdf, SMask=scan(pdf)))
    add(pdf, A=scan(pdf, SMask=grey(pdf)))
    add(pdf, A=scan(pdf, Mask=[1, 1]))
    add(pdf, A=stencil(pdf, ONE_IS_INK))
    add(pdf, A=scan(pdf, ColorSpace=indexed(b"\xff\0\0\0\xff\0")))
    tint = Dictionary(FunctionType=2, Domain=[0, 1], N=1)
    add(pdf, A=scan(pdf, ColorSpace=[Name.DeviceN, [Name.Spot], Name.DeviceGray, tint]))
    add(pdf, b"157 0 0 60 0 0 cm /A Do 1 0 0 1 0 1 cm /B Do", A=scan(pdf), B=scan(pdf))
    alone_at_first = scan(pdf)
    add(pdf, A=alone_at_first)
    add(pdf, DRAW + b" 1 0 0 1 0.5 0 cm /A Do", A=alone_at_first)
    stamp = Dictionary(Subtype=Name.Stamp, Rect=[0, 0, 157, 120], F=4)
    stamp.AP = Dictionary(N=form(pdf, A=scan(pdf)))
    add(pdf, b"").Annots = [pdf.make_indirect(stamp)]


def test_lossless_recodes_every_kind_and_shows_the_same(inkspec, tool):
    pdf = pikepdf.new()
    lone_images(pdf)
    combined_images(pdf)
    save(pdf)
    assert "warning" not in inkspec("shrink in.pdf out.pdf --lossless", remarks=True)
    assert sorted(filters("out.pdf")) == ["/FlateDecode"] * 3 + ["/JBIG2Decode"] * 26
    for dpi in 50, 72, 100:
        assert_looks_the_same(tool, "in.pdf", "out.pdf", dpi)


def test_the_ink_is_filtered_however_it_is_stored(inkspec, tool):
    pdf = pikepdf.new()
    lone_images(pdf)
    add(pdf, DRAW + b" /B Do", A=grey(pdf), B=stencil(pdf))
    save(pdf)
    (expected,) = library.shrink(TYPE, "plain.pdf", dpi=72)
    reports = library.shrink("in.pdf", "out.pdf", jobs=2)
    assert {report[4:7] for report in reports} == {expected[4:7]}
    assert expected.changed > 0
    *_, (wanted,) = rendered(tool, "plain.pdf", 72)
    *_, shown = rendered(tool, "out.pdf", 72)
    assert [np.array_equal(page, wanted) for page in shown[:-1]] == [True] * 15
    assert marks_and_holes(wanted) == marks_and_holes(TYPE)


def test_what_the_guarantee_does_not_cover_is_not_filtered(inkspec, tool):
    pdf = pikepdf.new()
    combined_images(pdf)
    save(pdf)
    notes = [note for report in library.shrink("in.pdf", "out.pdf") for note in report.notes]
    assert sum("recoded but not filtered" in note for note in notes) == 11
    assert "page 10: it shares an image with page 9" in inkspec(
        "shrink in.pdf out.pdf", remarks=True
    )
    assert_looks_the_same(tool, "in.pdf", "out.pdf")


def test_pages_that_share_their_resources_are_judged_by_what_they_draw(inkspec):
    pdf = pikepdf.new()
    things = {"A": scan(pdf), "B": scan(pdf)}
    add(pdf, DRAW, **things)
    add(pdf, DRAW.replace(b"/A", b"/B"), **things)
    add(pdf, DRAW, **things)
    save(pdf)
    assert [page.changed > 0 for page in library.shrink("in.pdf", "o.pdf")] == [True, True, False]


def test_damaged_data_is_named_and_never_recoded(inkspec):
    pdf, flate, coded = pikepdf.new(), zlib.compress(ZERO_IS_INK, 0), jbig2.embedded(TYPE, 3)

    def spoilt(data):
        return data[: len(data) // 2] + bytes(4) + data[len(data) // 2 + 4 :]

    damaged = [
        fax_scan(pdf, spoilt(fax())),
        fax_scan(pdf, fax()[:-60]),
        scan(pdf, flate[:-1] + bytes([flate[-1] ^ 1]), Filter=Name.FlateDecode),
        scan(pdf, flate[:-99], Filter=Name.FlateDecode),
        scan(pdf, ZERO_IS_INK[:-1]),
        scan(pdf, b"\x80" + Random(1).randbytes(999), Filter=Name.LZWDecode),
        scan(pdf, coded[:-9], Filter=Name.JBIG2Decode),
        scan(pdf, spoilt(coded), Filter=Name.JBIG2Decode),
    ]
    for each in [*damaged, scan(pdf)]:
        add(pdf, A=each)
    save(pdf)
    with pytest.warns(library.InkspecWarning, match="its data is damaged") as caught:
        library.shrink("in.pdf", "out.pdf")
    assert [str(each.message).split(": ")[0] for each in caught] == ["in.pdf pages 1-8"]
    with pikepdf.open("out.pdf") as result:
        *kept, sound = (page.Resources.XObject.A for page in result.pages)
        assert [i.read_raw_bytes() for i in kept] == [i.read_raw_bytes() for i in damaged]
        assert sound.Filter == Name.JBIG2Decode


@pytest.mark.parametrize("others", ["", "page.png"])
def test_damaged_data_is_not_recoded_when_other_streams_are_compressed(inkspec, others):
    pdf, cut = pikepdf.new(), base64.a85encode(zlib.compress(ZERO_IS_INK)[:-99]) + b"~>"
    add(pdf, A=scan(pdf, cut, Filter=[Name.ASCII85Decode, Name.FlateDecode]))
    add(pdf, A=scan(pdf))
    save(pdf, object_stream_mode=pikepdf.ObjectStreamMode.generate)
    inkspec(f"shrink in.pdf {others} out.pdf")
    assert cut in Path("out.pdf").read_bytes() and "/JBIG2Decode" in filters("out.pdf")


def test_an_inline_image_stays_if_it_might_not_survive_as_an_object(inkspec, tool):
    pdf = pikepdf.new()
    add(pdf, A=scan(pdf))
    add(pdf, b"/A Do", A=pdf.make_stream(inline(), Subtype=Name.Form, BBox=[0, 0, 157, 120]))
    add(pdf, inline(b"[/I /RGB 1 <000080ffff80>]"))
    add(pdf, inline().replace(b" ID ", b" ID\r\n"))
    save(pdf)
    inkspec("shrink in.pdf out.pdf --lossless")
    assert filters("out.pdf") == ["/JBIG2Decode"]
    assert_looks_the_same(tool, "in.pdf", "out.pdf")


def book(name, **options):
    """Two pages with a bookmark, labels, metadata, an attachment and a form field."""
    pdf = pikepdf.new()
    add(pdf, OCR + DRAW, A=scan(pdf)).Rotate = 90
    field = Dictionary(Subtype=Name.Widget, FT=Name.Tx, T="name", V=name, Rect=[0, 0, 0, 0])
    add(pdf, b"").Annots = [field := pdf.make_indirect(field)]
    pdf.Root.AcroForm = Dictionary(Fields=[field], NeedAppearances=True)
    with pdf.open_outline() as outline:
        outline.root.append(pikepdf.OutlineItem(name, 1))
    pdf.Root.PageLabels = Dictionary(Nums=[0, Dictionary(S=Name.r)])
    pdf.attachments["notes.txt"] = b"notes"
    with pdf.open_metadata() as metadata:
        metadata.update({"dc:title": "Title", "pdfaid:part": "1", "pdf:PDFVersion": "1.3"})
    save(pdf, name, **options)


def described(thing, seen):
    """All that can be reached from an object, without the coding of its images."""
    if isinstance(thing, pikepdf.Object) and thing.is_indirect:
        if thing.objgen in seen:
            return seen[thing.objgen]
        seen[thing.objgen] = len(seen)
    if isinstance(thing, Array):
        return [described(item, seen) for item in thing]
    if not isinstance(thing, Dictionary | pikepdf.Stream):
        return repr(thing)
    entries = {key: described(value, seen) for key, value in sorted(thing.items())}
    if thing.get("/Subtype") == Name.Image:
        return entries | {"/Filter": None, "/Length": None}
    return entries, isinstance(thing, pikepdf.Stream) and thing.read_raw_bytes()


@pytest.mark.parametrize("linearize", [False, True])
def test_all_else_is_kept(inkspec, tool, linearize):
    book("in.pdf", linearize=linearize)
    inkspec("shrink in.pdf out.pdf")
    tool("qpdf", "--check", "out.pdf")
    assert filters("out.pdf") == ["/JBIG2Decode"]
    with pikepdf.open("in.pdf") as old, pikepdf.open("out.pdf") as new:
        for key in "/Root", "/Info":
            assert described(old.trailer[key], {}) == described(new.trailer[key], {})
        assert (new.is_linearized, new.pdf_version) == (linearize, "1.4")
        assert new.trailer.ID[0] == old.trailer.ID[0]
    assert b"/ObjStm" not in Path("out.pdf").read_bytes()  # PDF/A-1 has none.


def test_object_streams_stay_and_are_compressed(inkspec):
    book("plain.pdf")
    with pikepdf.open("plain.pdf") as pdf:
        pdf.save("in.pdf", object_stream_mode=pikepdf.ObjectStreamMode.generate)
    inkspec("shrink in.pdf out.pdf")
    data = Path("out.pdf").read_bytes()
    assert [word in data for word in (b"/JBIG2", b"/ObjStm", b"/Catalog")] == [True, True, False]


def test_a_file_never_grows_and_the_report_says_so(inkspec):
    """qpdf writes a binary string in hexadecimal, which outweighs the image's saving."""
    pdf = pikepdf.new()
    add(pdf, DRAW + b" /B Do", A=scan(pdf), B=scan(pdf, b"cut short"))
    pdf.Root.Lang = "a" * 3000
    save(pdf)
    tight = Path("in.pdf").read_bytes().replace(b"a" * 3000, b"\1" * 3000)
    Path("in.pdf").write_bytes(tight)
    with pytest.warns(library.InkspecWarning, match="its data is damaged"):
        (report,) = library.shrink("in.pdf", "out.pdf")
    assert Path("out.pdf").read_bytes() == tight
    assert (report.changed, report.written_bytes) == (0, 0)
    assert "would not become smaller" in report.notes[-1]


def test_joining_carries_pages_bookmarks_and_fields_and_names_the_rest(inkspec, tool):
    book("a.pdf")
    book("b.pdf")
    remarks = inkspec("shrink a.pdf page.png scan.pgm b.pdf out.pdf --jobs 2", remarks=True)
    tool("qpdf", "--check", "out.pdf")
    for name in "ab":
        dropped = re.search(f"{name}.pdf: joining drops its (.*);", remarks)[1].split(", ")
        assert {"metadata", "page labels", "attachments", "PDF/A mark"} <= set(dropped)
    assert "b.pdf: joining renames form fields" in remarks
    assert tool("pdftotext", "out.pdf", "-").count(b"hidden words") == 2
    assert b"Inkspec" not in Path("out.pdf").read_bytes()
    with pikepdf.open("out.pdf") as pdf, pdf.open_outline() as outline:
        places = [(item.title, pikepdf.Page(item.destination[0]).index) for item in outline.root]
        assert places == [("a.pdf", 1), ("b.pdf", 5)]
        assert [str(field.V) for field in pdf.Root.AcroForm.Fields] == ["a.pdf", "b.pdf"]
        assert pdf.Root.AcroForm.NeedAppearances
        assert [page.get("/Rotate") for page in pdf.pages] == [90, None, None, None, 90, None]
    inkspec("shrink a.pdf alone.pdf")
    *_, joined = rendered(tool, "out.pdf", 72)
    *_, alone = rendered(tool, "alone.pdf", 72)
    assert np.array_equal(joined[4], alone[0])


@pytest.mark.parametrize("others", ["", "page.png"])
@pytest.mark.parametrize("mode", ["1", "L"])
def test_rewriting_names_mended_faults_and_lost_revisions(inkspec, mode, others):
    """A grey page is not edited, so its file is rewritten only to join it."""
    for append in False, True:
        Pillow.fromarray(PAPER).resize((600, 500)).convert(mode).save("twice.pdf", append=append)
    Path("bad.pdf").write_bytes(re.sub(rb"startxref\n", rb"\g<0>9", Path("twice.pdf").read_bytes()))
    for name, remark in ("twice.pdf", "revision"), ("bad.pdf", "were mended"):
        remarks = inkspec(f"shrink {name} {others} out.pdf --lossless --force", remarks=True)
        assert remarks.count(remark) == (mode == "1" or others != "")


def test_a_faulty_link_stops_joining_and_nothing_else(inkspec):
    pdf = pikepdf.new()
    action = Dictionary(S=pdf.make_indirect(Dictionary()))
    add(pdf, A=scan(pdf)).Annots = [Dictionary(Subtype=Name.Link, A=action)]
    save(pdf)
    assert "in.pdf: its links" in inkspec("shrink in.pdf page.png out.pdf", status=2)
    inkspec("shrink in.pdf out.pdf")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems take only Unicode names")
def test_names_need_not_be_utf_8(inkspec, monkeypatch):
    name = os.fsdecode(b"caf\xe9")
    one_page()
    os.mkdir(name)
    os.rename("in.pdf", f"{name}.pdf")
    monkeypatch.setattr(tempfile, "tempdir", name)
    library.shrink([f"{name}.pdf", "page.png"], "out.pdf")
    assert filters("out.pdf") == ["/JBIG2Decode"] * 2


def test_a_full_temporary_folder_is_named_and_cleared(inkspec):
    """The limit on a file's size stands for a full disk. It is met at each stage in turn."""
    pytest.importorskip("resource")
    one_page()
    os.mkdir("spare")
    script = """if True:
        import inkspec, resource
        for limit in range(100, 9000, 400):
            resource.setrlimit(resource.RLIMIT_FSIZE, (limit, resource.RLIM_INFINITY))
            try:
                inkspec.shrink(["in.pdf", "page.png"], "out.pdf", lossless=True)
                break
            except inkspec.InputError as error:
                print(error)
    """
    command, variables = [sys.executable, "-Bc", script], os.environ | {"TMPDIR": "spare"}
    errors = subprocess.check_output(command, env=variables, text=True).splitlines()
    assert len(errors) > 2 and all(re.search("spare.*folder is full.*TMPDIR", e) for e in errors)
    assert (os.listdir("spare"), len(filters("out.pdf"))) == ([], 2)


def test_only_a_page_that_is_one_scan_is_binarized_and_only_on_request(inkspec, tool):
    pdf, visible = pikepdf.new(), OCR.replace(b"3 Tr", b"0 Tr")
    add(pdf, OCR + DRAW, A=grey(pdf))
    add(pdf, visible + DRAW, A=grey(pdf, Decode=[1, 0]))
    add(pdf, visible + b"50 0 0 40 0 50 cm /A Do", A=grey(pdf))
    add(pdf, A=grey(pdf, Mask=[30, 30]))
    save(pdf)
    inkspec("shrink in.pdf out.pdf")
    assert Path("out.pdf").read_bytes() == Path("in.pdf").read_bytes()
    reports = library.shrink("in.pdf", "new.pdf", threshold=128, lossless=True)
    assert [report.changed for report in reports] == [157 * 120] * 2 + [0] * 2
    *_, shown = rendered(tool, "new.pdf", 72)
    assert np.array_equal(shown[0] > 0, PAPER) and np.array_equal(shown[1] == 0, PAPER)
    assert b"hidden words" in tool("pdftotext", "new.pdf", "-")


SIGNATURE = b"<< /Type /Sig /ByteRange [0 1 2 3] /Contents <00> >>"


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("/AcroForm", b"<< /Fields [<< /T (a) /Kids [<< /FT /Sig /V %b >>] >>] >>"),
        ("/Perms", b"<< /DocMDP %b >>"),
        ("/Perms", b"<< /UR3 %b >>"),
    ],
)
def test_a_signed_pdf_is_refused_before_any_work(inkspec, key, value):
    pdf = pikepdf.new()
    add(pdf, A=scan(pdf))
    pdf.Root[key] = pikepdf.Object.parse(value % SIGNATURE)
    save(pdf)
    before = files()
    (line,) = inkspec("shrink scan.pgm in.pdf out.pdf", status=2).splitlines()
    assert "in.pdf: the PDF is signed" in line and ("usage rights" in line) == (b"UR3" in value)
    assert files() == before


@pytest.mark.parametrize("password", ["", "word"])
def test_an_encrypted_pdf_is_refused(inkspec, password):
    one_page(encryption=pikepdf.Encryption(owner="owner", user=password))
    assert "qpdf --decrypt" in inkspec("shrink in.pdf out.pdf", status=2)


def test_a_pdf_goes_through_pipes(inkspec):
    one_page()
    inkspec("shrink in.pdf out.pdf")
    command = [sys.executable, "-m", "reference", "shrink", "-", "-"]
    result = subprocess.run(command, input=Path("in.pdf").read_bytes(), capture_output=True)
    assert result.stdout == Path("out.pdf").read_bytes()
    assert b"- page 1: JBIG2 " in result.stderr


def test_threads_get_the_same_file(inkspec):
    book("in.pdf")
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(lambda n: library.shrink("in.pdf", f"{n}.pdf", jobs=n), [1, 2, 3, 4]))
    assert len({path.read_bytes() for path in Path().glob("?.pdf")}) == 1


@pytest.mark.slow
def test_the_public_pdfs(inkspec, data, tool):
    paths = sorted(data.glob("more/pdf/*.pdf"))
    if not paths:
        pytest.skip("the public data has no more/pdf")
    inkspec("shrink --lossless --into out", *paths)
    edited = [path for path in paths if path.read_bytes() != Path("out", path.name).read_bytes()]
    assert [path.name for path in edited] == ["ccitt.pdf", "masks.pdf"]
    for path in edited:
        assert Path("out", path.name).stat().st_size < path.stat().st_size
        assert_looks_the_same(tool, path, f"out/{path.name}")
