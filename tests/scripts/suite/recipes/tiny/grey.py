"""coplanar and binarize."""

from reference.image import Graymap
from reference.tools.conformance.live.random_inputs import Dice, paste, tiled
from reference.tools.conformance.live.recording import File
from tests.scripts.suite.recipes.large.grey import HALO
from tests.scripts.suite.recipes.large.pages import FLAT, SEAMS, flat
from tests.scripts.suite.recipes.tiny import pages
from tests.scripts.suite.recipes.tiny.boolean import faint
from tests.scripts.suite.recipes.tiny.pages import RIBBONS, tiny


@pages.named
def bright():
    """Its squares sum to over 2^32 within one window, and its columns to over 2^16."""
    dice = Dice("tiny bright")
    image = tiled(dice.greys(37, 31, [*range(130, 256), *[*range(246, 256)] * 60]), 317, 311)
    paste(image, flat(255, 64, 64), 64, 64)
    return image


def shaded(shape):
    """Grain on a shade that changes along the ribbon, so that each line of a window counts."""
    grain = Dice(f"shaded {shape}").greys(11, 173, range(12))
    lines = [[v + abs(y - 86) // 2 + 90 for v in row] for y, row in enumerate(grain.rows)]
    tile = Graymap(lines if shape == "tall" else zip(*lines))
    return File(f"tiny-shaded-{shape}", tiled(tile, *RIBBONS[shape]))


def questions():
    for shape in RIBBONS:
        ribbon = [pages.grey_ribbon(shape)]
        yield tiny(f"coplanar/{shape}", ribbon, "", "5.4", SEAMS)
        yield tiny(f"coplanar/{shape}-5x5", ribbon, "--window 5x5 --iterations 2", "5.1", HALO)
        for window in "5x5", "75x75", "151x151":
            options = f"--method niblack --window {window}"
            yield tiny(f"binarize/{shape}-{window}", [shaded(shape)], options, "6.5", SEAMS)
    yield tiny("coplanar/faint", [faint()], "", "5.4", FLAT)
    yield tiny("binarize/faint", [faint()], "--method niblack --window 9x9", "6.5", FLAT)
    sums = "window sums in 16 or 32 bits, or an integral image in too few bits"
    for method, window in ("niblack", "301x301"), ("sauvola", "75x75"):
        options = f"--method {method} --window {window}"
        yield tiny(f"binarize/bright-{method}", [bright()], options, "6.5", sums)
    for method, clause in ("otsu", "6.3"), ("entropy", "6.4"):
        catches = "a histogram or a score in too few bits"
        yield tiny(f"binarize/bright-{method}", [bright()], f"--method {method}", clause, catches)
