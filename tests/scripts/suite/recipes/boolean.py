"""apply, train, costs and decompose."""

from reference.boolean import expression, stack
from reference.boolean.filtering import BooleanFilter, centre_pixel, level, level_pattern_at
from reference.boolean.function import BooleanFunction
from reference.formats.filter_file import write_filter
from reference.image import Bitmap, Graymap, as_graymap
from reference.internal.sliding import pattern_rows
from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.conformance.live.recording import File
from reference.window import Window
from tests.scripts.suite.recipes.common import (
    AWKWARD_BITMAPS,
    AWKWARD_GRAYMAPS,
    FRAME,
    LARGE,
    PAGE,
    SCAN,
    ask,
    document,
    drawn,
    greys,
    refuse,
    scan,
    speckles,
    sweep,
)

DIAMOND = "..x../.xxx./xxxxx/.xxx./..x.."
LOPSIDED = "x..../...xx/.xx../...../..x.x"
NOISE = speckles("noise", 64, 64)
SMALL_SCAN = scan("small-scan", 9, 7)
GREY_NOISE = greys("grey-noise", 9, 7)


def formula(name, text, shape="3x3", grey=False):
    window = Window.parse(shape)
    return File(name, BooleanFilter(window, expression.parse(text, len(window)), grey))


def random_filter(name, shape, grey=False, on=0.5):
    return File(name, Dice(name).filter(shape, grey, on))


RANDOM, GREY_RANDOM = random_filter("random", "3x3"), random_filter("grey-random", "3x3", True)
PAPER = formula("paper", "x1 ~x2 + ~x2 x3 + x1 x3", "3x1")
MEDIAN = File("median", BooleanFilter(Window.parse("3x3"), stack.median(9)))
GREY_MEDIAN = File("grey-median", BooleanFilter(Window.parse("3x3"), stack.median(9), True))


def wide_filter():
    """25 pixels: the centre, but for every third pattern of the page."""
    window = Window.parse("5x5")
    seen = sorted({pattern for row in pattern_rows(PAGE.content, window) for pattern in row})
    function = centre_pixel(window) ^ BooleanFunction.from_on_set(25, seen[::3])
    return File("five-by-five", BooleanFilter(window, function))


def nearly_stack_filters():
    """Positive in all variables but one; and the median but for one pattern that occurs."""
    for shape, n, negated in [*(("3x3", 9, i) for i in range(1, 10)), (DIAMOND, 13, 1)]:
        a, b, c = (1 + (negated + step) % n for step in (1, 3, 5))
        text = f"~x{negated} x{a} + x{b} x{c}"
        yield formula(f"grey-negated-x{negated}-of-{n}", text, shape, grey=True)
    window = Window.parse("3x3")
    for name, k in [("low", 200), ("high", 60)]:
        odd = BooleanFunction.from_on_set(
            9, [level_pattern_at(level(GREY_NOISE.content, k), window, 4, 3)]
        )
        yield File(
            f"grey-median-but-one-{name}", BooleanFilter(window, stack.median(9) ^ odd, True)
        )


