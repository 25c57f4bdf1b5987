"""Each job beside its peer, on CCITT page 4 or on a grey 512x512 picture."""

from pathlib import Path

import numpy as np
from scipy import ndimage

from reference.baselines.thresholds import sauvola
from reference.boolean.design import optimal_function
from reference.boolean.filtering import BooleanFilter
from reference.demos import noise
from reference.fast.engine import DEFINITIONS, FAST
from reference.formats.images import read_page
from reference.window import Window
from tests.arrays import array
from tests.benchmarks.measuring import INKSPEC, process, race
from tests.coplanar_numpy import coplanar_numpy, rounded

SQUARE = Window.rectangle(3, 3)
WEIGHTS = (2 ** np.arange(8, -1, -1)).reshape(3, 3).astype(np.uint16)


def trained(engine, observed, desired, grey=False):
    function = optimal_function(engine.count_pairs([(observed, desired)], SQUARE), SQUARE)
    return BooleanFilter(SQUARE, function, grey)


def bilevel_jobs():
    clean = read_page(Path("page.pbm")).image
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


def process_jobs():
    clock = process("pbmtojbg", "-q", "page.pbm", "page.jbg")
    clock()
    for name, output, limit in [
        ("context", "out.pbm", 50),
        ("glf", "out.pbm", 200),
        ("encode", "out.jbg", 25),
    ]:
        yield (
            f"`{name}`",
            "`pbmtojbg -q`",
            limit,
            9,
            process(*INKSPEC, name, "page.pbm", output),
            clock,
        )
    ours = process(*INKSPEC, "decode", "page.jbg", "out.pbm")
    yield "`decode`", "`jbgtopbm`", 50, 9, ours, process("jbgtopbm", "page.jbg", "out.pbm")


def grey_jobs():
    clean = read_page(Path("picture.pgm")).image
    noisy = noise.impulses(clean, 0.1, seed=1)
    pixels, chosen = array(noisy), trained(FAST, noisy, clean, grey=True)
    assert (array(FAST.coplanar_filter(noisy)) == rounded(coplanar_numpy(pixels))).all()
    yield (
        "coplanar",
        "the same formula in NumPy",
        20,
        3,
        lambda: FAST.coplanar_filter(noisy),
        lambda: rounded(coplanar_numpy(pixels)),
    )
    for name, job in [
        ("grey train", lambda engine: trained(engine, noisy, clean, grey=True)),
        ("grey apply", lambda engine: engine.apply(chosen, noisy)),
    ]:
        yield (
            name,
            "the sum over 255 levels",
            0.1,
            2,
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
            yield (
                name,
                peer,
                f"{ours:.3f}",
                f"{theirs:.3f}",
                f"{ratio:.3g}",
                limit,
                "yes" if ratio <= limit else "no",
            )
