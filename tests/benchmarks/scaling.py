"""Time and memory of whole commands: on an A4 page, and on an input ten times as large."""

from pathlib import Path

from reference.demos import noise
from reference.formats.images import read_page, write_page
from reference.formats.page import Page
from reference.image import same_kind
from tests.benchmarks.measuring import weigh

A4 = 2480, 3508
CORE = [
    "train noisy.pbm clean.pbm f",
    "apply f noisy.pbm out.pbm",
    "context clean.pbm out.pbm",
    "glf clean.pbm out.pbm",
    "encode clean.pbm out.jbg",
    "decode out.jbg out.pbm",
    "train noisy.pgm clean.pgm g",
    "apply g noisy.pgm out.pgm",
    "coplanar clean.pgm out.pgm",
    "binarize clean.pgm out.pbm",
]
OTHERS = [
    "train noisy.pbm clean.pbm wide --window 5x5 --unseen keep",
    "apply wide noisy.pbm out.pbm",
    "costs noisy.pbm clean.pbm out.txt --window 5x5",
    "apply f noisy.pbm out.pbm --decomposed",
    "glf noisy.pbm out.pbm",
    "counts noisy.pbm out.txt",
    "binarize clean.pgm out.pbm --method entropy",
    "code clean.pbm clean.pbm out.bin",
    "uncode clean.pbm out.bin out.pbm",
    "convert clean.pgm out.tif",
    "convert out.tif out.png",
    "compare noisy.pbm clean.pbm",
    "baseline gaussian clean.pgm out.pgm",
    "baseline median clean.pgm out.pgm",
    "baseline periodic clean.pbm out.pbm",
    "explain glf clean.pbm --at 900,900",
    "demo --scan clean.pgm",
]


def tiled(image, width, height):
    rows = image.pixel_rows()
    return same_kind(
        image, ((rows[y % len(rows)] * -(-width // image.width))[:width] for y in range(height))
    )


def lay_out(page_size, picture_size):
    page = tiled(read_page(Path("page.pbm")).image, *page_size)
    picture = tiled(read_page(Path("picture.pgm")).image, *picture_size)
    for name, image in [
        ("clean.pbm", page),
        ("noisy.pbm", noise.add_ink(page, 0.1, seed=1)),
        ("clean.pgm", picture),
        ("noisy.pgm", noise.impulses(picture, 0.1, seed=1)),
    ]:
        write_page(Path(name), Page(image))


def growth():
    yield "command", "once, s", "ten times, s", "ratio", "once, MB", "ten times, MB", "ratio"
    runs = []
    for times in (1, 10):
        lay_out((1728, 2376 * times), (512, 512 * times))
        runs.append([weigh(command.split()) for command in CORE])
    for command, (t1, m1), (t10, m10) in zip(CORE, *runs):
        yield (
            f"`{command}`",
            f"{t1:.2f}",
            f"{t10:.1f}",
            f"{t10 / t1:.1f}",
            f"{m1:.0f}",
            f"{m10:.0f}",
            f"{m10 / m1:.1f}",
        )


def a4_page():
    yield "command", "seconds", "MB", "under 300 MB"
    lay_out(A4, A4)
    for command in CORE + OTHERS:
        elapsed, megabytes = weigh(command.split())
        yield (
            f"`{command}`",
            f"{elapsed:.1f}",
            f"{megabytes:.0f}",
            "yes" if megabytes < 300 else "no",
        )
