"""A view as one HTML page that needs no other file.

The page holds every explanation as text. Its script only moves a cursor and shows that text.
"""

import json
from html import escape
from math import sqrt
from pathlib import Path
from string import Template

from reference.explain.view import View
from reference.image import WHITE, Graymap


def pixel_page(view: View) -> str:
    width, height = view.before.width, view.before.height
    data = {
        "left": view.left,
        "top": view.top,
        "width": width,
        "height": height,
        "at": view.at,
        "stories": ["\n".join(lines) for lines in view.stories.values()],
    }
    changes = [
        (x, y, abs(old - new))
        for y, rows in enumerate(zip(view.before.rows, view.after.rows))
        for x, (old, new) in enumerate(zip(*rows))
        if old != new
    ]
    template = Template(Path(__file__).with_suffix(".html").read_text(encoding="utf-8"))
    return template.substitute(
        title=escape(view.title),
        extent=f"{view.left},{view.top} to {view.left + width - 1},{view.top + height - 1}",
        box=f"0 0 {width} {height}",
        before=_pixels(view.before),
        after=_pixels(view.after),
        dots="".join(_dot(*change) for change in changes),
        changed=f"{len(changes)} of these {width * height} pixels changed",
        window="".join(f"M{dx} {dy}h1v1h-1z" for dx, dy in view.window),
        story=escape("\n".join(view.stories[view.at])),
        data=json.dumps(data).replace("<", "\\u003c"),
    )


def _dot(x: int, y: int, levels: int) -> str:
    """Its area is in proportion to the change."""
    return f'<circle cx="{x + 0.5}" cy="{y + 0.5}" r="{sqrt(levels / WHITE) / 4:.2f}"/>'


def _pixels(image: Graymap) -> str:
    return "".join(
        f'<rect x="{x}" y="{y}" width="1" height="1" fill="#{f"{level:02x}" * 3}"/>'
        for y, row in enumerate(image.rows)
        for x, level in enumerate(row)
    )
