"""code and uncode."""

from reference.coding import counting, qm
from reference.coding.decisions import decode_decisions, encode_decisions
from reference.image import Bitmap, Graymap, as_graymap
from reference.tools.conformance.live.recording import File
from tests.helpers import t82
from tests.scripts.suite.recipes.common import FRAME, SCAN, ask, drawn, greys, refuse, speckles

HARD_CODES = [
    (
        "carry",
        "5a 00 00 00 00 01 37 c2 81 00 00 00 02 9d",
        "a carry dropped, or one that stops at an FF",
    ),
    ("no-carry", "5a ff ff ff ff fe 37 c2 80 ff ff ff fd 9d", "held-back FF bytes lost"),
    ("leading-ff", "ff ff ff 31 7e", "FF as the very first byte"),
    ("trailing-zeros", "a7 31 80", "trailing zeros kept, or not supplied when decoding"),
]
"""Codes chosen first. The decisions that they decode to make an encoder go through them again."""

NEVER_CARRIES = {
    "counting-carry": "zero bytes inside the code dropped",
    "counting-final-carry": "a run of FF bytes lost at the ending",
}
"""What these cases catch instead. Their splits never make the counting coder carry."""

LONG_CARRY = b"\x5a" + bytes(520) + b"\1" + b"\x37\xc2\x81" * 400
"""An encoder of its decisions holds back some 520 bytes of FF, and carries through them all."""
CAPPED_RUN = "held-back FF bytes counted in 8 bits, or kept in a small buffer"

EXACT_ENDINGS = {
    "qm": ".#....#.......##..........#..##..",
    "counting": "##....##.##..###..#....#.....#",
}
"""Found by search: the QM code is the interval's last value, and the other is exactly a carry."""


def every_transition(name, encoder):
    """Decisions that take a coder along every arrow of its table, and once more from there."""
    table = encoder.model.table
    reached = {
        to for n, row in enumerate(table) for to in (row.after_mps, row.after_lps) if to != n
    }
    left = {(state, lps) for state in {0, *reached} for lps in (0, 1)}

    def first_step(start):
        steps = {start: None}
        for state in (queue := [start]):
            for lps, target in enumerate([table[state].after_mps, table[state].after_lps]):
                step = lps if steps[state] is None else steps[state]
                if (state, lps) in left:
                    return step
                if target not in steps:
                    steps[target] = step
                    queue.append(target)
        return None

    decisions, context = [], 0

    def code(lps):
        decisions.append((context, encoder.model.mps[context] ^ lps))
        encoder.encode(*decisions[-1])

    while left:
        state = encoder.model.state[context]
        if (lps := first_step(state)) is None:
            code(0)
            context += 1
            continue
        while not lps and encoder.size - table[state].lps_size >= qm.HALF:
            code(0)
        code(lps)
        left.discard((state, lps))
    for _ in range(256 - len(decisions) % 256):
        code(len(decisions) % 2)
    return as_images(name, decisions, 256)


def as_images(name, decisions, width):
    rows = [list(zip(*decisions[i : i + width])) for i in range(0, len(decisions), width)]
    contexts, bits = zip(*rows)
    return File(f"{name}-contexts", Graymap(contexts)), File(
        f"{name}-bits", Bitmap.from_pixels(bits)
    )


ONE_CONTEXT = File("one-context", Bitmap(16, [2**16 - 1] * 16))


def for_any_coder():
    one = ONE_CONTEXT
    many, dot = greys("many-contexts", 40, 40), drawn("one-black-pixel", "#")
    long = File("long-context", Bitmap(280, [0] * 256))
    yield "one-1", dot, dot, "a wrong ending"
    yield "one-0", dot, drawn("one-white-pixel", "."), "an empty code"
    yield "all-ones", one, one, "a probable symbol that never changes"
    yield (
        "many-contexts",
        many,
        speckles("many-bits", 40, 40, 0.3),
        "contexts that share their state",
    )
    yield "even-odds", one, speckles("even-bits", 16, 16), "a split that rounds the other way"
    yield "long-run", long, speckles("rare-bits", 280, 256, 0.001), "16-bit counters or run lengths"
    for n in range(2, 10):
        files = File(f"{n}-zeros", Bitmap(n, [0])), speckles(f"{n}-bits", n, 1)
        yield f"ending-{n}", *files, "an ending that picks another value of the interval"


def sequences(label, coder):
    standard = as_images("t82", list(zip(t82.CONTEXTS, t82.PIXELS)), 16)
    yield "t82-clause-7-1", *standard, "any departure from the standard's own test"
    yield from for_any_coder()
    one = ONE_CONTEXT
    fresh = File("fresh-contexts", Graymap([range(y, y + 16) for y in range(0, 256, 16)]))
    for name, code, catches in HARD_CODES:
        bits = decode_decisions(coder.Decoder(bytes.fromhex(code)), fresh.content.rows)
        yield name, fresh, File(f"{label}-{name}", bits), catches
    bits = decode_decisions(coder.Decoder(b"\x5a" + b"\xff" * 40), [bytes(16)] * 16)
    yield "final-carry", one, File(f"{label}-final-carry", bits), "a carry lost at the ending"
    # Eight even splits leave the counting coder's size at exactly 2^24.
    brink = File("eight-fresh-contexts", Graymap([[*range(1, 9), *[1] * 248]]))
    yield "size-on-the-limit", brink, speckles("256-bits", 256, 1), "< for <= when rescaling"
    bits = drawn(f"{label}-exact-bits", EXACT_ENDINGS[label])
    one_row = File(f"{bits.content.width}-zeros", Bitmap(bits.content.width, [0]))
    yield "exact-ending", one_row, bits, "an ending that is off by one"
    if coder is qm:
        files = every_transition("every-transition", qm.Encoder())
        yield "every-transition", *files, "one wrong entry in the table of states"


def questions():
    for label, coder, clause in [("qm", qm, "8.3"), ("counting", counting, "8.2")]:
        option = f"--coder {label}"
        for name, contexts, bits, catches in sequences(label, coder):
            catches = NEVER_CARRIES.get(f"{label}-{name}", catches)
            yield ask(f"code/{label}-{name}", [contexts, bits], option, clause, catches)
            if not name.startswith("ending"):
                rows = as_graymap(contexts.content).rows
                code = File(
                    f"{label}-{name}.bin", encode_decisions(coder.Encoder(), rows, bits.content)
                )
                yield ask(f"uncode/{label}-{name}", [contexts, code], option, "8.5", catches)
        contexts = greys("carry-contexts", 128, 112)
        bits = decode_decisions(coder.Decoder(LONG_CARRY), contexts.content.rows)
        files = [contexts, File(f"{label}-long-carry", bits)]
        yield ask(f"code/{label}-long-carry", files, option, clause, CAPPED_RUN)
    yield ask(
        "code/default", [FRAME, FRAME], "", "8.1", "another default coder, or ink as context 1"
    )
    yield ask("uncode/default", [SCAN, File("any.bin", b"any bytes")], "", "8.1", "another default")
    yield refuse("code/refuse-sizes", [SCAN, FRAME], "", "8.1", "coding the overlap")
    yield refuse("code/refuse-grey", [SCAN, SCAN], "", "8.1", "thresholding grey silently")
