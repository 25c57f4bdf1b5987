"""encode-jbig2 and decode-jbig2."""

from reference.tools.conformance.generators.jbig2_files import (
    Segment,
    of_unknown_length,
    page_file,
    region,
    region_fields,
)
from reference.tools.conformance.live.random_inputs import Dice, tiled
from reference.tools.conformance.live.recording import File
from reference.tools.operations.coding import DecodeJbig2, EncodeJbig2
from reference.tools.operations.job import Job
from tests.scripts.suite.recipes.large import pages
from tests.scripts.suite.recipes.large.coders import SPLIT_PAIR, mq_pairs
from tests.scripts.suite.recipes.large.pages import A4, BLANKS, EARLY, REFILL, RESTART, STRIP, big


def encoded(name, image, options, clause, catches):
    return big(f"encode-jbig2/{name}", [image], options, clause, catches, "jbig2")


def decoded(name, data, clause, catches):
    inputs = [File(f"big-{name}.jb2", data)]
    return big(f"decode-jbig2/{name}", inputs, "", clause, catches, "jbig2")


def both_ways(name, image, clause, catches, template=0, typical=False):
    options = f"--template {template} " * bool(template) + "--typical-prediction" * typical
    yield encoded(name, image, options, clause, catches)
    data = EncodeJbig2(template=template, typical_prediction=typical).run(Job(), image.content)
    yield decoded(name, data, clause, catches)


def many_regions():
    dice = Dice("regions")
    words = [dice.glyphs(dice.between(9, 70), 9) for _ in range(7)]
    places = ((number * 397 % A4[0], number * 6) for number in range(1170))
    return page_file(*A4, [region(dice.pick(words), *at, dice.between(0, 4)) for at in places])


def questions():
    yield from both_ways("page", pages.sparse(), "15.2", BLANKS)
    yield from both_ways("islands", pages.islands(), "15.2", BLANKS)
    yield from both_ways("steps", pages.steps(), "15.3", EARLY, typical=True)
    band = File("big-band", pages.zones(pages.text_tiles(), pages.ODD_A4[0], 131))
    for template in 1, 2, 3:
        yield from both_ways(f"template-{template}", band, "15.1", STRIP, template)
    for shape in pages.STRIPS:
        yield from both_ways(shape, pages.long_strip(shape), "15.2", STRIP)
    yield encoded("long", pages.noise(), "", "15.11", REFILL)
    yield encoded("dense", pages.dense(), "--typical-prediction", "15.2", RESTART)
    long = of_unknown_length(region(tiled(pages.noise().content, 1117, 499)), 999)
    yield decoded("long", page_file(1117, 499, [long]), "15.8", REFILL)
    for lead in 1, 2:
        data = page_file(1117, 1103, [Segment(38, region_fields(1117, 1103) + mq_pairs(lead))])
        page = DecodeJbig2().run(Job(), data)
        yield decoded(f"pairs-{lead}", EncodeJbig2().run(Job(), page), "15.2", SPLIT_PAIR)
    yield decoded("regions", many_regions(), "15.7", "a capped list of segments")
