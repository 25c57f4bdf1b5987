"""Which images a page of a PDF shows, and whether the page is a scan."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pikepdf
from pikepdf import Dictionary, Name, Object, Page, Stream

from reference.errors import InputError, require
from reference.formats.pdf import streams
from reference.formats.pdf.objects import is_image, is_stencil, listed, named

_SHOWS_TEXT = "Tj", "TJ", "'", '"'
_PAINTS = "S", "s", "f", "F", "f*", "B", "B*", "b", "b*", "sh"
_OPERATORS = " ".join(["q Q cm Do Tr BI ID EI", *_SHOWS_TEXT, *_PAINTS])
_INVISIBLE = 3
"""The text mode of an OCR layer."""
LARGE_INLINE = 1024
"""In bytes. A smaller inline image gains too little from becoming an object."""

_DEEPEST_FORM = 64
_FREE_BYTES, _MOST_GROWTH, _BYTES_A_FORM = 2**21, 100, 100
"""The limit on a page's instructions is _FREE_BYTES, plus _MOST_GROWTH times their stored size.
Each time a form is drawn, its instructions count again, with _BYTES_A_FORM on top."""
_TOO_MUCH = (
    "the page's drawing instructions nest too deep or unfold to too many, so it is not a scan; "
    "take any images out with `mutool extract IN`"
)


class RawImage(NamedTuple):
    """An image's dictionary, its data as it is in the file, and its colour space."""

    image: Object
    data: bytes
    space: Object | None

    @staticmethod
    def of(image: Object) -> "RawImage":
        """The parts of an image that is an object of its own."""
        return RawImage(image, image.read_raw_bytes(), image.get("/ColorSpace"))


@dataclass
class Contents:
    """What a page draws, by itself or through forms.

    images          each image, as often as it is drawn
    elsewhere       the images in its patterns, annotations, fonts and soft masks
    inline          the images whose data stands in the drawing instructions
    movable         for each large inline image outside forms, whether it may become an object
    covered         the area that the images cover; `contents_of` makes it a share of the page
    has_text        whether it draws visible text, even if an image then covers that
    has_drawings    the same for lines, filled shapes and shadings
    """

    images: list[Object] = field(default_factory=list)
    elsewhere: list[Object] = field(default_factory=list)
    inline: list[RawImage] = field(default_factory=list)
    movable: list[bool] = field(default_factory=list)
    covered: float = 0
    has_text: bool = False
    has_drawings: bool = False

    @property
    def is_one_scan(self) -> bool:
        """Whether the page is one image, and not text or a drawing with a figure or a logo.

        A scan with wide margins may lie on a painted ground, so drawings count for less than text.
        """
        is_alone = len(self.images) == 1 and not self.inline
        least = 0.75 if self.has_text else 0.2 if self.has_drawings else 0
        return is_alone and self.covered >= least

    def add_form(self, form: "Contents", scale: float) -> None:
        """Add what a form draws, where its areas are multiplied by `scale`."""
        self.images += form.images
        self.inline += form.inline
        self.covered += scale * form.covered
        self.has_text |= form.has_text
        self.has_drawings |= form.has_drawings


def drawn_by(page: Page) -> Contents:
    """Follow a page's drawing instructions. If they pass the limits, it is refused."""
    return _Walk().follow(page.obj, page.obj, text_mode=0, depth=0)


class FileWalk:
    """Follows the pages of a file, until their instructions come to _MOST_GROWTH times its size.

    Without that limit, many pages could share one stream that is just within a page's limit.
    """

    def __init__(self, file_size: int) -> None:
        self.left = _MOST_GROWTH * file_size

    def contents_of(self, page: Page) -> Contents:
        """All a page's images. If its instructions cannot be followed, they are `elsewhere`."""
        walk, followed = _Walk(), ["page"]
        try:
            require(self.left > 0, _TOO_MUCH)
            contents = walk.follow(page.obj, page.obj, text_mode=0, depth=0)
            box = pikepdf.Rectangle(page.cropbox)
            contents.covered /= box.width * box.height
        except (InputError, pikepdf.PikepdfError, TypeError, ValueError, ArithmeticError):
            contents, followed = Contents(), []
        self.left -= min(walk.spent, walk.allowed)
        drawn = {image.objgen for image in contents.images}
        for scope in page.content_scopes():
            if scope.resources is not None and scope.kind not in followed:
                things = named(scope.resources).values()
                contents.elsewhere += (t for t in things if is_image(t) and t.objgen not in drawn)
        return contents


