"""A view as one HTML page that needs no other file.

The page holds every explanation as text. Its script only moves a cursor and shows that text.
"""

import json
from html import escape
from pathlib import Path
from string import Template

from reference.explain.view import View
from reference.image import Graymap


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
    changed = [
        (x, y)
        for y in range(height)
        for x in range(width)
        if view.before.pixel(x, y) != view.after.pixel(x, y)
    ]
    template = Template(Path(__file__).with_suffix(".html").read_text(encoding="utf-8"))
    return template.substitute(
        title=escape(view.title),
        extent=f"{view.left},{view.top} to {view.left + width - 1},{view.top + height - 1}",
        box=f"0 0 {width} {height}",
        before=_pixels(view.before),
        after=_pixels(view.after),
        dots="".join(f'<circle cx="{x + 0.5}" cy="{y + 0.5}" r=".17"/>' for x, y in changed),
        changed=f"{len(changed)} of these {width * height} pixels changed",
        window="".join(f"M{dx} {dy}h1v1h-1z" for dx, dy in view.window),
        story=escape("\n".join(view.stories[view.at])),
        data=json.dumps(data).replace("<", "\\u003c"),
    )


def _pixels(image: Graymap) -> str:
    return "".join(
        f'<rect x="{x}" y="{y}" width="1" height="1" fill="#{f"{level:02x}" * 3}"/>'
        for y, row in enumerate(image.rows)
        for x, level in enumerate(row)
    )
