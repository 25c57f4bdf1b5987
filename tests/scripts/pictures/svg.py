"""A sheet to draw on. It brings its own pale ground, so it reads on light and dark pages alike."""

from collections import defaultdict
from html import escape
from itertools import groupby

from reference.image import as_graymap

INK, PAPER, GROUND, RULE, FAINT = "#1f2328", "#ffffff", "#eef1f4", "#b4bcc4", "#57606a"
BLUE, RED, GREEN, AMBER = "#0046e6", "#e61414", "#1a7f37", "#b35900"
PALE_BLUE, PALE_AMBER, PALE_GREEN = "#b9d0ff", "#ffdf9e", "#b5e8c3"


def _plain(value):
    return f"{round(value, 2):g}" if isinstance(value, float) else value


def shades(image):
    """An image as rows of colours."""
    return [[f"#{level * 0x010101:06x}" for level in row] for row in as_graymap(image).rows]


class Sheet:
    def __init__(self, width, height):
        self.width, self.height, self.parts = width, height, []
        self.box(0, 0, width, height, GROUND, rx=8)

    def add(self, tag, content="", **style):
        pairs = (f' {name.replace("_", "-")}="{_plain(value)}"' for name, value in style.items())
        self.parts.append(f"<{tag}{''.join(pairs)}" + (f">{content}</{tag}>" if content else "/>"))

    def text(self, x, y, words, fill=INK, anchor="middle", **style):
        """Lines of text, 17 apart."""
        for index, line in enumerate(words.split("\n")):
            place = {"x": x, "y": y + 17 * index, "text_anchor": anchor}
            self.add("text", escape(line, quote=False), **place, fill=fill, **style)

    def title(self, x, y, words, fill=INK, anchor="middle"):
        self.text(x, y, words, fill, anchor, font_weight="bold")

    def box(self, x, y, width, height, fill="none", **style):
        self.add("rect", x=x, y=y, width=width, height=height, fill=fill, **style)

    def line(self, *points, stroke=INK, fill="none", **style):
        places = " ".join(f"{_plain(x)},{_plain(y)}" for x, y in points)
        self.add("polyline", points=places, stroke=stroke, fill=fill, **style)

    def arrow(self, x, y, length):
        """An arrow to the right."""
        tip = x + length
        self.line((x, y), (tip, y), (tip - 6, y - 5), (tip, y), (tip - 6, y + 5), stroke=FAINT)

    def dot(self, x, y, fill=INK, **style):
        self.add("circle", cx=x, cy=y, r=5, fill=fill, **style)

    def pixels(self, x, y, rows, zoom):
        """Rows of colours as one path for each colour. Large pixels get a grid."""
        runs = defaultdict(list)
        for v, row in enumerate(rows):
            for colour, run in groupby(enumerate(row), key=lambda pixel: pixel[1]):
                columns = [u for u, _ in run]
                runs[colour].append(f"M{columns[0]} {v}h{len(columns)}")
        runs.pop(PAPER, None)
        paths = (f'<path stroke="{colour}" d="{"".join(d)}"/>' for colour, d in runs.items())
        width, height = zoom * len(rows[0]), zoom * len(rows)
        self.box(x, y, width, height, PAPER, stroke=RULE)
        place = f"translate({x} {y}) scale({zoom}) translate(0 .5)"
        self.add("g", "\n".join(paths), transform=place, shape_rendering="crispEdges")
        if zoom >= 12:
            across = (f"M{x} {y + v}h{width}" for v in range(0, height + 1, zoom))
            down = (f"M{x + u} {y}v{height}" for u in range(0, width + 1, zoom))
            self.add("path", d="".join([*across, *down]), stroke=RULE)

    def __bytes__(self):
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{self.width}" height="{self.height}" '
            f'viewBox="0 0 {self.width} {self.height}" font-size="13" '
            'font-family="Helvetica, Arial, sans-serif">\n' + "\n".join(self.parts) + "\n</svg>\n"
        ).encode()
