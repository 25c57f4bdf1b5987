"""code and uncode with the later feature `mq`."""

from functools import partial

from reference.coding import mq
from reference.coding.decisions import encode_decisions
from reference.image import Bitmap, as_graymap
from reference.tools.conformance.live.recording import File
from tests.helpers import t88
from tests.scripts.suite.recipes import common
from tests.scripts.suite.recipes.coders import (
    ONE_CONTEXT,
    as_images,
    every_transition,
    for_any_coder,
)

ask = partial(common.ask, options="--coder mq", feature="mq")

RARE_EVENTS = [
    ("equal-parts", ".##.", "8.6", "an exchange when the two parts are equal"),
    ("carry", "#.#..#.##....###", "8.7", "a carry dropped"),
    (
        "carry-makes-ff",
        "#.#.#####.#....#...###.#####..#........",
        "8.7",
        "FF sought before the carry",
    ),
    (
        "carry-after-ff",
        "..#..#.#######..###.#..###.#.#.....#......##.#.",
        "8.7",
        "a carry added to FF",
    ),
    ("final-carry", "#.#.####.#", "8.8", "a carry lost at the ending"),
    (
        "final-carry-makes-ff",
        "#.#.#####.#....#...###.#####..#..",
        "8.8",
        "no stuffing at the ending",
    ),
    (
        "final-carry-after-ff",
        "..#..#.#######..###.#..###.#.#.....#....",
        "8.8",
        "a carry added to FF",
    ),
]
"""Found by search: short sequences in one context that end just after the event."""


def sequences():
    standard = as_images("t88", [(0, bit) for bit in t88.PIXELS], 16)
    yield "t88-annex-h-2", *standard, "8.6", "any departure from the standard's own test"
    for name, contexts, bits, catches in for_any_coder():
        wrong_ending = name.startswith(("one-", "ending"))
        yield (
            name,
            contexts,
            bits,
            *(("8.8", "a wrong ending") if wrong_ending else ("8.6", catches)),
        )
    for name, picture, clause, catches in RARE_EVENTS:
        zeros = File(f"{len(picture)}-zeros", Bitmap(len(picture), [0]))
        yield name, zeros, common.drawn(f"mq-{name}", picture), clause, catches
    files = every_transition("mq-every-transition", mq.Encoder())
    yield "every-transition", *files, "8.6", "one wrong entry in the table of states"


def other_endings():
    yield "empty", b"", "reading a first byte that is not there"
    yield "no-marker", t88.CODE[:6], "zeros after the end"
    yield "ends-in-ff", t88.CODE[:6] + b"\xff", "reading past an FF at the end"
    yield "early-marker", t88.CODE[:6] + b"\xff\x90" + bytes(20), "only FF AC taken for a marker"
    yield "highest-data-byte", t88.CODE[:6] + b"\xff\x8f" + bytes(20), "FF 8F taken for a marker"


def questions():
    for name, contexts, bits, clause, catches in sequences():
        yield ask(f"code/mq-{name}", [contexts, bits], clause=clause, catches=catches)
        if not name.startswith("ending"):
            data = encode_decisions(mq.Encoder(), as_graymap(contexts.content).rows, bits.content)
            code = File(f"mq-{name}.bin", data)
            yield ask(f"uncode/mq-{name}", [contexts, code], clause="8.9", catches=catches)
    for name, data, catches in other_endings():
        code = File(f"mq-{name}.bin", data)
        yield ask(f"uncode/mq-{name}", [ONE_CONTEXT, code], clause="8.9", catches=catches)
