"""convert: reading Netpbm."""

from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.conformance.live.recording import File
from tests.scripts.suite.recipes.common import ask, refuse

PAM = b"P7\nWIDTH 3\nHEIGHT 1\nDEPTH 2\nMAXVAL 4\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\n"
RGBA = b"P7\nWIDTH 16\nHEIGHT 16\nDEPTH 4\nMAXVAL %d\nTUPLTYPE RGB_ALPHA\nENDHDR\n"


def near_halves(maxval, channels):
    """Colours whose level is within 0.0015 of a half, where any rounded weight shows."""
    dice, pixels = Dice(f"near-halves-{maxval}-{channels}"), []
    while len(pixels) < 256:
        r, g, b, a = (dice.between(0, maxval) for _ in range(4))
        a, unit = a if channels == 4 else maxval, 1000 * maxval**2
        level = 255 * (a * (299 * r + 587 * g + 114 * b) + 1000 * maxval * (maxval - a))
        distance = abs(level % unit - unit // 2) / unit
        if distance < 0.0015 and not 0 < distance < 1e-6:
            pixels.append((r, g, b, a)[:channels])
    header = b"P6\n16 16\n%d\n" % maxval if channels == 3 else RGBA % maxval
    return header + b"".join(s.to_bytes(1 + (maxval > 255)) for pixel in pixels for s in pixel)


def questions():
    for name, data, catches in [
        ("plain-bits", b"P1\n3 2\n101\n011\n", "bits read as whole numbers"),
        ("row-padding", b"P4\n3 2\n\xbf\x7f", "the bits that fill a row read as pixels"),
        ("comments", b"P2#a\n2#b\n1 #c\n255\n7 200\n", "a comment straight after a number"),
        ("white-space-raster", b"P5\n3 1\n255\n\n #", "skipping white space before the raster"),
        ("maxval-2", b"P2\n3 1\n2\n0 1 2\n", "truncating, not rounding half up"),
        ("16-bits", b"P5\n3 1\n65535\n\x00\xff\x80\x00\xff\x00", "the low byte first, or clipping"),
        ("colour", b"P3\n3 1\n9\n9 0 0 0 9 0 0 0 9\n", "other weights for luma"),
        ("colour-near-halves", near_halves(255, 3), "luma in fixed point"),
        ("16-bit-colour-near-halves", near_halves(65535, 3), "samples cut to 8 bits first"),
        ("alpha-near-halves", near_halves(255, 4), "a division by 255 that is only nearly right"),
        ("alpha", PAM + b"\0\0\0\2\2\4", "transparency over black"),
    ]:
        yield ask(f"convert/{name}", [File(f"{name}.pnm", data)], "", "10.4", catches)
    for name, data, catches in [
        ("short-raster", b"P4\n8 3\n\1\2", "rows made up"),
        ("stray-data", b"P4\n8 1\n\1\2", "data ignored"),
        ("over-maxval", b"P2\n1 1\n15\n16\n", "a sample that wraps"),
        ("maxval-0", b"P2\n1 1\n0\n0\n", "dividing by zero"),
        ("huge", b"P4\n65536 65536\n", "a size that overflows 32 bits"),
    ]:
        yield refuse(f"convert/refuse-{name}", [File(f"bad-{name}.pnm", data)], "", "10.4", catches)
