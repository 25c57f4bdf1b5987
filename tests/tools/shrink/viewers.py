"""What other programs make of a PDF."""

from pathlib import Path

import numpy as np
import pypdfium2
from PIL import Image as Pillow
from scipy import ndimage

from tests.tools.cli.samples import image


def ink(picture):
    return np.asarray(picture) < 128


def stored(tool, name):
    """The pixels of each image in a PDF, as Poppler decodes them."""
    for old in Path().glob("stored-*"):
        old.unlink()
    tool("pdfimages", name, "stored")
    return [image(path) for path in sorted(Path().glob("stored-*"))]


def rendered(tool, name, dpi=300, mode="L"):
    """For each of three readers, each page as it shows it: in grey, or with `mode` "RGB"."""
    for old in [*Path().glob("poppler-*"), *Path().glob("mupdf-*")]:
        old.unlink()
    tool("pdftoppm", "-r", dpi, *["-gray"] * (mode == "L"), name, "poppler")
    tool("mutool", "draw", "-r", dpi, "-o", "mupdf-%02d." + ("pgm" if mode == "L" else "ppm"), name)
    for reader in ("poppler", "mupdf"):
        yield [np.asarray(Pillow.open(path)) for path in sorted(Path().glob(f"{reader}-*"))]
    pages = pypdfium2.PdfDocument(name)
    yield [np.array(page.render(dpi / 72, grayscale=mode == "L").to_pil()) for page in pages]


def marks_and_holes(page):
    marks = ndimage.label(ink(page), np.ones((3, 3)))[1]
    return marks, ndimage.label(np.pad(~ink(page), 1, constant_values=True))[1] - 1
