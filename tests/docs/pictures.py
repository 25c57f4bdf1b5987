"""Make every picture of the README and the walkthrough: `python -m tests.docs.pictures`."""

import io
from pathlib import Path
from unittest.mock import patch

from PIL import Image as Pillow

from reference.baselines import smoothing, thresholds
from reference.boolean import design, expression
from reference.boolean.filtering import BooleanFilter, level
from reference.conformance.suite import load_suite
from reference.context import gain_loss
from reference.context.simple import context_filter
from reference.context.statistics import COMPRESSION_TEMPLATE, code_length, count_contexts
from reference.demos import coplanar, noise, samples
from reference.fast.engine import FAST
from reference.formats.difference import difference_png
from reference.formats.hasse_svg import hasse_svg
from reference.formats.images import read_page
from reference.formats.page import Page
from reference.formats.png import write_png
from reference.image import Bitmap, Graymap, crop, to_level
from reference.window import Window, pattern_rows

FOLDER = Path(__file__).parents[2] / "docs/pictures"
GAP = 8


def montage(*rows, zoom=1):
    """Rows of images, or of PNG files, on a grey ground."""
    files = [[p if isinstance(p, bytes) else write_png(Page(p)) for p in row] for row in rows]
    panels = [[Pillow.open(io.BytesIO(file)).convert("RGB") for file in row] for row in files]
    width, height = (zoom * side for side in panels[0][0].size)
    size = len(rows[0]) * (width + GAP) + GAP, len(rows) * (height + GAP) + GAP
    sheet, file = Pillow.new("RGB", size, (205, 210, 215)), io.BytesIO()
    for y, row in enumerate(panels):
        for x, panel in enumerate(row):
            place = GAP + x * (width + GAP), GAP + y * (height + GAP)
            sheet.paste(panel.resize((width, height), Pillow.Resampling.NEAREST), place)
    sheet.save(file, "PNG", optimize=True)
    return file.getvalue()


def boolean_pictures(clean, noisy, other):
    def cleaned(shape, keep=False):
        window = Window.parse(shape)
        counts = design.count_pairs([(noisy, clean)], window)
        function = design.optimal_function(counts, window)
        function = design.keep_unseen(function, counts, window) if keep else function
        return FAST.apply(BooleanFilter(window, function), other)

    def corner(*pages):
        return [crop(page, 0, 0, 140, 106) for page in pages]

    rows = pattern_rows(noisy, Window.parse("3x3"))
    alone = Bitmap.from_pixels([b == 0b000_010_000 for b in row] for row in rows)
    photo = samples.still_life()
    bright = [
        Graymap([255 * bit for bit in row] for row in level(photo, k).pixel_rows())
        for k in (80, 160)
    ]
    return corner(other, cleaned("3x3")), {
        "pixels.png": montage([crop(clean, 3, 4, 64, 15)], zoom=10),
        "patterns.png": montage(
            [*corner(noisy), difference_png(*corner(noisy, noisy ^ alone))], zoom=3
        ),
        "levels.png": montage([photo, *bright]),
        "boolean.png": montage(corner(other, smoothing.median(other), cleaned("3x3")), zoom=2),
        "unseen.png": montage(corner(cleaned("5x5"), cleaned("5x5", keep=True)), zoom=2),
        "hasse.svg": hasse_svg(expression.parse("x1 ~x2 + ~x2 x3 + x1 x3", 3)).encode(),
    }


def coplanar_pictures(grey):
    stages = [grey, FAST.coplanar_filter(grey), FAST.coplanar_filter(grey, passes=3)]
    stages = [crop(image, 0, 8, 140, 106) for image in stages]
    binarized = [thresholds.fixed(image, coplanar.PRESCRIBED) for image in stages]
    return stages[::2], {"coplanar.png": montage(stages, binarized, zoom=2)}


def context_pictures(scan):
    def part(image):
        return crop(image, 10, 5, 70, 53)

    counts = count_contexts(scan, COMPRESSION_TEMPLATE)
    rows = zip(pattern_rows(scan, COMPRESSION_TEMPLATE), scan.pixel_rows())
    bits = Graymap(
        [to_level(255 - 50 * code_length(counts, *e)) for e in zip(*row)] for row in rows
    )
    results = [part(context_filter(scan)), part(FAST.gain_loss_filter(scan))]
    with patch.object(
        gain_loss, "is_worth_flipping", lambda gain, loss, t: gain and loss / gain < t
    ):
        as_printed = part(gain_loss.gain_loss_filter(crop(scan, 0, 0, 400, 110)))
    changes = [difference_png(part(scan), result) for result in results]
    return [part(scan), results[1]], {
        "bits.png": montage([part(scan), part(bits)], zoom=6),
        "context.png": montage([part(scan), *results], [part(scan), *changes], zoom=4),
        "criterion-9.png": montage([part(scan), as_printed], zoom=4),
    }


def pictures():
    clean = samples.clean_page("small-1")
    inputs = {
        "clean": clean,
        "noisy": noise.add_ink(clean, 0.1, seed=1),
        "other-clean": samples.clean_page("small-2"),
        "other": noise.add_ink(samples.clean_page("small-2"), 0.1, seed=2),
        "grey": coplanar.noisy_print(crop(samples.clean_page("headline"), 0, 0, 240, 160)),
        "scan": noise.scanned(crop(samples.clean_page("letter"), 50, 55, 1000, 560), seed=1),
    }
    files, pairs = {f"{name}.png": write_png(Page(image)) for name, image in inputs.items()}, []
    for pair, more in [
        boolean_pictures(clean, inputs["noisy"], inputs["other"]),
        coplanar_pictures(inputs["grey"]),
        context_pictures(inputs["scan"]),
    ]:
        pairs.append(pair)
        files |= more
    golden, given = (
        read_page(load_suite().folder / name).image
        for name in ("expected/glf/page.pbm", "inputs/page.pbm")
    )
    files["difference.png"] = montage([difference_png(golden, given)], zoom=6)
    return files | {"before-after.png": montage(*zip(*pairs), zoom=2)}


if __name__ == "__main__":
    for name, data in pictures().items():
        (FOLDER / name).write_bytes(data)
