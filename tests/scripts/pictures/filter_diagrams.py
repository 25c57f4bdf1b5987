"""How the filters work, drawn from the walkthrough's small examples."""

from collections import Counter
from math import sqrt

from reference import coplanar
from reference.baselines.smoothing import median
from reference.boolean.expression import parse
from reference.boolean.filtering import filter_grey, level
from reference.boolean.hasse import edges_up
from reference.boolean.stack import optimal_stack_function
from reference.context import gain_loss
from reference.context.statistics import COMPRESSION_TEMPLATE, count_contexts
from reference.formats.pictures.hasse_svg import hasse_svg
from reference.image import Bitmap, Graymap, crop
from reference.window import Window, pattern_at
from tests.scripts.pictures.svg import (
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


def fitted_plane():
    patch, sheet, cell = Graymap([[10, 20], [20, 90]]), Sheet(800, 320), 64
    corner, places = coplanar.neighbour_at(patch, SQUARE, 0, 0), [(1, 0), (0, 1), (1, 1)]
    spread = sqrt(1 / corner.inverse[2][2])

    def plane(x, y):
        return coplanar.prediction((x, y, 0), corner)

    sheet.title(104, 28, "1. The steps from a pixel")
    for x, y in [(0, 0), *places]:
        left, top, is_own = 40 + cell * x, 80 + cell * y, (x, y) == (0, 0)
        sheet.box(left, top, cell, cell, PALE_BLUE if is_own else PAPER, stroke=FAINT)
        sheet.title(left + 32, top + 28, str(patch.pixel(x, y)))
        step = f"({x}, {y}, {patch.pixel(x, y) - patch.pixel(0, 0)})"
        sheet.text(left + 32, top + 48, "its own" if is_own else step, FAINT, font_size=12)
    sheet.text(104, 284, "Each step is (Δx, Δy, ΔI).", FAINT)

    def at(x, y, value):
        return 250 + 130 * x + 70 * y, 246 + 10 * x - 46 * y - 1.7 * value

    sheet.title(370, 28, "2. The plane that misses least")
    square = [(0, 0), (1, 0), (1, 1), (0, 1)]
    sheet.line(*(at(*p, 0) for p in [*square, (0, 0)]), stroke=RULE, fill=PAPER)
    sheet.text(at(0.5, 0, 0)[0], at(0.5, 0, 0)[1] + 15, "x", FAINT)
    sheet.text(at(1, 0.5, 0)[0] + 10, at(1, 0.5, 0)[1] + 10, "y", FAINT)
    tilted = [at(*p, plane(*p)) for p in [*square, (0, 0)]]
    sheet.line(*tilted, stroke=BLUE, fill=BLUE, fill_opacity=0.15)
    for x, y in square:
        value = patch.pixel(x, y)
        sheet.line(at(x, y, 0), at(x, y, value), stroke=FAINT, stroke_dasharray="2 3")
        sheet.line(at(x, y, value), at(x, y, plane(x, y)), stroke=RED, stroke_width=2.5)
        sheet.dot(*at(x, y, value), INK if x or y else BLUE)
        sheet.text(at(x, y, value)[0] + (18 if x or y else -18), at(x, y, value)[1] + 5, str(value))
    left, top = at(1, 0, plane(1, 0))
    sheet.box(left - 6, top - 6, 12, 12, stroke=AMBER, stroke_width=2.5)
    sheet.title(left + 12, top + 5, f"m = {plane(1, 0):.0f}", AMBER, "start")
    slopes = f"a = {plane(1, 0) - plane(0, 0):.0f} and b = {plane(0, 1) - plane(0, 0):.0f}"
    sheet.text(370, 284, f"It goes through the 10, with {slopes}.", FAINT)
    sheet.text(370, 301, f"The red misses give s = {spread:.0f}.", FAINT)

    def bell(estimate):
        return 610 + 1.25 * estimate, 240 - 80_000 * coplanar.weight((1, 0, estimate), corner)

    sheet.title(660, 28, "3. Its vote for the 20 on its right")
    sheet.line((bell(-35)[0], 240), (bell(115)[0], 240), stroke=FAINT)
    sheet.line(*map(bell, range(-35, 116, 3)), stroke=BLUE, stroke_width=2)
    for value, label, colour in (patch.pixel(1, 0), "e", INK), (plane(1, 0), "m", AMBER):
        x, y = bell(value)
        sheet.line((x, 240), (x, y), stroke=colour, stroke_width=2)
        sheet.title(x, 257, f"{label} = {value:.0f}", colour, "end" if label == "e" else "start")
    sheet.title(bell(20)[0] - 10, bell(20)[1], "weight w", anchor="end")
    sheet.dot(*bell(20))
    sheet.text(
        660, 284, "A bell around the prediction m, as\nwide as s, read at the estimate e.", FAINT
    )
    return bytes(sheet)


def minimum_cut():
    costs, sheet = {0b00: -1, 0b01: 3, 0b10: -4, 0b11: 2}, Sheet(800, 270)
    counts = tuple(Counter({b: max(0, sign * c) for b, c in costs.items()}) for sign in (1, -1))
    best = optimal_stack_function(counts, Window.parse("xx."))
    places = {0b00: (290, 225), 0b01: (365, 135), 0b10: (215, 135), 0b11: (290, 45)}
    on, off = (55, 135), (525, 135)
    for pattern, (x, y) in places.items():
        for above in edges_up(pattern, 2):
            sheet.line((x, y), places[above], stroke=INK, stroke_width=1.5)
        end, is_cut = on if costs[pattern] < 0 else off, best(pattern) != (costs[pattern] < 0)
        look = {"stroke": RED, "stroke_dasharray": "7 5"} if is_cut else {"stroke": RULE}
        sheet.line((x, y), end, stroke_width=1.5 * abs(costs[pattern]), **look)
        label = f"cost {costs[pattern]:+}" + ": cut" * is_cut
        middle = (x + end[0]) / 2, (y + end[1]) / 2 + (30 if y > 135 else -22 if y < 135 else -10)
        sheet.text(*middle, label, RED if is_cut else INK)
    nodes = [(place, f"{b:02b}", best(b)) for b, place in places.items()]
    for (x, y), label, is_on in [*nodes, (on, "on", True), (off, "off", False)]:
        sheet.box(x - 22, y - 15, 44, 30, PALE_BLUE if is_on else PAPER, stroke=INK, rx=15)
        sheet.title(x, y + 5, label)
    story = [
        "Each pattern is linked to the side\nthat its cost prefers.",
        "A black edge forbids an on\npattern below an off one.",
        "Cutting the red links costs 1 + 2.\nNo other way is as cheap.",
        "The blue patterns end up on.",
    ]
    for index, words in enumerate(story):
        sheet.text(580, 56 + 52 * index, words, anchor="start")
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
        "fitted-plane": fitted_plane(),
        "minimum-cut": minimum_cut(),
        "eleven-pixels": eleven_pixels(),
    }
