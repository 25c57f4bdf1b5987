"""Time and memory of whole commands: on an A4 page, on ten times the input, and on many pages."""

from PIL import Image

from reference.demos import noise
from reference.image import Bitmap
from tests.benchmarks.inputs import A4, SCAN, load, picture, save, tiled
from tests.benchmarks.measuring import weigh

CORE = [
    "train noisy.pbm clean.pbm f",
    "apply f noisy.pbm out.pbm",
    "context clean.pbm out.pbm",
    "glf clean.pbm out.pbm",
    "encode clean.pbm out.jbg",
    "decode out.jbg out.pbm",
    "train noisy.pgm clean.pgm g",
    "apply g noisy.pgm out.pgm",
    "coplanar clean.pgm out.pgm --jobs 2",
    "binarize clean.pgm out.pbm",
]
OTHERS = [
    "train noisy.pbm clean.pbm wide --window 5x5 --unseen keep",
    "apply wide noisy.pbm out.pbm",
    "costs noisy.pbm clean.pbm out.txt --window 5x5",
    "apply f noisy.pbm out.pbm --decomposed",
    "glf noisy.pbm out.pbm",
    "guarded-glf clean.pbm out.pbm",
    "encode-jbig2 clean.pbm out.jb2",
    "decode-jbig2 out.jb2 out.pbm",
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
    "explain guarded-glf clean.pbm --at 900,900 --html out.html",
]


def lay_out(page_size, picture_size):
    page, grey = tiled(load("page.pbm"), *page_size), picture(*picture_size)
    for name, image in [
        ("clean.pbm", page),
        ("noisy.pbm", noise.add_ink(page, 0.1, seed=1)),
        ("clean.pgm", grey),
        ("noisy.pgm", noise.impulses(grey, 0.1, seed=1)),
    ]:
        save(name, image)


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


def pages():
    yield "page", "command", "1 page, MB", "10 pages, MB", "100 pages, MB", "100 pages, s"
    scan = load(SCAN)
    on_a4 = Bitmap(A4[0], scan.rows + [0] * (A4[1] - scan.height))
    for name, page, command in [
        ("the scan", scan, "shrink book.tif out.pdf"),
        ("the scan on a blank A4 sheet", on_a4, "shrink book.tif out.pdf --lossless"),
    ]:
        frame, runs = Image.fromarray(page).convert("1"), []
        for count in (1, 10, 100):
            more = [frame] * (count - 1)
            frame.save("book.tif", save_all=True, append_images=more, compression="group4")
            runs.append(weigh(command.split()))
        yield name, f"`{command}`", *(f"{mb:.0f}" for _, mb in runs), f"{runs[-1][0]:.0f}"
