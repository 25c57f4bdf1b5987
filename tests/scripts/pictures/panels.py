"""Parts of pages side by side, each with its label."""

from typing import NamedTuple

from reference.image import as_graymap
from tests.scripts.pictures.svg import BLUE, FAINT, PAPER, RED, Sheet, shades

GAP, TITLE, LINE = 16, 24, 17
PALE_INK, ORANGE = "#c4c9cf", "#ff8000"
CHANGES = (BLUE, "ink added"), (RED, "ink removed")


class Panel(NamedTuple):
    """The first line of the label stands above the picture, and any others below."""

    label: str
    colours: list
    rings: tuple = ()


def plain(label, image, rings=()):
    """The image, with a ring round each of these pixels."""
    return Panel(label, shades(image), tuple(rings))


def changed(label, before, after):
    """The result in pale grey; blue where it is darker than before, and red where lighter."""

    def colour(old, new):
        if new != old:
            return BLUE if new < old else RED
        return PALE_INK if new < 192 else PAPER

    rows = zip(as_graymap(before).rows, as_graymap(after).rows)
    return Panel(label, [list(map(colour, *pair)) for pair in rows])


def montage(*rows, width, key=()):
    """Rows of panels, each enlarged to this width. The key is pairs of a colour and its meaning."""

    def zoom(panel):
        return width // len(panel.colours[0])

    def height(panel):
        return TITLE + zoom(panel) * len(panel.colours) + LINE * panel.label.count("\n") + 6

    total = sum(max(map(height, row)) for row in rows) + (36 if key else 12)
    sheet, top = Sheet(GAP + len(rows[0]) * (width + GAP), total), 2
    for row in rows:
        for index, panel in enumerate(row):
            left, (title, _, note) = GAP + index * (width + GAP), panel.label.partition("\n")
            sheet.title(left, top + TITLE - 7, title, anchor="start")
            sheet.pixels(left, top + TITLE, panel.colours, zoom(panel))
            for place in panel.rings:
                x, y = (zoom(panel) * (value + 0.5) for value in place)
                ring = {"r": 1.1 * zoom(panel), "stroke": ORANGE, "stroke_width": 2}
                sheet.add("circle", cx=left + x, cy=top + TITLE + y, fill="none", **ring)
            if note:
                bottom = top + TITLE + zoom(panel) * len(panel.colours)
                sheet.text(left, bottom + LINE, note, FAINT, "start")
        top += max(map(height, row))
    left = GAP  # The entries stand together, so that none seems to belong to one column.
    for colour, meaning in key:
        sheet.box(left, top + 8, 12, 12, colour)
        sheet.text(left + 18, top + 19, meaning, anchor="start")
        left += 36 + 7 * len(meaning)
    return bytes(sheet)
