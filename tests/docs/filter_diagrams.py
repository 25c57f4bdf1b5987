"""How the filters work, drawn from the walkthrough's small examples."""

from math import sqrt

from reference import coplanar
from reference.baselines.smoothing import median
from reference.boolean.expression import parse
from reference.boolean.filtering import filter_grey, level
from reference.context import gain_loss
from reference.context.statistics import COMPRESSION_TEMPLATE, count_contexts
from reference.formats.hasse_svg import hasse_svg
from reference.image import Bitmap, Graymap, crop
from reference.window import Window, pattern_at
from tests.docs.svg import (
    AMBER,
    BLUE,
    FAINT,
    GREEN,
    INK,
    PALE_AMBER,
    PALE_BLUE,
    PALE_GREEN,
    PAPER,
    RED,
    RULE,
    Sheet,
    shades,
)

LINE, SQUARE = Window.rectangle(3, 1), Window.rectangle(3, 3)


def sliding_window():
    page = Bitmap.from_picture("#.... ..### .#### ..#.# ..###")
    result, sheet, cell = median(page), Sheet(800, 236), 22
    sheet.title(70, 28, "The window")
    sheet.pixels(25, 56, [[PAPER] * 3] * 3, 30)
    for number, (dx, dy) in enumerate(SQUARE, start=1):
        sheet.text(70 + 30 * dx, 106 + 30 * dy, f"x{number}")
    sheet.text(70, 184, "x5 is the pixel\nin hand", FAINT)
    for x, colour in enumerate([BLUE, AMBER, GREEN]):
        left, bits = 170 + 156 * x, f"{pattern_at(page, SQUARE, x, 1):09b}"
        sheet.title(left + 55, 28, f"Input, at ({x}, 1)", colour)
        sheet.pixels(left, 46, shades(page), cell)
        sheet.box(left + cell * (x - 1), 46, 3 * cell, 3 * cell, stroke=colour, stroke_width=4)
        sheet.dot(left + cell * x + 11, 46 + cell + 11, colour, stroke=PAPER)
        sheet.title(left + 55, 184, f"{bits[:3]} {bits[3:6]} {bits[6:]}", colour)
        sheet.text(
            left + 55, 201, f"{bits.count('1')} of 9 are ink,\nso write {result.pixel(x, 1)}"
        )
    sheet.arrow(608, 101, 36)
    sheet.title(715, 28, "Output")
    sheet.pixels(660, 46, shades(result), cell)
    for x, colour in enumerate([BLUE, AMBER, GREEN]):
        sheet.dot(660 + cell * x + 11, 46 + cell + 11, colour, stroke=PAPER)
    sheet.text(715, 184, "the majority of\neach window", FAINT)
    return bytes(sheet)


def stacked_levels():
    signal = Graymap([[1, 3, 0, 2, 2]])
    result = filter_grey(parse("x1 x2 + x1 x3 + x2 x3", 3), LINE, signal)
    sheet, cell, tints = Sheet(800, 200), 26, {1: PALE_BLUE, 2: PALE_AMBER, 3: PALE_GREEN}
    steps = [
        ("The signal", signal, 0),
        ("Cut into levels", signal, 16),
        ("Majority of three", result, 16),
        ("Added up", result, 0),
    ]
    for index, (label, image, gap) in enumerate(steps):
        left = 20 + 210 * index
        sheet.title(left + 65, 28, label)
        for k, tint in tints.items():
            top, (bits,) = 160 - cell * k - gap * (k - 1), level(image, k).pixel_rows()
            for x, bit in enumerate(bits):
                if bit or gap:
                    sheet.box(
                        left + cell * x, top, cell, cell, tint if bit else PAPER, stroke=FAINT
                    )
                if gap:
                    sheet.text(left + cell * x + 13, top + 18, str(bit))
            if gap:
                sheet.text(left - 6, top + 18, f"k = {k}", FAINT, "end")
            if index < 3 and (k == 2 or index == 1):
                sheet.arrow(left + 136, 147 - 42 * (k - 1), 26)
        for x, value in enumerate(b"" if gap else image.rows[0]):
            sheet.title(left + cell * x + 13, 181, str(value))
    return bytes(sheet)


