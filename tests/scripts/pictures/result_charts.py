"""Charts of the tables in docs/results.md."""

from math import log10

from tests.scripts.pictures.svg import AMBER, BLUE, FAINT, GREEN, PAPER, RULE, Sheet
from tests.scripts.results import page

WIDTH, HEIGHT, LEFT, TOP = 210, 140, 60, 56
STYLES = {
    "none": {"stroke": FAINT, "stroke_width": 1},
    "Gaussian": {"stroke": GREEN, "stroke_width": 1.5, "stroke_dasharray": "2 2"},
    "median": {"stroke": AMBER, "stroke_width": 2},
    "coplanar": {"stroke": BLUE, "stroke_width": 3},
    "three passes": {"stroke": BLUE, "stroke_width": 1.5, "stroke_dasharray": "6 3"},
}


def draw_panel(sheet, left, top, sizes, curves):
    """Each prefilter's distance at each size, on a logarithmic scale from 0.05 to 10."""

    def across(index):
        return left + WIDTH * (index + 0.5) / len(sizes)

    def up(distance):
        return top + HEIGHT * log10(10 / distance) / log10(10 / 0.05)

    sheet.box(left, top, WIDTH, HEIGHT, PAPER, stroke=RULE)
    for distance in 0.1, 1, 10:
        sheet.line((left, up(distance)), (left + WIDTH, up(distance)), stroke=RULE)
        sheet.text(left - 4, up(distance) + 4, str(distance), FAINT, "end")
    for index, size in enumerate(sizes):
        sheet.text(across(index), top + HEIGHT + 16, size.split()[0], FAINT)
    for name, distances in curves.items():
        sheet.line(*((across(i), up(d)) for i, d in enumerate(distances)), **STYLES[name])


def type_size():
    """A panel for each ink and threshold."""
    sections = page.chapters(page.read())["The coplanar filter"]
    (_, _, *sizes), *rows = next(s for s in sections if s.title == "The size of type").figures[0]
    thresholds = dict.fromkeys(row[0] for row in rows if row[1] in STYLES)
    sheet = Sheet(LEFT + 3 * (WIDTH + 36), TOP + 2 * (HEIGHT + 48) + 12)
    sheet.text(LEFT, 22, "Distance to the truth (less is better) against dpi", anchor="start")
    for line, ink in enumerate(["Grey", "Black"]):
        for column, threshold in enumerate(thresholds):
            left, top = LEFT + column * (WIDTH + 36), TOP + line * (HEIGHT + 48)
            curves = {
                name: [float(cell.split("/")[line]) for cell in cells]
                for under, name, *cells in rows
                if under == threshold
            }
            sheet.title(left, top - 8, f"{ink} ink, {threshold}", anchor="start")
            draw_panel(sheet, left, top, sizes, curves)
    for index, (name, style) in enumerate(STYLES.items()):
        left, level = LEFT + 130 * index, sheet.height - 18
        sheet.line((left, level), (left + 28, level), **style)
        sheet.text(left + 34, level + 4, name, anchor="start")
    return bytes(sheet)


def figures():
    return {"type-size": type_size()}
