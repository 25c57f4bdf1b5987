"""The bare coders, JBIG and JBIG2."""

from itertools import count, product

from reference.coding import mq, qm
from reference.fast import qm_rows
from reference.fast.engine import FAST
from reference.image import as_graymap
from reference.tools.conformance.generators.jbig2_files import (
    Segment,
    page_file,
    region,
    region_fields,
)
from reference.tools.conformance.generators.jbig_files import SDNORM, header, stripes
from reference.tools.conformance.generators.progressive_files import progressive_file
from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.conformance.live.recording import File
from reference.tools.operations.coding import Code, DecodeJbig2, EncodeJbig2
from reference.tools.operations.job import Job
from tests.scripts.suite.recipes.large.coders import SPLIT_PAIR, mq_pairs
from tests.scripts.suite.recipes.large.pages import EARLY, STRIP, solid
from tests.scripts.suite.recipes.tiny import pages
from tests.scripts.suite.recipes.tiny.pages import RIBBONS, WORDS, tiny

BRINK = "a blank run that takes the interval to 0x7FFF, or <= for < at the end of one"


def brink(label, encoder):
    """A blank page, so wide that the interval falls to 0x8000 and to 0x7FFF at the end of a word.

    Then comes ink at the end of a word, where the less probable symbol has a part of size 1.
    """
    places = {qm.HALF: [], qm.HALF - 1: []}
    for place in range(90_000):
        size = encoder.size - encoder.model.table[encoder.model.state[0]].lps_size
        places.get(size, []).append(place)
        encoder.encode(0, 0)

    def at_a_words_end(width, found):
        return [place for place in found if place % width % 64 == 63]

    width = next(w for w in count(257) if all(at_a_words_end(w, f) for f in places.values()))
    last = max(max(at_a_words_end(width, found)) for found in places.values())
    page = solid(0, width, last // width + 4)
    page.flip(255, page.height - 3)
    page.rows[-1] = Dice("brink").speckles(width, 1, 0.1).rows[0]
    return File(f"tiny-brink-{label}", page)


def bare(name, contexts, bits, coder, catches):
    clause, decoding = {"qm": ("8.3", "8.5"), "counting": ("8.2", "8.5"), "mq": ("8.6", "8.9")}[
        coder
    ]
    name, option, feature = f"{coder}-{name}", f"--coder {coder}", "mq" if coder == "mq" else None
    code = File(
        f"tiny-{name}.bin", Code(coder=coder).run(Job(), as_graymap(contexts.content), bits.content)
    )
    yield tiny(f"code/{name}", [contexts, bits], option, clause, catches, feature)
    yield tiny(f"uncode/{name}", [contexts, code], option, decoding, catches, feature)


def decoded(name, data, clause, catches, feature=None):
    return tiny(f"decode/{name}", [File(f"tiny-{name}.jbg", data)], "", clause, catches, feature)


def jbig(name, page, clause, catches, two_line=False, typical=False):
    options = "--two-line " * two_line + "--typical-prediction" * typical
    yield tiny(f"encode/{name}", [page], options, clause, catches)
    yield decoded(name, FAST.encode(page.content, two_line, typical), clause, catches)


def decoded_jbig2(name, data, clause, catches):
    inputs = [File(f"tiny-{name}.jb2", data)]
    return tiny(f"decode-jbig2/{name}", inputs, "", clause, catches, "jbig2")


def jbig2(name, page, clause, catches, template=0, typical=False):
    options = f"--template {template} " + "--typical-prediction" * typical
    yield tiny(f"encode-jbig2/{name}", [page], options, clause, catches, "jbig2")
    data = EncodeJbig2(template=template, typical_prediction=typical).run(Job(), page.content)
    yield decoded_jbig2(name, data, clause, catches)


def runs():
    words, whole = pages.words(), pages.whole_words()
    one_context = File("tiny-one-context", solid(0, words.content.width, words.content.height))
    for coder in "qm", "mq", "counting":
        yield from bare("words", one_context, words, coder, WORDS)
    for label, coder, of_pages, clause in ("qm", qm, jbig, "8.3"), ("mq", mq, jbig2, "8.6"):
        page = brink(label, coder.Encoder())
        blank = solid(0, page.content.width, page.content.height)
        yield from bare("brink", File(f"{page.name}-contexts", blank), page, label, BRINK)
        yield from of_pages("brink", page, clause, BRINK)
    for of_pages, clause, predicting in (jbig, "9.2", "9.4"), (jbig2, "15.2", "15.3"):
        yield from of_pages("words", words, clause, WORDS)
        yield from of_pages("whole-words", whole, clause, WORDS)
        yield from of_pages("typical", words, predicting, EARLY, typical=True)
        for shape in RIBBONS:
            yield from of_pages(shape, pages.ribbon(shape), clause, STRIP)
    yield from jbig("words-two-line", words, "9.2", WORDS, two_line=True)
    for template in 1, 2, 3:
        yield from jbig2(f"words-template-{template}", words, "15.1", WORDS, template)


def decoding():
    page, dice = pages.words().content, Dice("tiny decoding")
    forgotten = "a blank word skipped, though the moved adaptive pixel sees ink"
    pieces = stripes(page, page.height, {0: (70, 0)}, encode_row=qm_rows.encode_row)
    start = header(page.width, page.height, page.height, mx=127)
    yield decoded("moved", start + b"".join(pieces), "9.6", forgotten)
    far = region(page, places=[(70, -1), (-70, 0), (2, -9), (-9, -2)])
    yield decoded_jbig2("moved", page_file(page.width, page.height, [far]), "15.7", forgotten)
    dots = solid(0, 549, 120)
    for number, columns in enumerate([(255, 256), (254, 257), (511, 512), (546, 548), (0, 3)]):
        for x, y in product(columns, (0, 1, 11, 12)):
            dots.flip(x, 4 + 22 * number + y)
    yield decoded("progressive", progressive_file(dots, 1, 32)[0], "14.4", WORDS, "progressive")
    size = 283, 251
    for lead in 1, 2:  # Of two leads, one splits a pair wherever a buffer is refilled.
        stuffed = header(*size, size[1]) + b"\x5a" * lead + b"\xff\0" * 8300 + SDNORM
        yield decoded(f"pairs-{lead}", FAST.encode(FAST.decode(stuffed)), "9.3", SPLIT_PAIR)
        data = page_file(*size, [Segment(38, region_fields(*size) + mq_pairs(lead))])
        data = EncodeJbig2().run(Job(), DecodeJbig2().run(Job(), data))
        yield decoded_jbig2(f"pairs-{lead}", data, "15.2", SPLIT_PAIR)
    places = [(x, width) for x in (0, 1, 7, 8, 31, 63, 64, 125) for width in (7, 8, 33, 64, 70)]
    regions = [
        region(dice.speckles(width, 2), x, row, dice.between(0, 4))
        for row, (x, width) in enumerate(places)
    ]
    spilled = "a region's bits lost or smeared where they are shifted across a byte or a word"
    yield decoded_jbig2("shifts", page_file(190, len(places), regions), "15.7", spilled)


def rounding():
    """The seed is the first with a split that is whole, and that doubles fall just short of."""
    dice = Dice("rounding 3")
    contexts = File("tiny-rounding-contexts", dice.greys(64, 48))
    bits = File("tiny-rounding-bits", dice.speckles(64, 48, 0.3))
    return bare("rounding", contexts, bits, "counting", "a split worked out in doubles")


def questions():
    yield from (*runs(), *decoding(), *rounding())