def fitted_lines():
    step, sheet = Graymap([[50, 50, 50, 200, 200, 200]]), Sheet(800, 330)

    def at(x, value):
        return 90 + 80 * x, 280 - 0.68 * value

    sheet.box(60, 16, 460, 274, PAPER, stroke=RULE)
    for value in 50, 125, 200:
        sheet.line((60, at(0, value)[1]), (520, at(0, value)[1]), stroke=RULE, stroke_width=0.5)
        sheet.text(52, at(0, value)[1] + 4, str(value), FAINT, "end")
    sheet.text(52, 30, "grey I", FAINT, "end")
    point = 2, 0, step.pixel(2, 0)
    neighbours = {x: coplanar.neighbour_at(step, LINE, x, 0) for x in (1, 3)}
    votes = sum(coplanar.influence(point, neighbour) for neighbour in neighbours.values())
    for (x, neighbour), colour, top in zip(neighbours.items(), (BLUE, AMBER), (196, 60)):
        spread = sqrt(1 / neighbour.inverse[2][2])
        ends = [(u, coplanar.prediction((u, 0, 0), neighbour)) for u in (x - 1.2, x + 1.2)]
        band = [at(u, value + spread) for u, value in ends]
        band += [at(u, value - spread) for u, value in ends[::-1]]
        sheet.line(*band, stroke="none", fill=colour, opacity=0.15)
        sheet.line(*(at(*end) for end in ends), stroke=colour, stroke_width=2.5)
        guess = coplanar.prediction(point, neighbour)
        sheet.box(at(2, guess)[0] - 9, at(2, guess)[1] - 9, 18, 18, stroke=colour, stroke_width=2)
        sheet.title(540, top, f"Sample {x}'s line", colour, "start")
        facts = [
            f"slope {guess - coplanar.prediction((1, 0, 0), neighbour):.0f}",
            f"typical miss s = {spread:.1f} (the band)",
            f"predicts {guess:.0f} at x = 2 (the square)",
            f"{coplanar.influence(point, neighbour) / votes:.6%} of the vote",
        ]
        sheet.text(540, top + 19, "\n".join(facts), anchor="start")
    for x, value in enumerate(step.rows[0]):
        sheet.dot(*at(x, value), {1: BLUE, 3: AMBER}.get(x, INK))
        sheet.text(at(x, 0)[0], 308, f"x = {x}", FAINT)
    sheet.text(at(2, 0)[0], 274, "being filtered")
    return bytes(sheet)


def eleven_pixels():
    bars = Bitmap.from_picture(
        "." * 18 + "#" + "." * 18 + " #####...#####...#####...#####...#####" * 2
    )
    counts, (x, y) = count_contexts(bars, COMPRESSION_TEMPLATE), (18, 0)
    terms = [gain_loss.gain(counts, [change]) for change in gain_loss.changed_events(bars, x, y)]
    places = [(u - x, v - y) for u, v in gain_loss.affected_pixels(bars, x, y)]
    sheet, cell = Sheet(800, 232), 36

    def mark(left, dx, dy, **style):
        sheet.box(left + cell * (dx + 3) + 2, 46 + cell * dy + 2, cell - 4, cell - 4, **style)

    sheet.title(146, 30, "Flip the bump")
    sheet.pixels(20, 46, shades(crop(bars, x - 3, y, 7, 3)), cell)
    mark(20, 0, 0, stroke=RED, stroke_width=4)
    sheet.text(146, 180, "Its own code length changes.", FAINT)

    sheet.title(398, 30, "A later pixel reads it")
    sheet.pixels(308, 46, [[PAPER] * 5] * 3, cell)
    for dx, dy in COMPRESSION_TEMPLATE:
        mark(272, dx, dy + 2, fill=PALE_BLUE)
    mark(272, 0, 0, stroke=RED, stroke_width=4)
    sheet.title(398, 46 + 2 * cell + 23, "?")
    sheet.text(
        398, 180, "The bump is in the template of ?,\nand could be at any of its ten places.", FAINT
    )

    sheet.title(650, 30, "Bits saved at the eleven pixels")
    sheet.pixels(524, 46, [[PAPER] * 7] * 3, cell)
    for (dx, dy), saved in zip(places, terms):
        mark(524, dx, dy, fill=PALE_GREEN if saved > 0 else PALE_AMBER)
        sheet.text(650 + cell * dx, 68 + cell * dy, f"{saved:.2f}", font_size=11.5)
    mark(524, 0, 0, stroke=RED, stroke_width=3)
    sheet.text(650, 180, "The template, turned by 180°.", FAINT)
    sheet.title(650, 206, f"Gain = {sum(terms):.2f} bits")
    return bytes(sheet)


def figures():
    return {
        "window": sliding_window(),
        "stacked-levels": stacked_levels(),
        "hasse": hasse_svg(parse("x1 ~x2 + ~x2 x3 + x1 x3", 3)).encode(),
        "fitted-lines": fitted_lines(),
        "eleven-pixels": eleven_pixels(),
    }
