"""The pages that several generators share."""

from collections.abc import Sequence

from reference.fast.repeats import reach_of
from reference.image import WHITE, Bitmap, Graymap, clamp
from reference.tools.conformance.live.random_inputs import Dice, paste, tiled
from reference.window import Window

PAPER, INK = GROUNDS = 0, 1
DOT = Bitmap(1, [1])

SWEEP_WIDTHS = 128, 133
"""A row of the first ends with a word. In the second, the middle word has two neighbours."""

PAGE_KINDS = "clearing", "text", "wallpaper", "wide", "tall", "narrow"
GREY_KINDS = "scan", "noise", "extremes", "bright", "dark", "events", "slopes"
GREY_SIZES = (33, 17), (129, 5), (5, 133), (1057, 3), (3, 1057)
"""Most leave one pixel after the last vector. The long ones cross the seams of tiles."""


def blank(width: int, height: int) -> Bitmap:
    """A page of paper."""
    return Bitmap(width, [0] * height)


def on(ground: int, page: Bitmap) -> Bitmap:
    """The page as it is on paper, and its negative on ink."""
    return Bitmap(page.width, [row ^ (2**page.width - 1) * ground for row in page.rows])


def below(first: Bitmap, *others: Bitmap) -> Bitmap:
    """Pages of one width, each under the one before."""
    return Bitmap(first.width, [row for page in (first, *others) for row in page.rows])


def swept(event: Bitmap, width: int, gap: int) -> Bitmap:
    """The event alone in its rows, at every place of a word and at each distance from each border.

    `gap` blank rows lie between two copies. The first touches the top, and the last the bottom.
    """
    last = width - event.width
    places = [*range(32, 96), *range(5), *range(last - 4, last + 1), 48]
    pitch = (event.height + gap) | 1  # So the copies meet every row of a tile, too.
    page = blank(width, pitch * (len(places) - 1) + event.height)
    for number, x in enumerate(places):
        paste(page, event, x, number * pitch)
    return page


def copies(stamps: Sequence[Bitmap], width: int, ground: int = PAPER) -> Bitmap:
    """Stamps of one size in rows, so far apart that no context sees two of them."""
    across, down = stamps[0].width + 4, stamps[0].height + 4
    in_a_row = (width - 2) // across
    page = on(ground, blank(width, 2 + down * -(-len(stamps) // in_a_row)))
    for number, stamp in enumerate(stamps):
        row, column = divmod(number, in_a_row)
        paste(page, stamp, 2 + across * column, 2 + down * row)
    return page


def lattice(template: Window, width: int, rows_of_dots: int) -> Bitmap:
    """Dots just out of each other's sight. Only they have a blank context, so that predicts ink."""
    across = 1 + max(-dx for dx, dy in template if dy == 0)
    down = 1 + reach_of(template)[1]
    tile = Bitmap(across, [1 << across - 1] + [0] * (down - 1))
    return tiled(tile, width, down * rows_of_dots)


def page_of_kind(dice: Dice, kind: str, template: Window) -> Bitmap:
    """A page on paper, with whole blank words. A `clearing` is the rare case of its context."""
    if kind == "clearing":
        page, (across, down) = lattice(template, 197, 24), reach_of(template)
        for third in range(1, 4):  # Each holds a word, and begins just before it.
            top = (down + 1) * (7 * third - 1)
            paste(page, blank(64 + 3 * across, 2 * down + 2), 65 - third - across, top)
        return page
    if kind == "expanse":
        page = blank(8209, 9)
        paste(page, dice.document(300, 3), 7909, 6)
        return page
    if kind == "ragged":
        return dice.document(67, 50, 0.15)
    if kind == "wallpaper":
        page = tiled(dice.speckles(dice.between(5, 13), dice.between(4, 9)), 133, 48)
        return page ^ dice.speckles(133, 48, 0.004)
    sizes = {"text": (197, 70), "wide": (4163, 5), "tall": (7, 2085)}
    width, height = sizes.get(kind) or (dice.between(1, 4), 700)
    tile = dice.document(min(width, 151), min(height, 151), dice.pick([0.01, 0.03, 0.08]))
    page = tiled(tile, width, height) ^ dice.speckles(width, height, 0.002)
    if kind == "text":
        paste(page, blank(134, 12), 61, 29)
    return page


def grey_of_kind(dice: Dice, kind: str, width: int, height: int) -> Graymap:
    """A grey image. `events` and `slopes` are flat or planar, but for lone pixels and steps."""
    palettes = {
        "noise": range(256),
        "extremes": [0, 0, 1, 127, 128, 254, 255, 255],
        "bright": [253, 254, 254, 254, 254, 254, 255],
        "dark": [0, 0, 0, 0, 1, 2],
    }
    if kind in palettes:
        return dice.greys(width, height, palettes[kind])
    if kind == "scan":
        return dice.scan(width, height)
    ground, blocks = dice.pick([0, 40, 200, WHITE]), dice.speckles(width // 9 + 1, height, 0.15)
    across, down = (dice.between(-9, 9) * (kind == "slopes") for _ in range(2))

    def level(x: int, y: int) -> int:
        plane = ground + across * (x % 31 - 15) + down * (y % 29 - 14)
        plane = WHITE - plane if blocks.pixel(x // 9, y // 7) else plane
        step = dice.pick([-255, -60, -1, 1, 60, 255]) if dice.chance(0.02) else 0
        return clamp(plane + step, 0, WHITE)

    return Graymap([level(x, y) for x in range(width)] for y in range(height))
