"""convert."""

from reference.tools.conformance.live.random_files import netpbm
from reference.tools.conformance.live.random_inputs import Dice, tiled
from reference.tools.conformance.live.recording import File
from tests.scripts.suite.recipes.large import pages
from tests.scripts.suite.recipes.large.pages import SEAMS, STRIP, big

SPLIT = "a number or a pixel split where a buffer is refilled"


def questions():
    yield big("convert/bilevel-page", [pages.text()], "", "10.4", SEAMS)
    yield big("convert/grey-page", [pages.scan()], "", "10.4", SEAMS)
    for name, kind, maxval, channels, size, catches in [
        ("plain-bits", 1, 1, 1, (1117, 1103), SPLIT),
        ("plain-grey", 2, 255, 1, (811, 797), SPLIT),
        ("plain-16-bits", 2, 65535, 1, (22013, 11), SPLIT),
        ("plain-colour", 3, 1000, 3, (401, 397), SPLIT),
        ("16-bits", 5, 65535, 1, pages.FOUR_MEGAPIXELS, SPLIT),
        ("maxval-100", 5, 100, 1, (1117, 1103), "a rough scale"),
        ("colour", 6, 255, 3, pages.FOUR_MEGAPIXELS, "luma in too few bits"),
        ("16-bit-colour", 6, 65535, 3, (66013, 7), STRIP),
        ("alpha", 7, 255, 4, (1117, 1103), "rounding twice"),
        ("16-bit-alpha", 7, 65535, 4, (401, 397), "products that overflow 32 bits"),
        ("grey-alpha", 7, 4095, 2, (7, 66013), STRIP),
    ]:
        dice = Dice(name)
        data = netpbm(dice, tiled(dice.greys(61, 23), *size), kind, maxval, channels)
        yield big(f"convert/{name}", [File(f"big-{name}.pnm", data)], "", "10.4", catches)
    remark = File("big-comment.pnm", b"P2\n#" + b" 12" * 25_000 + b"\n2 1 255 7 200\n")
    yield big("convert/comment", [remark], "", "10.4", "a comment longer than a line's buffer")
