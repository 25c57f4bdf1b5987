"""What the index and the reports share: the templates in `web/`, and pictures as HTML."""

from base64 import b64encode
from collections.abc import Sequence
from pathlib import Path

from reference.formats.page import Page
from reference.formats.pictures.difference import difference_png
from reference.formats.pictures.markup import Markup, Templates
from reference.formats.png import write_png
from reference.tools.demos.findings import Picture

WEB = Path(__file__).with_name("web")
page, part = Templates(WEB / "pages.html"), Templates(WEB / "parts.html")


def image_html(picture: Picture) -> Markup:
    """An `img` element that holds the picture itself."""
    caption, image, start = picture
    png = write_png(Page(image)) if start is None else difference_png(start, image)
    size = {"width": image.width, "height": image.height}
    caption += "" if start is None else ", changes"
    return part("image", caption=caption, png=b64encode(png).decode(), **size)


def row_html(pictures: Sequence[Picture]) -> Markup:
    """Pictures side by side, each with its caption."""
    figures = (
        part(
            "picture" if p.changed_from is None else "changes",
            caption=p.caption,
            image=image_html(p),
        )
        for p in pictures
    )
    return part("row", pictures=figures)


def figure_html(controls: object, states: dict[str, Markup], first: str) -> Markup:
    """A figure to play with. The script shows the state whose key the controls spell.

    Each control gives one digit: a slider its position, and a switch 0 or 1.
    """
    stored = (part("state", key=key, content=content) for key, content in states.items())
    return part("figure", controls=controls, shown=states[first], states=stored)
