"""Pages of text on which no gain-loss decision is a near tie.

A page has thousands of close decisions, so no seed keeps the margin by luck. But its words stand
apart, so two can trade places without changing a count, or any decision above them. The search
moves the word with the first near tie to the end, again and again. It takes some minutes:

    python -m tests.scripts.suite.recipes.large.word_pages
"""

from functools import cache, partial
from itertools import count, product
from typing import NamedTuple

from reference.context.gain_loss import is_worth_flipping
from reference.image import Bitmap
from reference.tools.conformance.live.random_inputs import Dice, paste, tiled
from reference.tools.conformance.near_ties import GAIN_LOSS_MARGIN, gain_loss_pass
from reference.tools.operations.context import Glf, GuardedGlf
from tests.scripts.suite.recipes.large import pages

WIDTH, HEIGHT, GAP = 37, 23, 5
SPARES = 50


class Layout(NamedTuple):
    """The page without its words, and their top left corners from the top down."""

    ground: Bitmap
    places: list[tuple[int, int]]


@cache
def slanting():
    """A full page, nearly blank. Four bands of words cross every row and every column.

    Ruled blocks and a black one take the commonest contexts of text past 2^16.
    """
    dice, page, places = Dice("slanting"), pages.solid(0, *pages.A4), []
    room = page.width - WIDTH - 2 * GAP
    for number, top in enumerate(range(GAP, page.height - 2 * (HEIGHT + GAP), 7)):
        places.append((GAP + (top * room // page.height + number % 4 * room // 4) % room, top))
    paste(page, pages.solid(1, 768, 512), 1024, 2048)
    paste(page, tiled(Bitmap(1, [1] * 4 + [0] * 4), 1100, 600), 3001, 701)
    paste(page, tiled(Bitmap(10, [0b11111]), 1100, 750), 2203, 4801)
    for _ in range(1500):
        page.flip(dice.between(0, page.width - 1), dice.between(0, page.height - 1))
    for left, top in places:
        around = pages.solid(0, WIDTH + 2 * GAP, HEIGHT + 2 * GAP)
        paste(page, around, left - GAP, top - GAP)
    paste(page, dice.glyphs(199, HEIGHT, 0.16, 0.4), page.width - 199, page.height - HEIGHT)
    return Layout(page, places)


@cache
def crowded():
    """Words side by side, on over a megapixel."""
    page = pages.solid(0, 1031, 1063)
    columns = range(GAP, page.width - WIDTH - GAP, WIDTH + GAP)
    rows = range(GAP, page.height - 2 * (HEIGHT + GAP), HEIGHT + GAP)
    places = [(left, top + left % (HEIGHT + GAP)) for top, left in product(rows, columns)]
    return Layout(page, sorted(places, key=lambda place: place[::-1]))


@cache
def vocabulary():
    dice = Dice("vocabulary")
    return [dice.glyphs(WIDTH, HEIGHT, dice.pick([0.1, 0.16, 0.22]), 0.4) for _ in range(211)]


def typeset(layout, seed, *moves):
    """The last places hold one spare word. The word at each of `moves` trades with one of them."""
    dice, page = Dice(f"typeset {seed}"), layout.ground.copy()
    words = [dice.pick(vocabulary()) for _ in layout.places[SPARES:]]
    words += words[:1] * SPARES
    for number, place in enumerate(moves, start=1):
        words[place], words[-number] = words[-number], words[place]
    for word, place in zip(words, layout.places):
        paste(page, word, *place)
    return page


class NearTieError(Exception):
    pass


def search(layout, operation):
    def decide(x, y, gain, loss):
        if abs(operation.threshold * gain - loss) < GAIN_LOSS_MARGIN:
            raise NearTieError(x, y)
        return is_worth_flipping(gain, loss, operation.threshold)

    def distance(x, y, number):
        left, top = layout.places[number]
        return max(abs(left + WIDTH / 2 - x) / WIDTH, abs(top + HEIGHT / 2 - y) / HEIGHT)

    movable = range(len(layout.places) - SPARES)
    for seed in count():
        moves = []
        while len(set(moves) & set(movable)) == len(moves) < SPARES:  # Else a spare word ties.
            page = typeset(layout, seed, *moves)
            try:
                gain_loss_pass(operation, page, page, decide)
                return seed, *moves
            except NearTieError as tie:
                moves.append(min(range(len(layout.places)), key=partial(distance, *tie.args)))


if __name__ == "__main__":
    for layout, operation in product((crowded, slanting), (Glf(), GuardedGlf())):
        print(operation.name, layout.__name__, *search(layout(), operation), flush=True)
