"""The page that `explain --html` writes: one HTML file that needs no other.

The page holds every explanation as text. Its script only moves a cursor and shows that text.
"""

import json
import os
import shlex
from collections.abc import Sequence
from math import sqrt
from pathlib import Path
from subprocess import list2cmdline

from reference.formats.pictures.markup import Markup, Templates
from reference.image import BLACK, Graymap
from reference.tools.explain.terms import ALGORITHMS, terms_in
from reference.tools.explain.view import View

_TEMPLATES = Path(__file__).with_suffix(".html")
_SMALLEST_DOT, _DOT_GROWTH = 0.25, 0.6
"""The area of the dot on the least change, so that it shows, and what the largest change adds."""


def pixel_page(view: View, files: Sequence[str], page: int | None = None, back: str = "") -> Markup:
    """The HTML of a view: its pixels twice, their explanations, and what the terms mean.

    `files` and `page` are the inputs, as the command that repeats the explanation names them.
    `back` is the address of a page that links here.
    """
    part, (name, *options) = Templates(_TEMPLATES), view.command
    width, height = view.before.width, view.before.height
    stories = [story.with_cost() for story in view.stories.values()]
    data = {
        "left": view.left,
        "top": view.top,
        "width": width,
        "height": height,
        "at": view.at,
        "stories": stories,
    }
    words = ["inkspec", "explain", name, *files, *options, *(["--page", str(page)] if page else [])]
    terms = terms_in("\n".join(stories))
    table_rows = (line for story in view.stories.values() for line in story if line.startswith(" "))
    return part(
        "page",
        title=part("title", algorithm=ALGORITHMS[name], file=Path(files[-1]).name),
        back=part("back", address=back) if back else "",
        command=list2cmdline(words) if os.name == "nt" else shlex.join(words),
        at="{},{}".format(*view.at),
        extent=f"{view.left},{view.top} to {view.left + width - 1},{view.top + height - 1}",
        box=f"0 0 {width} {height}",
        before=_pixels(part, view.before),
        after=_pixels(part, view.after),
        **(_costs(part, view) if view.costs() else _changes(part, view)),
        terms=(part("term", term=term, meaning=meaning) for term, meaning in terms.items()),
        window="".join(f"M{dx} {dy}h1v1h-1z" for dx, dy in view.window),
        result=view.stories[view.at].lines[-1],
        story=view.stories[view.at].with_cost(),
        columns=max(map(len, table_rows), default=1),
        data=Markup(json.dumps(data).replace("<", "\\u003c")),
    )


def _changes(part: Templates, view: View) -> dict[str, object]:
    """The parts of a filter's page, which marks the pixels that changed."""
    captions, count = {"first_caption": "Before", "second_caption": "After"}, len(view.stories)
    if view.binarizes:
        ink = sum(row.count(BLACK) for row in view.after.rows)
        return {
            **captions,
            "legend": part("ink-legend", ink=ink, count=count),
            "dots": "",
            "switch": "",
        }
    changes = {
        (x, y): abs(old - new)
        for y, rows in enumerate(zip(view.before.rows, view.after.rows))
        for x, (old, new) in enumerate(zip(*rows))
        if old != new
    }
    least, largest = min(changes.values(), default=0), max(changes.values(), default=0)
    sizes = part("size-legend", largest=largest) if largest > least else ""
    legend = part("change-legend", changed=len(changes), count=count, sizes=sizes)
    growth = _DOT_GROWTH / max(1, largest - least)
    areas = {at: _SMALLEST_DOT + growth * (size - least) for at, size in changes.items()}
    switch = part("switch", checked="" if sizes else "checked")  # In grey, most pixels change.
    return {**captions, "legend": legend, "dots": _dots(part, areas), "switch": switch}


def _costs(part: Templates, view: View) -> dict[str, object]:
    """The parts of a coder's page. A coder changes no pixel, so the page marks what each cost."""
    costs = {(x - view.left, y - view.top): bits for (x, y), bits in view.costs().items()}
    total, highest = sum(costs.values()), max(costs.values())
    figures = {"count": len(view.stories), "total": f"{total:.1f}", "highest": f"{highest:.1f}"}
    return {
        "first_caption": "The page",
        "second_caption": "What each pixel cost",
        "legend": part("cost-legend", **figures),
        "switch": part("switch", checked="checked"),
        "dots": _dots(part, {at: bits / max(highest, 1) for at, bits in costs.items()}),
    }


def _dots(part: Templates, areas: dict[tuple[int, int], float]) -> list[Markup]:
    """A dot on each of these pixels. With an area of 1 it is as wide as the pixel."""
    return [
        part("dot", x=x + 0.5, y=y + 0.5, radius=f"{sqrt(area) / 2:.2f}")
        for (x, y), area in areas.items()
    ]


def _pixels(part: Templates, image: Graymap) -> list[Markup]:
    return [
        part("pixel", x=x, y=y, colour=f"{level:02x}" * 3)
        for y, row in enumerate(image.rows)
        for x, level in enumerate(row)
    ]
