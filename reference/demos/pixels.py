"""The pages of `inkspec explain --html` that the demos link to."""

from typing import Any

from reference.demos.samples import busiest_corner
from reference.explain.view import SIDE
from reference.formats.pixel_page import pixel_page
from reference.image import Bitmap
from reference.operations.operation import Operation


def explained(operation: Operation[object], text: Bitmap, *inputs: Any) -> str:
    """The operation on its inputs, pixel by pixel, where `text` has the most outline."""
    left, top = busiest_corner(text, SIDE, SIDE)
    x, y = left + min(SIDE, text.width) // 2, top + min(SIDE, text.height) // 2
    return pixel_page(operation.view(x, y, *inputs))