class _Walk:
    """Follows the drawing instructions of one page. A form that is drawn again is not read again.

    `spent` counts the bytes of the instructions, as often as they are drawn.
    """

    def __init__(self) -> None:
        self.spent, self.allowed = 0, _FREE_BYTES
        self.lengths: dict[object, int] = {}
        self.forms: dict[object, tuple[Contents, int]] = {}

    def follow(self, content: Object, owner: Object, text_mode: int, depth: int) -> Contents:
        """What a page or a form draws. Its names refer to the resources of `owner`."""
        for stream in listed(content if depth else content.get("/Contents")):
            self._spend(self._length(stream) if isinstance(stream, Stream) else 0)
        contents, resources = Contents(), owner.get("/Resources")
        things, scale, saved = named(resources), 1.0, []
        for step in pikepdf.parse_content_stream(content, _OPERATORS):
            if isinstance(step, pikepdf.ContentStreamInlineImage):
                image, data = step.iimage.obj, step.iimage.read_raw_bytes()
                if isinstance(space := image.get("/ColorSpace"), Name):
                    space = named(resources, "/ColorSpace").get(space, space)
                contents.inline.append(RawImage(image, data, space))
                if len(data) >= LARGE_INLINE:
                    contents.movable.append(_is_movable(image, data, resources))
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
                contents.has_text |= text_mode != _INVISIBLE
            elif operator in _PAINTS:
                contents.has_drawings = True
            elif operator == "Do" and operands and isinstance(name := operands[0], Name):
                thing = things.get(name)
                if is_image(thing):
                    contents.images.append(thing)
                    contents.covered += scale
                elif isinstance(thing, Stream):
                    area = _area(list(thing.get_list("/Matrix", [1, 0, 0, 1, 0, 0])))
                    contents.add_form(self._form(thing, owner, text_mode, depth + 1), scale * area)
        return contents

    def _form(self, form: Object, owner: Object, text_mode: int, depth: int) -> Contents:
        require(depth <= _DEEPEST_FORM, _TOO_MUCH)
        self._spend(_BYTES_A_FORM)
        owner = form if "/Resources" in form else owner
        key, before = (form.objgen, owner.objgen, text_mode), self.spent
        if key in self.forms:
            self._spend(self.forms[key][1])
        else:
            self.forms[key] = self.follow(form, owner, text_mode, depth), self.spent - before
        return self.forms[key][0]

    def _length(self, stream: Object) -> int:
        """The length of a stream's instructions. The first call for it raises what is allowed."""
        if stream.objgen not in self.lengths:
            self.allowed += _MOST_GROWTH * len(data := stream.read_raw_bytes())
            try:
                self.lengths[stream.objgen] = len(streams.decoded(stream, self.allowed, data).data)
            except streams.TooLongError:
                self.lengths[stream.objgen] = self.allowed + 1
        return self.lengths[stream.objgen]

    def _spend(self, length: int) -> None:
        self.spent += length
        require(self.spent <= self.allowed, _TOO_MUCH)


def _is_movable(image: Object, data: bytes, resources: Object | None) -> bool:
    """Whether an inline image is bilevel, and is sure to look the same as an object.

    qpdf copies a colour space that is written out with its abbreviations, which no object may have.
    And readers disagree on whether a first line feed belongs to the data.
    """
    if not isinstance(resources, Dictionary) or data.startswith(b"\n"):
        return False
    space, spaces = image.get("/ColorSpace"), named(resources, "/ColorSpace")
    is_named = isinstance(space, Name) and (space == Name.DeviceGray or space in spaces)
    return (is_named and image.get_int("/BitsPerComponent") == 1) or is_stencil(image)


def _area(matrix: list[Any]) -> float:
    """By how much a matrix multiplies areas."""
    a, b, c, d, _, _ = map(float, matrix)
    return abs(a * d - b * c)
