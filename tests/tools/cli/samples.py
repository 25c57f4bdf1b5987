"""Small inputs for the tests of the command line and of the Python functions."""

from pathlib import Path

from reference.formats.images import read_page
from reference.image import Bitmap
from reference.tools.conformance.live.random_inputs import Dice

PAGE, SCAN = Dice("page").document(60, 40), Dice("scan").scan(20, 12)


def bold_page(seed, width=160, height=120):
    """Large ragged blocks: strokes that are thick enough to filter."""
    dice = Dice(seed)
    blocks = dice.speckles(width // 16 + 2, height // 20 + 1, 0.4)

    def ink(x, y):
        return blocks.pixel((x + (dice.chance(0.08) and x % 16 == 15)) // 16, y // 20)

    return Bitmap.from_pixels([ink(x, y) for x in range(width)] for y in range(height))


def image(name):
    return read_page(Path(name)).image


def files():
    """Every file under the current folder, with its bytes."""
    return {str(path): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def command_lines(command, words=()):
    yield words
    for name, subcommand in getattr(command, "commands", {}).items():
        yield from command_lines(subcommand, (*words, name))
