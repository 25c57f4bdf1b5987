"""What a PDF's dictionaries say of a scanned page, where PDFium has no call for it.

pikepdf reads them. It belongs to the extra `pdf`, so import this module only to read a PDF.
"""

from collections.abc import Iterator
from typing import Any, BinaryIO, NamedTuple

import pikepdf
from pikepdf import Array, ContentStreamInlineImage, Dictionary

_DEEPEST_FORM = 64
_COMPONENTS = dict.fromkeys(["/DeviceRGB", "/CalRGB", "/Lab"], 3) | {"/DeviceCMYK": 4}


class Facts(NamedTuple):
    """Facts about a page and its first image. `unit` is the page's unit of length, in points.

    `pixel_bits` is the size of a stored pixel, and `options` are those of the last filter.
    """

    unit: float
    size: tuple[int, int]
    pixel_bits: int
    has_colour_key: bool
    options: dict[str, int]


class Dictionaries:
    """The dictionaries of an open PDF file. No image's data is read, so all pages can share one."""

    def __init__(self, file: BinaryIO) -> None:
        file.seek(0)
        # These two arguments overrule settings that are global to the program.
        self.document = pikepdf.open(
            file, access_mode=pikepdf.AccessMode.stream, conversion_mode="explicit"
        )

    def facts(self, index: int) -> Facts:
        """The facts of the page with this index, which must hold an image."""
        page = self.document.pages[index].obj
        image, resources = next(_images(page, page.get("/Resources", {})))
        unit, options = pikepdf.as_float(page.get("/UserUnit"), 1), image.get("/DecodeParms")
        options = options[-1] if isinstance(options, Array) and len(options) else options
        stated = options.items() if isinstance(options, Dictionary) else ()
        depth = int(image.get("/BitsPerComponent", 1))
        components = _components(image.get("/ColorSpace"), resources)
        return Facts(
            unit=unit if unit > 0 else 1,
            size=(int(image["/Width"]), int(image["/Height"])),
            pixel_bits=1 if image.get("/ImageMask") else components * depth,
            has_colour_key=isinstance(image.get("/Mask"), Array),
            options={
                key: int(pikepdf.as_float(n, 0) or pikepdf.as_bool(n, False)) for key, n in stated
            },
        )


def _images(holder: pikepdf.Object, resources: Any, depth: int = 0) -> Iterator[tuple[Any, Any]]:
    """Each image that a page or a form draws, with the resources that its names refer to."""
    for step in pikepdf.parse_content_stream(holder, "Do BI ID EI"):
        if isinstance(step, ContentStreamInlineImage):
            yield step.iimage.obj, resources
        elif (drawn := resources.get("/XObject", {}).get(str(step.operands[-1]))) is not None:
            if drawn.get("/Subtype") == "/Image":
                yield drawn, resources
            elif depth < _DEEPEST_FORM:
                yield from _images(drawn, drawn.get("/Resources", resources), depth + 1)


def _components(space: Any, resources: Any) -> int:
    """The samples in a pixel of this colour space. Those that are not named here have one."""
    if isinstance(space, pikepdf.Name):
        space = resources.get("/ColorSpace", {}).get(str(space), space)
    family = str(space[0] if isinstance(space, Array) else space)
    if family == "/ICCBased":
        return int(space[1]["/N"])
    return len(space[1]) if family == "/DeviceN" else _COMPONENTS.get(family, 1)
