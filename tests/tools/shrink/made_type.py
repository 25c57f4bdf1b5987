"""Made grey scans of type in any size, with the text that they show. It is rich in digits."""

from io import BytesIO

import numpy as np
from PIL import Image, ImageDraw, ImageFont
from scipy.ndimage import gaussian_filter

_WORDS = "Account balance fees assessed Invoice charges Second ledger goods received Office"
_FINER = 4


def made_type(font_name, points, dpi, seed, lines=8):
    """A grey Pillow image, and its text. The seed picks the words, ink, blur, grain and JPEG.

    Without a font's name, the type is Pillow's own.
    """
    rng = np.random.default_rng([seed, points, dpi])
    text = "\n".join(_line(rng) for _ in range(lines))
    em = _FINER * points * dpi / 72
    font = ImageFont.truetype(font_name, em) if font_name else ImageFont.load_default(em)
    width = max(map(font.getlength, text.splitlines())) + 4 * em
    size = [_FINER * round(side / _FINER) for side in (width, (1.3 * lines + 4) * em)]
    sheet = Image.new("L", size, int(rng.integers(225, 250)))
    ink = int(rng.integers(15, 60))
    for number, line in enumerate(text.splitlines()):
        ImageDraw.Draw(sheet).text((2 * em, (2 + 1.3 * number) * em), line, ink, font)
    levels = gaussian_filter(np.array(sheet.reduce(_FINER), float), rng.uniform(0.3, 0.9))
    levels += rng.normal(0, rng.uniform(1, 5), levels.shape)
    scan = Image.fromarray(levels.round().clip(0, 255).astype(np.uint8))
    scan.save(file := BytesIO(), "JPEG", quality=int(rng.choice([95, 85, 70])))
    return Image.open(file), text


def _line(rng):
    first, second, third = rng.choice(_WORDS.split(), 3)
    a, b, c, d = rng.integers(1000, 10000, 4)
    return f"{first} {a} {b} {c} {second} {d / 100:.2f} {third}"
