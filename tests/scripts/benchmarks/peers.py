"""Each job beside its peer. A function prepares the inputs, and returns the two things to time."""

from functools import partial

import inkspec as api
import numpy as np
from scipy import ndimage

from reference.baselines.thresholds import sauvola
from reference.boolean.design import optimal_function
from reference.boolean.filtering import LEVELS, BooleanFilter
from reference.fast.engine import FAST
from reference.tools.conformance.generators.boolean import DIAMOND
from reference.tools.conformance.live.random_inputs import Dice
from reference.window import Window
from tests.helpers.arrays import array
from tests.helpers.coplanar_numpy import coplanar_numpy, rounded
from tests.scripts.benchmarks import inputs
from tests.scripts.benchmarks.inputs import A4, FAX, FAX_SIZE, SCAN, load, picture, save, tiled
from tests.scripts.benchmarks.measuring import INKSPEC, Table, process, race, verdict
from tests.scripts.benchmarks.yardsticks import (
    c_version,
    least_coding,
    least_coplanar,
    now_and_released,
)

SQUARE = Window.rectangle(3, 3)
WEIGHTS = (2 ** np.arange(8, -1, -1)).reshape(3, 3).astype(np.uint16)
SCIPY_MEDIAN, RELEASE = "SciPy's `median_filter`", "release 0.4.0"
PBMTOJBG = "`pbmtojbg -q`"


def inkspec(command):
    return process(*INKSPEC, *command.split())


def pbmtojbg(source):
    return process("pbmtojbg", "-q", source, "page.jbg")


def trained(observed, desired, grey=False):
    function = optimal_function(FAST.count_pairs([(observed, desired)], SQUARE), SQUARE)
    return BooleanFilter(SQUARE, function, grey)


def beside_scipy(job):
    noisy, clean = inputs.noisy_fax(*FAX_SIZE), inputs.fax(*FAX_SIZE)
    observed, desired = (array(page).astype(np.uint8) for page in (noisy, clean))

    def patterns():
        return ndimage.correlate(observed, WEIGHTS, output=np.uint16, mode="constant")

    def scipy_train():
        counts = np.bincount((2 * patterns() + desired).ravel(), minlength=1024)
        return (counts[0::2] < counts[1::2]).astype(np.uint8)

    chosen, table = trained(noisy, clean), scipy_train()
    assert (array(FAST.apply(chosen, noisy)) == table[patterns()]).all()
    if job == "apply":
        return lambda: FAST.apply(chosen, noisy), lambda: table[patterns()]
    return lambda: trained(noisy, clean), scipy_train


def blended_and_plain(job):
    save("noisy.pbm", inputs.noisy_fax(*A4))
    save("clean.pbm", inputs.fax(*A4))
    train = "train noisy.pbm clean.pbm {} --window 5x5"
    training = inkspec(train.format("blended") + " --blend"), inkspec(train.format("plain"))
    if job == "train":
        return training
    for run in training:
        run()
    return [inkspec(f"apply {name} noisy.pbm {name}.pbm") for name in ("blended", "plain")]


def on_the_fax(command, suffix):
    return inkspec(f"{command} page.pbm {command}.{suffix}"), pbmtojbg("page.pbm")


def denoising():
    save("noisy.pbm", inputs.noisy_fax(*A4))
    return [inkspec(f"{command} noisy.pbm {command}.pbm") for command in ("denoise", "context")]


def decoding(source):
    pbmtojbg("page.pbm")()
    return process(*INKSPEC, "decode", source, "out.pbm"), process("jbgtopbm", source, "out.pbm")


def decoding_jbig2():
    inkspec("encode-jbig2 page.pbm page.jb2")()
    return inkspec("decode-jbig2 page.jb2 out.pbm"), process(
        "jbig2dec", "-o", "out.pbm", "page.jb2"
    )


def shrinking():
    save("scan.pbm", tiled(load(SCAN), *A4))
    return inkspec("shrink scan.pbm out.pdf"), pbmtojbg("scan.pbm")


def binarizing():
    save("a4.pgm", picture(*A4))
    command = "binarize a4.pgm a4.pbm --method sauvola"
    return inkspec(command), inkspec(f"--definitions {command}")


def two_jobs_and_one():
    save("large.pgm", picture(1024, 1024))
    return [inkspec(f"coplanar large.pgm out.pgm --jobs {jobs}") for jobs in (2, 1)]


def coplanar_beside_numpy():
    noisy = inputs.noisy_picture(512, 512)
    pixels = array(noisy)
    assert (array(FAST.coplanar_filter(noisy)) == rounded(coplanar_numpy(pixels))).all()
    return lambda: FAST.coplanar_filter(noisy), lambda: rounded(coplanar_numpy(pixels))


def grey_beside_scipy():
    noisy, clean = inputs.noisy_picture(512, 512), picture(512, 512)
    observed, desired = array(noisy), array(clean)

    def patterns(k):
        level = (observed >= k).astype(np.uint8)
        return ndimage.correlate(level, WEIGHTS, output=np.uint16, mode="nearest")

    def scipy_train():
        events = ((2 * patterns(k) + (desired >= k)).ravel() for k in LEVELS)
        counts = sum(np.bincount(each, minlength=1024) for each in events)
        return (counts[0::2] < counts[1::2]).astype(np.uint8)

    assert list(trained(noisy, clean, grey=True).function.on_set()) == list(
        *scipy_train().nonzero()
    )
    return lambda: trained(noisy, clean, grey=True), scipy_train


