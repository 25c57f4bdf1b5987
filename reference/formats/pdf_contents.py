"""Which images a page of a PDF shows, and whether the page is a scan."""

from dataclasses import dataclass, field
from typing import Any, TypeGuard

import pikepdf
from pikepdf import Dictionary, Name, Object, Page, Stream

_SHOWS_TEXT = "Tj", "TJ", "'", '"'
_OPERATORS = " ".join(["q Q cm Do Tr BI ID EI", *_SHOWS_TEXT])
_INVISIBLE = 3
"""The text mode of an OCR layer."""
_DEEPEST_FORM = 64
_MOST_STEPS = 10_000_000


@dataclass
class Contents:
    """What a page draws, by itself or through forms.

    images          each image, as often as it is drawn
    elsewhere       the images in its patterns, annotations, fonts and soft masks
    inline_sizes    the bytes of each image that stands in the drawing instructions themselves
    covered         the share of the page's area that the images cover
    has_text        whether it draws text that can be seen, unless an image covers it
    """

    images: list[Object] = field(default_factory=list)
    elsewhere: list[Object] = field(default_factory=list)
    inline_sizes: list[int] = field(default_factory=list)
    covered: float = 0
    has_text: bool = False

    @property
    def is_one_scan(self) -> bool:
        """Whether the page is one image, and not a page of text with a figure."""
        is_alone = len(self.images) == 1 and not self.inline_sizes
        return is_alone and (self.covered > 0.75 or not self.has_text)


def contents_of(page: Page) -> Contents:
    """Follow a page's drawing instructions. If they are faulty, all its images are `elsewhere`."""
    try:
        box = pikepdf.Rectangle(page.cropbox)
        walk = _Walk(page.obj.get("/Resources"))
        walk.follow(page.obj, 1 / (box.width * box.height), 0, 0)
        contents, followed = walk.contents, ["page"]
    except (pikepdf.PikepdfError, TypeError, ValueError, ArithmeticError, RecursionError):
        contents, followed = Contents(), []
    drawn = {image.objgen for image in contents.images}
    for scope in page.content_scopes():
        if scope.resources is not None and scope.kind not in followed:
            things = _things(scope.resources).values()
            contents.elsewhere += (t for t in things if is_image(t) and t.objgen not in drawn)
    return contents


def is_image(thing: Object | None) -> TypeGuard[Object]:
    """Whether an object of a PDF is an image."""
    return isinstance(thing, Stream) and thing.get("/Subtype") == Name.Image


def _things(resources: Object | None) -> Object:
    """The images and forms that these resources name."""
    things = resources.get("/XObject") if isinstance(resources, Dictionary) else None
    return things if isinstance(things, Dictionary) else Dictionary()


class _Walk:
    def __init__(self, page_resources: Object | None) -> None:
        self.page_resources, self.contents, self.steps = page_resources, Contents(), 0

    def follow(self, content: Object, scale: float, text_mode: int, depth: int) -> None:
        """`scale` is the share of the page that a unit square covers."""
        things, saved = _things(content.get("/Resources", self.page_resources)), []
        for step in pikepdf.parse_content_stream(content, _OPERATORS):
            self.steps += 1
            if depth > _DEEPEST_FORM or self.steps > _MOST_STEPS:
                raise RecursionError
            if isinstance(step, pikepdf.ContentStreamInlineImage):
                self.contents.inline_sizes.append(len(step.iimage.read_raw_bytes()))
                continue
            operator, operands = str(step.operator), list(step.operands)
            if operator == "q":
                saved.append((scale, text_mode))
            elif operator == "Q" and saved:
                scale, text_mode = saved.pop()
            elif operator == "cm":
                scale *= _area(operands)
            elif operator == "Tr" and operands:
                text_mode = int(operands[0])
            elif operator in _SHOWS_TEXT:
                self.contents.has_text |= text_mode != _INVISIBLE
            elif operator == "Do" and operands and isinstance(name := operands[0], Name):
                thing = things.get(name)
                if is_image(thing):
                    self.contents.images.append(thing)
                    self.contents.covered += scale
                elif isinstance(thing, Stream):
                    matrix = list(thing.get_list("/Matrix", [1, 0, 0, 1, 0, 0]))
                    self.follow(thing, scale * _area(matrix), text_mode, depth + 1)


def _area(matrix: list[Any]) -> float:
    """By how much a matrix multiplies areas."""
    a, b, c, d, _, _ = map(float, matrix)
    return abs(a * d - b * c)
