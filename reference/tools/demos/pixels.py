"""The pages of `inkspec explain --html` that the demos link to. Each opens on a telling pixel."""

from functools import partial
from math import dist
from operator import sub
from typing import NamedTuple

from reference.boolean.filtering import BooleanFilter
from reference.formats.filter_file import write_filter
from reference.formats.page import Page
from reference.formats.pictures.markup import Markup
from reference.formats.pictures.pixel_page import pixel_page
from reference.formats.png import write_png
from reference.image import Bitmap, Image, as_bitmap, as_graymap, crop
from reference.tools.demos.samples import busiest_corner
from reference.tools.explain.boolean import explain_training
from reference.tools.explain.view import SIDE, Place, View, view_around
from reference.tools.operations.coding import Encode
from reference.tools.operations.operation import Operation
from reference.window import Counts


class PixelPage(NamedTuple):
    """A view of some pixels, and the inputs from which a command can make it again."""

    view: View
    image: Image
    chosen: BooleanFilter | None = None

    def files(self, stem: str, back: str) -> dict[str, bytes]:
        """The page and its inputs, under names that start with `stem`. It links to `back`."""
        inputs = {f"{stem}.filter": write_filter(self.chosen).encode()} if self.chosen else {}
        inputs[f"{stem}-before.png"] = write_png(Page(self.image))
        return {
            f"{stem}-pixels.html": pixel_page(self.view, list(inputs), back=back).to_bytes(),
            **inputs,
        }


def filter_page(
    operation: Operation[Image], text: Bitmap, before: Image, after: Image
) -> PixelPage:
    """The page that explains how a filter made `after` from `before`, among the ink of `text`."""
    return PixelPage(operation.view(*changed_pixel(text, before, after), before), before)


def boolean_page(
    chosen: BooleanFilter, counts: Counts, text: Bitmap, before: Bitmap, after: Image
) -> PixelPage:
    """The same for a Boolean filter, with the training counts that decided each pattern."""
    explain = partial(explain_training, chosen, counts, {}, before)
    at = changed_pixel(text, before, after)
    return PixelPage(view_around(["apply"], before, at, chosen.window, explain), before, chosen)


def coder_page(page: Bitmap, text: Bitmap, file: str) -> Markup:
    """The page that explains the JBIG coder. It opens on a costly pixel amid the `text`."""
    view = Encode().view(*_amid_the_text(text), page)
    near = {at: bits for at, bits in view.costs().items() if dist(at, view.at) < SIDE / 3}
    return pixel_page(
        view._replace(at=max(near, key=near.__getitem__)), [file], back="index.html#coder"
    )


def changed_pixel(text: Bitmap, before: Image, after: Image) -> Place:
    """The changed pixel nearest to the busiest part of `text`, or that place if none changed.

    In a grey image, only changes of at least half the largest count.
    """
    x, y = _amid_the_text(text)
    rows = enumerate(zip(as_graymap(before).rows, as_graymap(after).rows))
    changes = {v: bytes(map(abs, map(sub, old, new))) for v, (old, new) in rows if old != new}
    largest = max(map(max, changes.values()), default=0)
    places = (
        (u, v) for v, row in changes.items() for u, size in enumerate(row) if 2 * size >= largest
    )
    return min(places, key=lambda place: dist(place, (x, y)), default=(x, y))


def _amid_the_text(text: Bitmap) -> Place:
    """The middle of the busiest square. A wider one is found first, which is much quicker."""
    x, y = busiest_corner(text, 8 * SIDE, 8 * SIDE, flush=True)
    around = as_bitmap(crop(text, x, y, 8 * SIDE, 8 * SIDE))
    left, top = busiest_corner(around, SIDE, SIDE, flush=True)
    return x + left + min(SIDE, text.width) // 2, y + top + min(SIDE, text.height) // 2
