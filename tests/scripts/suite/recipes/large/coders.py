"""code and uncode."""

from reference.coding import counting, mq, qm
from reference.coding.decisions import decode_decisions
from reference.tools.conformance.live.random_inputs import Dice, paste, tiled
from reference.tools.conformance.live.recording import File
from reference.tools.operations.coding import Code
from reference.tools.operations.job import Job
from tests.scripts.suite.recipes.large import pages
from tests.scripts.suite.recipes.large.pages import A4, REFILL, big, flat, solid

CARRIES = "a carry into bytes that have left the buffer, or a capped run of FF"
SPLIT_PAIR = "an FF and the byte after it, split where a buffer is refilled"
COUNTERS = "counters or runs in 16 bits or in float32, or a product that is rounded"


SEEDS = {"qm": "4", "counting": "18"}


class Steered:
    """A decoder with no code, which makes up decisions whose code is full of long carries.

    For a while it reads zeros. Then an encoder's interval lies across a round number, and it holds
    back FF after FF. Then a burst of random decisions settles them, mostly by a carry.
    The seeds in use are the first that carry across each power of two from 2^12 to 2^16.
    """

    def __init__(self, coder, seed, carries=0.85):
        self.carries = carries
        self.decoder, self.dice, self.plan = coder.Decoder(b""), Dice(seed), []

    def decode(self, context):
        """The plan says, from its end, where in the interval to aim; None leaves the aim alone."""
        dice = self.dice
        if not self.plan:
            burst = [dice.between(0, 1) for _ in range(dice.between(50, 1500))]
            run = [None] * dice.between(9, dice.pick([99, 6000, 6000]))
            self.plan = [*burst, *[dice.chance(self.carries)] * 20, *run, 1 / 3]
        if (aim := self.plan.pop()) is not None:
            self.decoder.offset = int((self.decoder.size - 1) * aim)
        return self.decoder.decode(context)


def mq_pairs(lead):
    """After `lead` bytes, every other byte is FF. Of two leads, one splits a pair at any refill."""
    pairs = b"".join(bytes([255, byte // 2]) for byte in Dice("pairs").data(101))
    return b"\x5a" * lead + pairs * 700


def two_halves():
    """Over 2^24 zeros in one context and ones in another, and between them a band of all kinds."""
    dice, (width, height) = Dice("halves"), A4
    contexts, bits = flat(7, *A4), solid(0, *A4)
    paste(contexts, flat(250, *A4), width // 2, 0)
    paste(bits, solid(1, *A4), width // 2, 0)
    paste(contexts, tiled(dice.greys(9, 211, range(8, 250)), 9, height), width // 2 - 4, 0)
    paste(bits, tiled(dice.speckles(9, 199, 0.2), 9, height), width // 2 - 4, 0)
    for _ in range(40):
        bits.flip(dice.between(0, width // 2 - 9), dice.between(height - 200, height - 1))
    return [File("big-halves-contexts", contexts), File("big-halves-bits", bits)]


def questions():
    halves, tile = two_halves(), Dice("contexts").greys(61, 23)
    many = File("big-contexts", tiled(tile, 1117, 1103))
    fewer = File("big-fewer-contexts", tiled(tile, 1117, 701))
    for lead in 1, 2:
        bits = decode_decisions(mq.Decoder(mq_pairs(lead)), many.content.rows)
        code = File(f"big-pairs-{lead}.bin", Code(coder="mq").run(Job(), many.content, bits))
        yield big(f"uncode/mq-pairs-{lead}", [many, code], "--coder mq", "8.9", SPLIT_PAIR, "mq")
    for label, coder, clause in (
        ("qm", qm, "8.3"),
        ("counting", counting, "8.2"),
        ("mq", None, "8.6"),
    ):
        feature, option = None if coder else "mq", f"--coder {label}"
        decoding = "8.5" if coder else "8.9"
        yield big(f"code/{label}-page", halves, option, clause, COUNTERS, feature)
        yield big(f"code/{label}-long", [many, pages.noise()], option, clause, REFILL, feature)
        bits = File("", tiled(pages.other_noise().content, 1117, 701))
        if coder:  # The MQ coder's carries go one byte deep, and any long code has many.
            steered = decode_decisions(Steered(coder, SEEDS[label]), fewer.content.rows)
            bits = File(f"big-{label}-carries", steered)
            yield big(f"code/{label}-carries", [fewer, bits], option, clause, CARRIES)
        for name, files, catches in ("page", halves, COUNTERS), ("long", [fewer, bits], REFILL):
            code = Code(coder=label).run(Job(), *(file.content for file in files))
            inputs = [files[0], File(f"big-{name}-{label}.bin", code)]
            yield big(f"uncode/{label}-{name}", inputs, option, decoding, catches, feature)