def filtering():
    for name, chosen, image, clause, catches in [
        ("x1-alone", formula("x1", "x1"), FRAME, "1.6", "a mirrored window, or x1 as the low bit"),
        ("x2-alone", formula("x2", "x2"), FRAME, "1.5", "a window listed by columns"),
        ("left-pixel", formula("x4", "x4"), FRAME, "2.2", "filtering in place"),
        ("always-on", formula("one", "1"), FRAME, "2.2", "skipping blank windows"),
        ("always-off", formula("zero", "0"), FRAME, "10.2", "an empty list of exceptions"),
        ("median", MEDIAN, PAGE, "10.2", "ignoring `default centre`"),
        ("every-pattern", RANDOM, NOISE, "2.2", "one wrong entry of the table"),
        ("paper-3x1", PAPER, PAGE, "1.5", "assuming a square window"),
        ("column-1x5", random_filter("column", "1x5"), PAGE, "1.5", "swapping dx and dy"),
        ("lopsided", random_filter("lopsided", LOPSIDED), PAGE, "1.5", "assuming a rectangle"),
        ("no-centre", random_filter("ring", "x.x"), FRAME, "1.5", "assuming a centre pixel"),
        (
            "far-reach",
            formula("far", "x1 ~x2", "x" + "." * 79 + "x"),
            PAGE,
            "1.5",
            "a shift past a word",
        ),
        ("25-pixels", wide_filter(), PAGE, "2.1", "patterns kept in 16 bits"),
        (
            "bilevel-pgm",
            RANDOM,
            File("frame", as_graymap(FRAME.content)),
            "1.4",
            "judging by depth",
        ),
        ("grey-median", GREY_MEDIAN, SCAN, "2.3", "a black or white border on grey"),
        (
            "grey-x1-alone",
            formula("grey-x1", "x1", grey=True),
            SMALL_SCAN,
            "2.3",
            "> for >= at a level",
        ),
        (
            "grey-always-on",
            formula("grey-one", "1", grey=True),
            SMALL_SCAN,
            "2.3",
            "254 or 256 levels",
        ),
        ("grey-not-positive", GREY_RANDOM, SCAN, "2.3", "a binary search over the levels"),
        ("grey-ties", GREY_RANDOM, greys("three-greys", 9, 7, [9, 10, 99]), "2.3", "equal values"),
        (
            "grey-13-pixels",
            random_filter("diamond", DIAMOND, True, 0.1),
            GREY_NOISE,
            "2.1",
            "9 at most",
        ),
        ("grey-on-bilevel", GREY_RANDOM, FRAME, "2.3", "ink as 1 under a grey filter"),
    ]:
        yield ask(f"apply/{name}", [chosen, image], "", clause, catches)
    yield from sweep("apply", AWKWARD_BITMAPS, "", "2.2", [RANDOM])
    yield from sweep("apply", AWKWARD_GRAYMAPS, "", "2.3", [GREY_RANDOM])
    for name, inputs in [("bilevel", [RANDOM, PAGE]), ("grey", [GREY_RANDOM, SMALL_SCAN])]:
        yield ask(f"apply/decomposed-{name}", inputs, "--decomposed", "4.4", "a wrong sign")
    for chosen in nearly_stack_filters():
        catches = "a fast path for stack or rank filters, chosen on part of the table"
        yield ask(f"apply/{chosen.name}", [chosen, GREY_NOISE], "", "2.3", catches)
    yield refuse("apply/refuse-grey", [RANDOM, SCAN], "", "2.2", "thresholding grey silently")


def filter_files():
    text = "inkspec-filter 1\nimages bilevel\nwindow 3\n-1 0 0 0 1 0\n"
    text += "default centre\nexcept 2\n010\n100\n"
    loose = text.replace("010\n100", "100\t010# any order").replace("\n", " # note\r\n")
    for name, variant, catches in [
        ("comments", loose, "a reader that depends on lines, or on the order of the patterns"),
        (
            "centre-missing",
            text.replace("0 0 1 0", "1 0 2 0"),
            "the middle bit taken for the centre",
        ),
    ]:
        yield ask(
            f"apply/{name}", [File(f"{name}.filter", variant.encode()), FRAME], "", "10.2", catches
        )
    square = write_filter(wide_filter().content).partition("except")[0] + "except 0\n"
    for name, variant, catches in [
        ("version-2", text.replace("filter 1", "filter 2"), "ignoring the version"),
        ("cut-short", text[:-4], "accepting fewer patterns than announced"),
        ("extra-pattern", text + "111\n", "ignoring what follows the patterns"),
        ("short-pattern", text.replace("010", "10"), "reading a pattern as any number"),
        ("repeated-pattern", text.replace("100", "010"), "a repeat that cancels or is ignored"),
        ("unordered-window", text.replace("-1 0 0 0", "0 0 -1 0"), "sorting the offsets silently"),
        ("large-grey-filter", square.replace("bilevel", "grey"), "no limit on a grey window"),
    ]:
        inputs = [File(f"{name}.filter", variant.encode()), FRAME]
        yield refuse(f"apply/refuse-{name}", inputs, "", "10.2", catches)


def noisy(clean, share=0.1):
    page = clean.content
    return File(
        f"{clean.name}-noisy", page ^ Dice(clean.name).speckles(page.width, page.height, share)
    )


