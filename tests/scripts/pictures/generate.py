"""Make the pictures of the README and the walkthrough: `python -m tests.scripts.pictures.generate`.

The PNG files are inputs of the docs' examples. The SVG files are the figures.
"""

import io
from operator import or_
from pathlib import Path

from PIL import Image as Pillow

from reference import noise
from reference.baselines.morphology import combine, dilate, grid
from reference.boolean.filtering import level
from reference.fast.fixed_gaussian import gaussian
from reference.formats.page import Page
from reference.formats.png import write_png
from reference.image import Graymap, crop, to_level
from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.demos import coplanar, samples
from tests.scripts.pictures import coder_diagrams, filter_diagrams, page_figures, result_charts

FOLDER = Path(__file__).parents[3] / "docs/pictures"


def input_pages():
    clean, other = samples.clean_page("small-1"), samples.clean_page("small-2")
    headline = noise.printed(crop(samples.clean_page("headline"), 0, 0, 240, 160), 128, 255)
    return {
        "clean": clean,
        "noisy": noise.add_ink(clean, 0.1, seed=1),
        "other-clean": other,
        "other": noise.add_ink(other, 0.1, seed=2),
        "grey": noise.impulses(noise.grain(headline, 1.0, seed=1), 0.1, seed=2),
        "thin": coplanar.spoiled(noise.printed(coplanar.type_at(100, 240, 160), 0, 255)),
        "scan": noise.scanned(crop(samples.clean_page("letter"), 50, 55, 1000, 560), seed=1),
        **stained_pages(),
    }


def stained_pages():
    """A grey scan with a mottled stain and specks, and the left third of its truth."""
    truth, dice = crop(samples.clean_page("letter"), 50, 55, 720, 260), Dice("stain")
    size = truth.width, truth.height
    specks = dilate(dice.speckles(*size, 0.0008), grid(3, 3))
    inked = gaussian(noise.printed(combine(or_, [truth, specks]), 50, 230), 1.2)
    mottle = gaussian(dice.greys(*size), 2)

    def shade(x, y):
        is_stained = abs(y - 110 - x // 12) < 60
        light = 0.78 + (mottle.pixel(x, y) - 128) / 170 if is_stained else 1
        return to_level(inked.pixel(x, y) * min(light, 1)) // 4 * 4

    scan = Graymap([shade(x, y) for x in range(size[0])] for y in range(size[1]))
    return {"stained": scan, "corrected": crop(truth, 0, 0, 240, truth.height)}


def colour_input():
    """A grey picture and two of its levels, on a tinted ground."""
    photo, file = samples.still_life(), io.BytesIO()
    levels = (
        [bytes(255 * bit for bit in row) for row in level(photo, k).pixel_rows()] for k in (80, 160)
    )
    sheet = Pillow.new("RGB", (800, 272), (205, 210, 215))
    for index, rows in enumerate([photo.rows, *levels]):
        sheet.paste(Pillow.frombytes("L", (256, 256), b"".join(rows)), (8 + 264 * index, 8))
    sheet.save(file, "PNG", optimize=True)
    return file.getvalue()


def pictures():
    inputs = input_pages()
    figures = page_figures.figures(inputs) | filter_diagrams.figures() | coder_diagrams.figures()
    figures |= result_charts.figures()
    return {
        "levels.png": colour_input(),
        **{f"{name}.png": write_png(Page(image)) for name, image in inputs.items()},
        **{f"{name}.svg": data for name, data in figures.items()},
    }


if __name__ == "__main__":
    for name, data in pictures().items():
        (FOLDER / name).write_bytes(data)
