"""What an experiment shows in a demo: figures and pictures. The verdicts are in `results`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from reference.image import Image, crop
from reference.tools.demos.pixels import PixelPage

Table = list[list[str]]
"""The heading, then the rows."""

SIDE = 256
"""Four pictures this wide fit across a small screen."""


class Picture(NamedTuple):
    """An image; with `changed_from`, the pixels that differ from that one are marked."""

    caption: str
    image: Image
    changed_from: Image | None = None


class Chart(NamedTuple):
    """A line chart: the labels of its two axes, and the points of each named line."""

    across: str
    up: str
    lines: dict[str, list[tuple[float, float]]]


@dataclass
class Finding:
    """One experiment. `title` is also that of its result on real data.

    `pictures` is a list of rows to show side by side. `caveat` says where the bundled images
    mislead. `pixels` is a page of `explain --html`, to which the report links.
    """

    title: str
    method: str
    table: Table = field(default_factory=list)
    pictures: list[list[Picture]] = field(default_factory=list)
    chart: Chart | None = None
    caveat: str = ""
    pixels: PixelPage | None = None


def side_by_side(images: Mapping[str, Image], *names: str) -> list[Picture]:
    """The top left corners of the images with these names, or of all."""
    return [Picture(name, crop(images[name], 0, 0, SIDE, SIDE)) for name in names or images]