def median_beside_scipy(job):
    image, median = picture(*A4), api.define(window="3x3", grey=True)
    pixels = array(image).astype(np.uint8)
    ours = (
        partial(api.apply, median, image) if job == "apply" else partial(api.baseline.median, image)
    )
    theirs = partial(ndimage.median_filter, pixels, 3, mode="nearest")
    assert (array(ours()) == theirs()).all()
    return ours, theirs


def random_grey_filter(shape):
    """A random function has many terms with many gates, so it is about the slowest."""
    save("a4.pgm", picture(*A4))
    api.save(Dice("benchmark").filter(shape, grey=True), "random.filter")
    return now_and_released("apply", "random.filter", "a4.pgm")


def blurring():
    save("a4.pgm", picture(*A4))
    return now_and_released("baseline.gaussian", "a4.pgm")


def comparing():
    save("clean.pbm", inputs.fax(*A4))
    inkspec("glf clean.pbm filtered.pbm")()
    return now_and_released("compare", "filtered.pbm", "clean.pbm")


def beside_a_bare_loop(job):
    if job == "coplanar":
        image = inputs.noisy_picture(512, 512)
        return partial(FAST.coplanar_filter, image), least_coplanar(image)
    page = inputs.fax(*FAX_SIZE)
    ours = (
        partial(FAST.encode, page) if job == "encode" else partial(FAST.decode, FAST.encode(page))
    )
    return ours, least_coding(page)


def beside_the_c_version(command):
    save("large.pgm", picture(1024, 1024))
    pbmtojbg("page.pbm")()
    one_core = " --jobs 1" * command.startswith("coplanar")
    return inkspec(command + one_core), process(c_version(), *command.split())


def wide_and_narrow_sauvola():
    return [partial(sauvola, inputs.noisy_picture(512, 512), (side, side)) for side in (301, 3)]


def measured(peer, target, rounds, prepare, *arguments):
    ours, theirs = race(*prepare(*arguments), rounds)
    return (
        peer,
        f"{ours:.3f}",
        f"{theirs:.3f}",
        f"{ours / theirs:.3g}",
        *verdict(ours / theirs, target),
    )


# The job; its peer; the most that their ratio may be; the rounds; what prepares the two.
RACES = [
    ("apply 3x3", "SciPy correlate and look-up", 0.2, 9, beside_scipy, "apply"),
    ("train 3x3", "SciPy correlate and bincount", 8, 9, beside_scipy, "train"),
    ("`train --blend`, 5x5, A4", "without `--blend`", 2, 1, blended_and_plain, "train"),
    ("`apply` a blend, 5x5, A4", "the plain 5x5 filter", 1.1, 3, blended_and_plain, "apply"),
    ("`context`", PBMTOJBG, 20, 7, on_the_fax, "context", "pbm"),
    ("`denoise`, noisy A4", "`context`", 1, 2, denoising),
    ("`glf`", PBMTOJBG, 65, 5, on_the_fax, "glf", "pbm"),
    ("`guarded-glf`", PBMTOJBG, 220, 3, on_the_fax, "guarded-glf", "pbm"),
    ("`encode`", PBMTOJBG, 20, 7, on_the_fax, "encode", "jbg"),
    ("`encode-jbig2`", PBMTOJBG, 20, 5, on_the_fax, "encode-jbig2", "jb2"),
    ("`decode`", "`jbgtopbm`", 25, 5, decoding, "page.jbg"),
    ("`decode`, progressive", "`jbgtopbm`", 35, 5, decoding, FAX),
    ("`decode-jbig2`", "`jbig2dec`", 36, 5, decoding_jbig2),
    ("`shrink`, A4", PBMTOJBG, 200, 3, shrinking),
    ("`binarize` by Sauvola, A4", "`--definitions`", 0.5, 2, binarizing),
    ("`coplanar --jobs 2`, 1024x1024", "`--jobs 1`", 0.6, 2, two_jobs_and_one),
    ("coplanar", "the same formula in NumPy", 9, 5, coplanar_beside_numpy),
    ("grey train 3x3", "SciPy on each of 255 levels", 0.4, 3, grey_beside_scipy),
    ("grey apply, the 3x3 median, A4", SCIPY_MEDIAN, 0.4, 3, median_beside_scipy, "apply"),
    ("baseline median 3x3, A4", SCIPY_MEDIAN, 0.4, 3, median_beside_scipy, "baseline"),
    ("grey apply, a random 3x3 filter, A4", RELEASE, 0.2, 1, random_grey_filter, "3x3"),
    ("grey apply, a random filter of 13 pixels, A4", RELEASE, 0.5, 1, random_grey_filter, DIAMOND),
    ("baseline gaussian, A4", RELEASE, 0.1, 2, blurring),
    ("compare a page and its filtered self, A4", RELEASE, 0.1, 2, comparing),
    ("Sauvola 301x301", "Sauvola 3x3", 1.25, 15, wide_and_narrow_sauvola),
    *((job, "a bare loop", None, 5, beside_a_bare_loop, job) for job in ("encode", "decode")),
    ("coplanar, one core", "a bare loop", None, 3, beside_a_bare_loop, "coplanar"),
    *(
        (f"`{command}`", "the C version", None, 2, beside_the_c_version, command)
        for command in (
            "encode page.pbm out.jbg",
            "decode page.jbg out.pbm",
            "glf page.pbm out.pbm",
            "guarded-glf page.pbm out.pbm",
            "coplanar large.pgm out.pgm",
        )
    ),
]

TABLE = Table(
    ("job", "peer", "ours, s", "peer, s", "ratio", "target", "met"),
    {job: partial(measured, *rest) for job, *rest in RACES},
)
