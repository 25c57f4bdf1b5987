"""A picture for each finished algorithm, made by the student's own code on a part of the scan."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain, islice, repeat
from typing import NamedTuple

from reference import noise
from reference.formats.page import Page
from reference.formats.pictures.difference import enlarged
from reference.formats.png import write_png
from reference.image import Bitmap, Graymap, Image, as_graymap
from reference.tools.exercises import answers
from reference.tools.exercises.answers import Rows, rows_of
from reference.tools.exercises.grading import checked
from reference.tools.exercises.pages import grey_part, part
from reference.tools.exercises.scan import decisions_of
from reference.tools.exercises.steps import Step
from reference.tools.exercises.student import Work
from reference.window import Window

_SQUARE = list(Window.rectangle(3, 3))
_MAJORITY = {pattern for pattern in range(512) if pattern.bit_count() > 4}
_FRAME = bytes([128])
_ROOM, _MOST_ZOOM = (1100, 300), 16

_Panels = tuple[str, list[Image]]


class Picture(NamedTuple):
    """Images side by side, and what they are."""

    caption: str
    png: bytes


def picture_of(work: Work, step: Step) -> Picture | None:
    """The picture of a step that is done, if it has one. This may raise `grading.Failed`."""
    if step.name not in _PANELS:
        return None
    caption, images = _PANELS[step.name](work)
    return Picture(caption, write_png(Page(side_by_side(images))))


def side_by_side(images: Sequence[Image]) -> Graymap:
    """The images in a grey frame, enlarged as far as a notebook has room for."""
    height = max(image.height for image in images)
    columns = [
        [*as_graymap(image).rows, *[_FRAME * image.width] * (height - image.height)]
        for image in images
    ]
    rows = [_FRAME + (2 * _FRAME).join(parts) + _FRAME for parts in zip(*columns)]
    rows = [edge := _FRAME * len(rows[0]), *rows, edge]
    zoom = min(_ROOM[0] // len(edge), _ROOM[1] // len(rows), _MOST_ZOOM)
    return Graymap(enlarged(rows, max(zoom, 1)))


def _page(rows: Rows) -> Bitmap:
    return Bitmap.from_pixels(map(int, row) for row in rows)


def _image(rows: Rows) -> Graymap:
    return Graymap(map(int, row) for row in rows)


def _majority(work: Work) -> _Panels:
    noisy = noise.flip(part(), 0.1, seed=1)
    cleaned = _page(checked(work, "apply_filter", rows_of(noisy), _SQUARE, _MAJORITY))
    return "A noisy page, and your 3x3 majority filter of it.", [noisy, cleaned]


def _median(work: Work) -> _Panels:
    noisy = noise.impulses(grey_part(), 0.1, seed=1)
    cleaned = _image(checked(work, "filter_grey", rows_of(noisy), _SQUARE, _MAJORITY))
    return "A grey page with impulses, and your 3x3 median of it.", [noisy, cleaned]


def _trained(work: Work) -> _Panels:
    clean = part(top=64, width=200, height=96)
    observed = noise.add_ink(clean, 0.2, seed=1)
    on_set = checked(work, "train", rows_of(observed), rows_of(clean), _SQUARE)
    noisy = noise.add_ink(part(), 0.2, seed=2)
    cleaned = _page(answers.apply_filter(rows_of(noisy), _SQUARE, set(map(int, on_set))))
    return "A noisy page, and the filter that you trained on other words.", [noisy, cleaned]


def _decomposed(work: Work) -> _Panels:
    page, cross, mixed = rows_of(part()), list(Window.parse(".x./xxx/.x.")), set(range(1, 31))
    terms = checked(work, "decompose", mixed, len(cross))
    on_sets = [mixed, *(set(map(int, term)) for _, term in terms)]
    caption = "An edge filter, which is your first stack filter minus your second."
    return caption, [_page(answers.apply_filter(page, cross, on_set)) for on_set in on_sets]


def _coplanar(work: Work) -> _Panels:
    noisy = noise.grain(grey_part(), 16, seed=1)
    smooth = _image(checked(work, "coplanar_filter", rows_of(noisy)))
    return "A grainy page, and your coplanar filter of it.", [noisy, smooth]


def _coded(name: str, work: Work) -> _Panels:
    page = part()
    code, plain = checked(work, name, decisions_of(page)), page.width * page.height // 8
    bits = [int(byte) >> place & 1 for byte in code for place in reversed(range(8))]
    caption = f"A page of {plain} bytes, and the bits of your code for it: {len(code)} bytes."
    return caption, [page, _poured(bits, page)]


def _poured(bits: list[int], like: Bitmap) -> Bitmap:
    """A page of the same size with these pixels in raster order, and then paper."""
    pixels = chain(bits, repeat(0))
    return _page([list(islice(pixels, like.width)) for _ in range(like.height)])


def _gain_loss(work: Work) -> _Panels:
    page = part(width=176, height=56)
    after = _page(checked(work, "gain_loss_filter", rows_of(page), 0.3))
    old, new = (len(answers.qm_code(decisions_of(each))) for each in (page, after))
    caption = f"A scan of {old} bytes, your filtered page of {new}, and the pixels that changed."
    return caption, [page, after, page ^ after]


def _guarded(work: Work) -> _Panels:
    original = part(width=56, height=44)
    rows, page = rows_of(original), original.copy()
    for y, row in enumerate(rows):
        for x, ink in enumerate(row):
            if ink and checked(work, "may_flip", rows, rows_of(page), x, y):
                page.flip(x, y)
    caption = "Two letters, and what is left when all the ink goes that your guard lets go."
    return caption, [original, page]


def _read_back(work: Work) -> _Panels:
    page = part()
    decisions = decisions_of(page)
    code = list(map(int, checked(work, "qm_code", decisions)))
    bits = checked(work, "qm_decode", code, [context for context, _ in decisions])
    caption = f"A page, and what you read back from your {len(code)} bytes."
    return caption, [page, _poured(bits, page)]


_PANELS: dict[str, Callable[[Work], _Panels]] = {
    "apply_filter": _majority,
    "filter_grey": _median,
    "train": _trained,
    "decompose": _decomposed,
    "coplanar_filter": _coplanar,
    "counting_code": partial(_coded, "counting_code"),
    "qm_code": partial(_coded, "qm_code"),
    "gain_loss_filter": _gain_loss,
    "may_flip": _guarded,
    "qm_decode": _read_back,
}
