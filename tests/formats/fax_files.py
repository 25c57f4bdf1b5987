"""Fax data as libtiff writes it."""

import io

from PIL import Image as Pillow

from tests.formats.pictures import saved
from tests.helpers.arrays import array

# Pillow's name for the compression, TIFF's options for Group 3, and PDF's options.
CODINGS = [
    ("group4", 0, {"k": -1}),
    ("group3", 0, {"k": 0}),
    ("group3", 1, {"k": 1}),
    ("group3", 4, {"k": 0, "byte_aligned": True}),
    ("group3", 5, {"k": 1, "byte_aligned": True}),
    ("tiff_ccitt", 0, {"k": 0, "byte_aligned": True}),
]


def coded(page, compression="group4", options=0):
    tags = {292: options} if options else {}
    data = saved(array(page) > 0, "TIFF", compression=compression, tiffinfo=tags, strip_size=2**30)
    tags = Pillow.open(io.BytesIO(data)).tag_v2
    return data[tags[273][0] :][: tags[279][0]]
