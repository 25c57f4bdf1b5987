"""Each job beside its peer, on CCITT page 4 or on a grey 512x512 picture."""

import numpy as np
from scipy import ndimage

from reference.baselines.thresholds import sauvola
from reference.boolean.design import optimal_function
from reference.boolean.filtering import BooleanFilter
from reference.demos import noise
from reference.fast.engine import DEFINITIONS, FAST
from reference.image import crop
from reference.window import Window
from tests.arrays import array
from tests.benchmarks.inputs import A4, FAX, SCAN, load, picture, save, tiled
from tests.benchmarks.measuring import INKSPEC, process, race
from tests.coplanar_numpy import coplanar_numpy, rounded

SQUARE = Window.rectangle(3, 3)
WEIGHTS = (2 ** np.arange(8, -1, -1)).reshape(3, 3).astype(np.uint16)


def trained(engine, observed, desired, grey=False):
    function = optimal_function(engine.count_pairs([(observed, desired)], SQUARE), SQUARE)
    return BooleanFilter(SQUARE, function, grey)


def bilevel_jobs():
    clean = load("page.pbm")
    noisy = noise.add_ink(clean, 0.1, seed=1)
    observed, desired = (array(page).astype(np.uint8) for page in (noisy, clean))

    def patterns():
        return ndimage.correlate(observed, WEIGHTS, output=np.uint16, mode="constant")

    def scipy_train():
        counts = np.bincount((2 * patterns() + desired).ravel(), minlength=1024)
        return (counts[0::2] < counts[1::2]).astype(np.uint8)

    chosen, table = trained(FAST, noisy, clean), scipy_train()
    assert (array(FAST.apply(chosen, noisy)) == table[patterns()]).all()
    peer = "SciPy correlate and "
    yield (
        "apply 3x3",
        f"{peer}look-up",
        0.5,
        9,
        lambda: FAST.apply(chosen, noisy),
        lambda: table[patterns()],
    )
    yield "train 3x3", f"{peer}bincount", 8, 9, lambda: trained(FAST, noisy, clean), scipy_train


def inkspec(*arguments):
    return process(*INKSPEC, *arguments)


def process_jobs():
    clock = process("pbmtojbg", "-q", "page.pbm", "page.jbg")
    for name, output, limit, rounds in [
        ("context", "out.pbm", 30, 7),
        ("glf", "out.pbm", 90, 5),
        ("guarded-glf", "out.pbm", 400, 3),
        ("encode", "out.jbg", 20, 7),
        ("encode-jbig2", "page.jb2", None, 5),
    ]:
        ours = inkspec(name, "page.pbm", output)
        yield f"`{name}`", "`pbmtojbg -q`", limit, rounds, ours, clock
    for name, source, limit in ("`decode`", "page.jbg", 30), ("`decode`, progressive", FAX, None):
        peer = process("jbgtopbm", source, "out.pbm")
        yield name, "`jbgtopbm`", limit, 5, inkspec("decode", source, "out.pbm"), peer
    peer = process("jbig2dec", "-o", "out.pbm", "page.jb2")
    yield (
        "`decode-jbig2`",
        "`jbig2dec`",
        None,
        5,
        inkspec("decode-jbig2", "page.jb2", "out.pbm"),
        peer,
    )
    save("scan.pbm", tiled(load(SCAN), *A4))
    peer = process("pbmtojbg", "-q", "scan.pbm", "out.jbg")
    yield "`shrink`, A4", "`pbmtojbg -q`", None, 1, inkspec("shrink", "scan.pbm", "out.pdf"), peer
    save("large.pgm", picture(1024, 1024))
    two, one = (inkspec("coplanar", "large.pgm", "out.pgm", "--jobs", jobs) for jobs in "21")
    yield "`coplanar --jobs 2`, 1024x1024", "`--jobs 1`", 0.6, 2, two, one


def grey_jobs():
    clean = picture(512, 512)
    noisy = noise.impulses(clean, 0.1, seed=1)
    pixels, chosen = array(noisy), trained(FAST, noisy, clean, grey=True)
    assert (array(FAST.coplanar_filter(noisy)) == rounded(coplanar_numpy(pixels))).all()
    yield (
        "coplanar",
        "the same formula in NumPy",
        9,
        5,
        lambda: FAST.coplanar_filter(noisy),
        lambda: rounded(coplanar_numpy(pixels)),
    )
    pair = [crop(image, 0, 0, 512, 128) for image in (noisy, clean)]
    for name, job in [
        ("grey train, 512x128", lambda engine: trained(engine, *pair, grey=True)),
        ("grey apply, 512x128", lambda engine: engine.apply(chosen, pair[0])),
    ]:
        yield (
            name,
            "the sum over 255 levels",
            0.1,
            1,
            lambda job=job: job(FAST),
            lambda job=job: job(DEFINITIONS),
        )
    yield (
        "Sauvola 301x301",
        "Sauvola 3x3",
        1.25,
        15,
        lambda: sauvola(noisy, (301, 301)),
        lambda: sauvola(noisy, (3, 3)),
    )


def rows():
    yield "job", "peer", "ours, s", "peer, s", "ratio", "target", "met"
    for jobs in bilevel_jobs, process_jobs, grey_jobs:
        for name, peer, limit, rounds, *pair in jobs():
            ours, theirs = race(*pair, rounds)
            ratio = ours / theirs
            verdict = (limit, "yes" if ratio <= limit else "no") if limit else ("none", "")
            yield name, peer, f"{ours:.3f}", f"{theirs:.3f}", f"{ratio:.3g}", *verdict
