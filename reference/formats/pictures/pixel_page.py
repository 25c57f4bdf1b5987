"""The page that `explain --html` writes: one HTML file that needs no other.

The page holds every explanation as text. Its script only moves a cursor and shows that text.
"""

import json
from html import escape
from math import sqrt
from pathlib import Path
from string import Template

from reference.explain.terms import terms_in
from reference.explain.view import Place, View
from reference.image import WHITE, Graymap


def pixel_page(view: View) -> str:
    """The HTML of a view: its pixels twice, their explanations, and what the terms mean."""
    width, height = view.before.width, view.before.height
    stories = ["\n".join(lines) for lines in view.stories.values()]
    data = {
        "left": view.left,
        "top": view.top,
        "width": width,
        "height": height,
        "at": view.at,
        "stories": stories,
    }
    terms = terms_in("\n".join(stories))
    template = Template(Path(__file__).with_suffix(".html").read_text(encoding="utf-8"))
    return template.substitute(
        title=escape(view.title),
        extent=f"{view.left},{view.top} to {view.left + width - 1},{view.top + height - 1}",
        box=f"0 0 {width} {height}",
        before=_pixels(view.before),
        after=_pixels(view.after),
        **(_costs(view, costs) if (costs := view.costs()) else _changes(view)),
        terms="".join(f"<dt>{term}<dd>{escape(meaning)}" for term, meaning in terms.items()),
        window="".join(f"M{dx} {dy}h1v1h-1z" for dx, dy in view.window),
        story=escape("\n".join(view.stories[view.at])),
        data=json.dumps(data).replace("<", "\\u003c"),
    )


def _changes(view: View) -> dict[str, str]:
    """The parts of a filter's page, which marks the pixels that changed."""
    changes = [
        (x, y, abs(old - new) / WHITE / 4)
        for y, rows in enumerate(zip(view.before.rows, view.after.rows))
        for x, (old, new) in enumerate(zip(*rows))
        if old != new
    ]
    count = f"{len(changes)} of these {len(view.stories)} pixels changed"
    return {
        "first_caption": "Before",
        "second_caption": "After",
        "legend": f"An orange dot is a change: {count}.",
        "dots": "".join(_dot(*change) for change in changes),
    }


def _costs(view: View, costs: dict[Place, float]) -> dict[str, str]:
    """The parts of a coder's page. A coder changes no pixel, so the page marks what each cost."""
    highest = max(costs.values())
    return {
        "first_caption": "The page",
        "second_caption": "What each pixel cost",
        "legend": "The area of an orange dot shows the bits that the pixel cost. These "
        f"{len(view.stories)} pixels cost {sum(costs.values()):.1f} bits in all, and the "
        f"costliest {highest:.1f}.",
        "dots": "".join(
            _dot(x - view.left, y - view.top, bits / max(highest, 1))
            for (x, y), bits in costs.items()
        ),
    }


def _dot(x: int, y: int, area: float) -> str:
    """A dot on a pixel. With an area of 1 it is as wide as the pixel."""
    return f'<circle cx="{x + 0.5}" cy="{y + 0.5}" r="{sqrt(area) / 2:.2f}"/>'


def _pixels(image: Graymap) -> str:
    return "".join(
        f'<rect x="{x}" y="{y}" width="1" height="1" fill="#{f"{level:02x}" * 3}"/>'
        for y, row in enumerate(image.rows)
        for x, level in enumerate(row)
    )
