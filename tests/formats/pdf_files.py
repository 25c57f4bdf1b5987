"""Small PDFs for tests, written object by object."""

import zlib

import numpy as np


def stream(entries, data):
    return b"<<%s /Length %d>>\nstream\n%s\nendstream" % (entries.encode(), len(data), data)


def image(pixels, entries="/ColorSpace/DeviceGray", data=None):
    """Booleans take one bit, and True is 1. Without `data` the pixels are stored with Flate."""
    height, width = pixels.shape[:2]
    bits = 1 if pixels.dtype == bool else 8
    if data is None:
        samples = np.packbits(pixels, axis=1) if bits == 1 else pixels
        entries, data = entries + "/Filter/FlateDecode", zlib.compress(samples.tobytes())
    size = f"/Width {width} /Height {height} /BitsPerComponent {bits}"
    return stream(f"/Type/XObject /Subtype/Image {size} {entries}", data)


def pdf(picture, content, page, *others):
    """One page. /Im is `picture`, /X is object 6, the first of the `others`, and /F is a font."""
    font = "/Font <</F <</Type/Font /Subtype/Type1 /BaseFont/Helvetica>> >>"
    resources = f"/Resources << /XObject <</Im 5 0 R {'/X 6 0 R' * bool(others)}>> {font} >>"
    objects = [
        b"<</Type/Catalog /Pages 2 0 R>>",
        b"<</Type/Pages /Kids [3 0 R] /Count 1>>",
        f"<</Type/Page /Parent 2 0 R /Contents 4 0 R {resources} {page}>>".encode(),
        stream("", content.encode()),
        picture,
        *others,
    ]
    data, table = b"%PDF-1.6\n", b"xref\n0 %d\n0000000000 65535 f \n" % (len(objects) + 1)
    for number, body in enumerate(objects, 1):
        table += b"%010d 00000 n \n" % len(data)
        data += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    trailer = b"trailer\n<</Size %d /Root 1 0 R>>\n" % (len(objects) + 1)
    return data + table + trailer + b"startxref\n%d\n%%%%EOF\n" % len(data)
