"""Time and memory of whole commands: on an A4 page, on ten times the input, and on many pages."""

from contextlib import chdir
from functools import partial
from pathlib import Path
from random import Random

import img2pdf
import pikepdf
from PIL import Image

from reference.image import Bitmap, crop
from tests.scripts.benchmarks import inputs
from tests.scripts.benchmarks.inputs import A4, FAX_SIZE, SCAN, load, save, tiled
from tests.scripts.benchmarks.measuring import Table, verdict, weigh

CORE = [
    "train noisy.pbm clean.pbm f",
    "apply f noisy.pbm out.pbm",
    "context clean.pbm out.pbm",
    "glf clean.pbm out.pbm",
    "encode clean.pbm out.jbg",
    "decode out.jbg out.pbm",
    "train noisy.pgm clean.pgm g",
    "apply g noisy.pgm out.pgm",
    "coplanar clean.pgm out.pgm",
    "binarize clean.pgm out.pbm",
]
OTHERS = [
    "train noisy.pbm clean.pbm wide --window 5x5 --unseen keep",
    "apply wide noisy.pbm out.pbm",
    "train noisy.pbm clean.pbm blended --window 5x5 --blend",
    "costs noisy.pbm clean.pbm out.txt --window 5x5",
    "apply f noisy.pbm out.pbm --decomposed",
    "glf noisy.pbm out.pbm",
    "guarded-glf clean.pbm out.pbm",
    "shrink scan.pbm out.pdf",
    "encode-jbig2 clean.pbm out.jb2",
    "decode-jbig2 out.jb2 out.pbm",
    "counts noisy.pbm out.txt",
    "binarize clean.pgm out.pbm --method entropy",
    "code clean.pbm clean.pbm out.bin",
    "uncode clean.pbm out.bin out.pbm",
    "convert clean.pgm out.tif",
    "convert out.tif out.png",
    "compare noisy.pbm clean.pbm",
    "baseline gaussian clean.pgm out.pgm",
    "baseline median clean.pgm out.pgm",
    "baseline periodic clean.pbm out.pbm",
    "explain glf clean.pbm --at 900,900",
    "explain guarded-glf clean.pbm --at 900,900 --html out.html",
]

MADE_BY = {
    file: next(command for command in CORE + OTHERS if file in command.split())
    for file in ("f", "g", "wide", "out.jbg", "out.jb2", "out.bin", "out.tif")
}
"""The files that one command writes and a later one reads."""

MOST_MEGABYTES = 300
PAGE_COUNTS, MOST_GROWTH = (1, 10, 50), 1.25


def weighed(command, page_size, picture_size):
    """Run a command in the folder for these sizes. First make any of its inputs that is missing."""
    images = {
        "clean.pbm": lambda: inputs.fax(*page_size),
        "noisy.pbm": lambda: inputs.noisy_fax(*page_size),
        "scan.pbm": lambda: tiled(load(SCAN), *page_size),
        "clean.pgm": lambda: inputs.picture(*picture_size),
        "noisy.pgm": lambda: inputs.noisy_picture(*picture_size),
    }
    folder = Path("{}x{}".format(*page_size))
    folder.mkdir(exist_ok=True)
    for word in command.split():
        if word in images and not (folder / word).exists():
            save(folder / word, images[word]())
        if word in MADE_BY and MADE_BY[word] != command and not (folder / word).exists():
            weighed(MADE_BY[word], page_size, picture_size)
    for output in "out.pbm", "out.pgm", "out.txt":  # Or the command would compare the old file.
        (folder / output).unlink(missing_ok=True)
    with chdir(folder):
        return weigh(command.split())


def growth(command):
    width, height = FAX_SIZE
    runs = (weighed(command, (width, height * times), (512, 512 * times)) for times in (1, 10))
    (t1, m1), (t10, m10) = runs
    return (
        f"{t1:.2f}",
        f"{t10:.1f}",
        f"{t10 / t1:.1f}",
        f"{m1:.0f}",
        f"{m10:.0f}",
        f"{m10 / m1:.1f}",
    )


def on_a4(command):
    elapsed, megabytes = weighed(command, A4, A4)
    return f"{elapsed:.1f}", f"{megabytes:.0f}", "yes" if megabytes < MOST_MEGABYTES else "no"


def write_tiff(page, count):
    frame = Image.fromarray(page).convert("1")
    more = [frame] * (count - 1)
    frame.save("book.tif", save_all=True, append_images=more, compression="group4", dpi=(300, 300))


def half_scans(count):
    write_tiff(crop(load(SCAN), 0, 0, 1000, 280), count)


def sheets(count):
    scan = load(SCAN)
    write_tiff(Bitmap(A4[0], scan.rows + [0] * (A4[1] - scan.height)), count)


def sheets_with_photographs(count):
    """Each page also holds a megabyte of noise, as a grey image that `shrink` must carry over."""
    sheets(count)
    Path("sheets.pdf").write_bytes(img2pdf.convert("book.tif"))
    with pikepdf.open("sheets.pdf") as pdf:
        for number, page in enumerate(pdf.pages):
            photograph = pdf.make_stream(
                Random(number).randbytes(1000 * 1000),
                Subtype=pikepdf.Name.Image,
                Width=1000,
                Height=1000,
                BitsPerComponent=8,
                ColorSpace=pikepdf.Name.DeviceGray,
            )
            page.add_resource(photograph, pikepdf.Name.XObject, pikepdf.Name.Photograph)
            page.contents_add(b"q 240 0 0 240 72 72 cm /Photograph Do Q")
        pdf.save("book.pdf", compress_streams=False)


def many_pages(write_book, command):
    runs = []
    for count in PAGE_COUNTS:
        write_book(count)
        Path("out.pdf").unlink(missing_ok=True)
        runs.append(weigh(command.split()))
    seconds, megabytes = zip(*runs)
    ratio = megabytes[-1] / megabytes[0]
    figures = *(f"{mb:.0f}" for mb in megabytes), f"{seconds[-1]:.0f}", f"{ratio:.2f}"
    return f"`{command}`", *figures, *verdict(ratio, MOST_GROWTH)


GROWTH = Table(
    ("command", "once, s", "ten times, s", "ratio", "once, MB", "ten times, MB", "ratio"),
    {f"`{command}`": partial(growth, command) for command in CORE},
)
A4_PAGE = Table(
    ("command", "seconds", "MB", f"under {MOST_MEGABYTES} MB"),
    {f"`{command}`": partial(on_a4, command) for command in CORE + OTHERS},
)
PAGES = Table(
    (
        *("each page", "command", "1 page, MB", "10 pages, MB", "50 pages, MB", "50 pages, s"),
        *("MB of 50 over 1", "target", "met"),
    ),
    {
        "TIFF: half the scan": partial(many_pages, half_scans, "shrink book.tif out.pdf"),
        "TIFF: the scan on an A4 sheet": partial(
            many_pages, sheets, "shrink book.tif out.pdf --lossless"
        ),
        "PDF: that sheet, and a picture of 1 MB": partial(
            many_pages, sheets_with_photographs, "shrink book.pdf out.pdf --lossless"
        ),
    },
)