def several(make, *sizes):
    """Random training pairs of these sizes."""
    return [
        make(f"{make.__name__}-{width}x{height}-{role}-{number}", width, height)
        for number, (width, height) in enumerate(sizes, start=1)
        for role in ("observed", "desired")
    ]


def design():
    clean = document("clean", 48, 32, 0)
    pair, grey = [noisy(clean), clean], [SMALL_SCAN, scan("small-truth", 9, 7)]
    tie = [drawn("tie-observed", ".#..##.#"), drawn("tie-desired", "....####")]
    wide = [noisy(document("width-65-clean", 65, 4, 0), 0.3), document("width-65-clean", 65, 4, 0)]
    moved = File("eleven-specks-and-a-bar", Bitmap(257, [2**100 - 1, *LARGE.content.rows[1:]]))
    dot = drawn("one-black-pixel", "#")
    joined = "pairs joined into one image, so that windows cross the seam"
    for name, inputs, options, clause, catches in [
        ("noise", pair, "", "3.2", "observed and desired swapped"),
        ("tie", tie, "--window 3x1", "3.3", "a tie or an unseen pattern that is on"),
        ("two-pairs", [*pair, *wide], "", "3.1", "using only one of the pairs"),
        ("same-size", several(speckles, (7, 3), (7, 3), (7, 3)), "", "3.1", joined),
        ("same-width", several(speckles, (9, 2), (9, 5)), "--window 3x5", "3.1", joined),
        ("same-height", several(speckles, (2, 9), (5, 9)), "--window 5x3", "3.1", joined),
        ("grey-same-size", several(greys, (5, 3), (5, 3), (5, 3)), "", "3.1", joined),
        ("grey-same-width", several(greys, (6, 2), (6, 3)), "", "3.1", joined),
        ("grey-same-height", several(greys, (2, 6), (3, 6)), "", "3.1", joined),
        ("border", [FRAME, FRAME], "", "3.2", "leaving out the border pixels"),
        ("one-pixel", [dot, dot], "--window 1x1", "3.2", "a window of one pixel"),
        ("width-65", wide, "--window 5x1", "3.2", "counting the bits that fill a row's last word"),
        ("lopsided", pair, f"--window {LOPSIDED}", "1.5", "a mirrored or transposed window"),
        ("25-pixels", pair, "--window 5x5", "3.1", "patterns kept in 16 bits"),
        ("large-counts", [LARGE, moved], "", "3.2", "16-bit counters"),
        ("grey", grey, "", "3.2", "the desired image cut at another level"),
        (
            "grey-large-counts",
            [SCAN, scan("truth", 24, 16)],
            "--window 1x1",
            "3.2",
            "sums over levels",
        ),
        (
            "grey-extremes",
            [AWKWARD_GRAYMAPS[4][0], greys("extremes-2", 9, 6, [0, 1, 255])],
            "",
            "3.2",
            "level 0 counted, or level 255 not",
        ),
        (
            "grey-13-pixels",
            [GREY_NOISE, SMALL_SCAN],
            f"--window {DIAMOND}",
            "3.1",
            "9 pixels at most",
        ),
        ("mixed-kinds", [FRAME, FRAME, FRAME, SMALL_SCAN], "", "3.1", "judging by the first image"),
    ]:
        yield ask(f"costs/{name}", inputs, options, clause, catches)
        yield ask(f"train/{name}", inputs, options, clause, catches)
    contrary = [NOISE, speckles("more-noise", 64, 64)]
    erratum = [File("200", Graymap([[200]])), File("55", Graymap([[55]]))]
    for name, inputs, options, clause, catches in [
        ("grey-bound", erratum, "--window 3x1", "12.2", "minimising the true error, not the costs"),
        ("keep", tie, "--window 3x1 --unseen keep", "3.4", "keeping a tie that was seen"),
        ("keep-25-pixels", pair, "--window 5x5 --unseen keep", "3.4", "unseen patterns left off"),
        (
            "keep-lopsided",
            [FRAME, FRAME],
            f"--window {LOPSIDED} --unseen keep",
            "3.4",
            "the middle bit kept",
        ),
        ("stack", pair, "--stack", "3.5", "the stacking set of the optimal filter"),
        ("stack-tie", tie, "--window 3x1 --stack", "3.5", "the largest of the best on-sets"),
        (
            "stack-random-costs",
            contrary,
            "--stack",
            "3.5",
            "a greedy search, or a flow never undone",
        ),
        ("stack-grey", grey, "--stack", "3.5", "edges of the Hasse diagram that point down"),
        (
            "stack-13-pixels",
            pair,
            f"--window {DIAMOND} --stack",
            "3.5",
            "a solver that does not scale",
        ),
        ("reduced", contrary, "--reduced", "3.6", "dropping only patterns with one odd pixel"),
        (
            "reduced-keep",
            [FRAME, FRAME],
            "--reduced --unseen keep",
            "3.6",
            "reducing before keeping",
        ),
    ]:
        yield ask(f"train/{name}", inputs, options, clause, catches)
    for name, inputs, options, clause, catches in [
        ("sizes", [PAGE, FRAME], "", "3.1", "training on the overlap"),
        ("even-window", pair, "--window 4x3", "1.5", "guessing a centre"),
        ("27-pixels", pair, "--window 9x3", "2.1", "no limit on the window"),
        ("grey-15-pixels", grey, "--window 5x3", "2.1", "no limit on a grey window"),
        ("stack-15-pixels", pair, "--window 5x3 --stack", "3.5", "no limit on a stack filter"),
        ("stack-keep", pair, "--stack --unseen keep", "3.5", "a result that is no stack filter"),
        ("keep-no-centre", pair, "--window x.x --unseen keep", "3.4", "keeping some other pixel"),
    ]:
        yield refuse(f"train/refuse-{name}", inputs, options, clause, catches)


