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
LARGE_INLINE = 1024
"""In bytes. A smaller inline image gains too little from becoming an object."""
_MOST_STEPS = 10_000_000


@dataclass
class Contents:
    """What a page draws, by itself or through forms.

    images          each image, as often as it is drawn
    elsewhere       the images in its patterns, annotations, fonts and soft masks
    has_inline      whether it has inline images, whose data stands in the drawing instructions
    movable         for each large inline image outside forms, whether it may become an object
    covered         the share of the page's area that the images cover
    has_text        whether it draws text that can be seen, unless an image covers it
    """

    images: list[Object] = field(default_factory=list)
    elsewhere: list[Object] = field(default_factory=list)
    has_inline: bool = False
    movable: list[bool] = field(default_factory=list)
    covered: float = 0
    has_text: bool = False

    @property
    def is_one_scan(self) -> bool:
        """Whether the page is one image, and not a page of text with a figure."""
        is_alone = len(self.images) == 1 and not self.has_inline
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
            things = _named(scope.resources).values()
            contents.elsewhere += (t for t in things if is_image(t) and t.objgen not in drawn)
    return contents


def is_image(thing: Object | None) -> TypeGuard[Object]:
    """Whether an object of a PDF is an image."""
    return isinstance(thing, Stream) and thing.get("/Subtype") == Name.Image


def _named(resources: Object | None, kind: str = "/XObject") -> Object:
    """The resources of one kind, by name: by default, the images and forms."""
    things = resources.get(kind) if isinstance(resources, Dictionary) else None
    return things if isinstance(things, Dictionary) else Dictionary()


class _Walk:
    """Follows the drawing instructions of one page, and gathers its `contents`."""

    def __init__(self, page_resources: Object | None) -> None:
        self.page_resources, self.contents, self.steps = page_resources, Contents(), 0

    def follow(self, content: Object, scale: float, text_mode: int, depth: int) -> None:
        """Note what a page or a form draws. A unit square covers `scale` of the page's area."""
        things, saved = _named(content.get("/Resources", self.page_resources)), []
        for step in pikepdf.parse_content_stream(content, _OPERATORS):
            self.steps += 1
            if depth > _DEEPEST_FORM or self.steps > _MOST_STEPS:
                raise RecursionError
            if isinstance(step, pikepdf.ContentStreamInlineImage):
                self.contents.has_inline, data = True, step.iimage.read_raw_bytes()
                if depth == 0 and len(data) >= LARGE_INLINE:
                    self.contents.movable.append(self._is_movable(step.iimage.obj, data))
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

    def _is_movable(self, image: Object, data: bytes) -> bool:
        """Whether an inline image is bilevel, and is sure to look the same as an object.

        qpdf copies a colour space that is written out with its abbreviations, which no object may
        have. And readers disagree on whether a first line feed belongs to the data.
        """
        if not isinstance(self.page_resources, Dictionary) or data.startswith(b"\n"):
            return False
        space, spaces = image.get("/ColorSpace"), _named(self.page_resources, "/ColorSpace")
        is_named = isinstance(space, Name) and (space == Name.DeviceGray or space in spaces)
        has_one_bit = is_named and image.get_int("/BitsPerComponent") == 1
        return has_one_bit or image.get_bool("/ImageMask", False)


def _area(matrix: list[Any]) -> float:
    """By how much a matrix multiplies areas."""
    a, b, c, d, _, _ = map(float, matrix)
    return abs(a * d - b * c)