def limits():
    def ends(side):
        return "x" + "." * (side - 2) + "x"

    grey = [SMALL_SCAN, SMALL_SCAN]
    blank, solid = (File(f"{n}-9x7", Bitmap(9, [r] * 7)) for n, r in [("blank", 0), ("solid", 511)])
    yield ask("costs/full-picture", [FRAME, FRAME], "--window xxx", "1.5", "requiring a dot")
    yield ask("costs/side-255", [FRAME, FRAME], f"--window {ends(255)}", "1.5", "a narrow margin")
    yield ask("train/stack-all-off", [FRAME, blank], "--stack", "3.5", "all ones always on")
    yield ask("train/stack-all-on", [FRAME, solid], "--stack", "3.5", "all zeros always off")
    for name, inputs, window, clause, catches in [
        ("side-257", [FRAME, FRAME], ends(257), "1.5", "no limit on a side"),
        ("both-sides-even", [FRAME, FRAME], "2x2", "1.5", "guessing a centre"),
        ("ragged-picture", [FRAME, FRAME], "xxx/x/xxx", "1.5", "rows run together"),
        ("26-pixels", [FRAME, FRAME], "x" * 26 + ".", "2.1", "a limit that is off by one"),
        ("grey-14-pixels", grey, "x" * 14 + ".", "2.1", "a limit that is off by one"),
    ]:
        yield refuse(f"costs/refuse-{name}", inputs, f"--window {window}", clause, catches)


def decomposition():
    parity = BooleanFunction.from_on_set(5, [b for b in range(32) if b.bit_count() % 2 == 0])
    for chosen, clause, catches in [
        (PAPER, "4.2", "signs that do not alternate"),
        (formula("zero", "0"), "4.3", "no line for the constant 0"),
        (formula("one", "1"), "4.3", "an empty term"),
        (formula("not-x2", "~x2", "3x1"), "4.1", "closing downwards"),
        (MEDIAN, "4.1", "terms that are not minimal"),
        (
            File("parity", BooleanFilter(Window.parse("5x1"), parity)),
            "4.2",
            "stopping before n + 1",
        ),
        (RANDOM, "4.3", "terms in another order"),
        (random_filter("sparse", "3x3", on=0.02), "4.1", "a closure that goes one step only"),
        (formula("x13", "x2 ~x10 + x9 x13 + ~x1 x11 x12", DIAMOND), "4.3", "sorting x10 before x2"),
    ]:
        yield ask(f"decompose/{chosen.name}", [chosen], "", clause, catches)
    yield refuse("decompose/refuse-25-pixels", [wide_filter()], "", "4.2", "no limit on n")


def questions():
    return [*filtering(), *filter_files(), *design(), *limits(), *decomposition()]
