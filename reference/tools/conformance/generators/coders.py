"""Generators for the bare coders, and for the two encoders of pages."""

from collections.abc import Callable
from copy import copy
from functools import partial
from typing import Any

from reference.coding import counting, jbig, mq, qm
from reference.coding.decisions import decode_decisions
from reference.coding.jbig2_region import TEMPLATES
from reference.fast.engine import FAST
from reference.image import Bitmap, Graymap, Image, as_bitmap, as_graymap
from reference.tools.conformance.generators import jbig_files, pages
from reference.tools.conformance.generators.family import Family, given
from reference.tools.conformance.generators.pages import DOT, GROUNDS, SWEEP_WIDTHS, on, swept
from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.conformance.live.recording import File
from reference.tools.conformance.live.trials import Trial, plain_files
from reference.tools.operations.coding import Code, Encode, EncodeJbig2
from reference.tools.operations.job import Job
from reference.window import Window

CODERS = {"qm": qm, "counting": counting, "mq": mq}
ENDINGS = "plain", "carry", "0xFF sent", "0xFF last", "nothing to send"
_LONGEST_SEARCH = 1500


def _coding(operation: str, coder: Any, contexts: Graymap, bits: Bitmap) -> Trial:
    """A trial of `code`, or of `uncode` on what `code` writes."""

    def coded(images: list[Image]) -> list[File]:
        code = Code(coder=coder).run(Job(), as_graymap(images[0]), as_bitmap(images[1]))
        return [*plain_files(images[:1]), File("code.bin", code)]

    clause = {"qm": "8.3", "counting": "8.2", "mq": "8.6"}[coder]
    files, feature = plain_files if operation == "code" else coded, "mq" if coder == "mq" else None
    return Trial(clause, [contexts, bits], given(coder=coder), files, feature)


def _with_runs(dice: Dice, run: int) -> bytes:
    """A code with runs of 0x00 and of 0xFF. An encoder reaches the first only by a long carry."""
    return b"".join(
        dice.data(dice.between(1, 4)) + bytes([byte]) * dice.between(run // 2 + 1, run) + b"\x55"
        for byte in [0, 0xFF] * (1 + 40 // run)
    )


def _carries(operation: str, dice: Dice, coder: str, run: int) -> Trial:
    """The decisions are what a decoder makes of such a code, so the encoder must write it again."""
    code = dice.data(30) + _with_runs(dice, run)
    contexts = dice.greys(131, len(code) // 9 + 1, range(0, 256, 8))
    if coder == "mq":  # After 0xFF, a byte of at least 0x80 holds a carry.
        code = code.replace(b"\xff", b"\xff\x7f").replace(b"\0\x55", b"\0\xff\x80\0")
    return _coding(
        operation, coder, contexts, decode_decisions(CODERS[coder].Decoder(code), contexts.rows)
    )


def _skewed(operation: str, dice: Dice, coder: str, rarity: int, common: int) -> Trial:
    """A few contexts in long runs, so that the states climb, fall back and exchange."""
    width, height = dice.pick([64, 67]), 12 * rarity
    contexts = Graymap([dice.pick([0, 0, 0, 128, 255])] * width for _ in range(height))
    return _coding(operation, coder, contexts, on(common, dice.speckles(width, height, 2**-rarity)))


def _ending(operation: str, dice: Dice, coder: str, ending: str, countdown: int) -> Trial:
    """Random decisions, up to the first after which the code ends in this way and at this CT.

    Some of those cannot go together. Then the way counts first.
    """
    encoder, misses = CODERS[coder].Encoder(), []
    contexts = [dice.between(0, 3) for _ in range(_LONGEST_SEARCH)]
    bits = [int(dice.chance(0.4)) for _ in contexts]
    for count, decision in enumerate(zip(contexts, bits), start=1):
        encoder.encode(*decision)
        if encoder.code:
            ended = copy(encoder)
            ended.code = encoder.code.copy()
            ended.finish()
            way, its = _kind_of_ending(encoder.code, ended.code), getattr(encoder, "countdown", 0)
            misses.append((way != ending, its != countdown, count))
    count = min(misses)[-1]
    return _coding(
        operation, coder, Graymap([contexts[:count]]), Bitmap.from_pixels([bits[:count]])
    )


def _kind_of_ending(before: bytearray, after: bytearray) -> str:
    sent = after[len(before) :]
    if before[-1] == 0xFF:
        return "0xFF last"
    if 0xFF in sent or after[len(before) - 1] == 0xFF:
        return "0xFF sent"
    if not after.startswith(before):
        return "carry"
    return "plain" if any(sent) else "nothing to send"


def _page(dice: Dice, kind: str, ground: int, template: Window) -> Bitmap:
    if kind == "sweep":
        return on(ground, swept(DOT, dice.pick(SWEEP_WIDTHS), 2))
    if kind == "changes":  # Each row is typical, or would be but for one pixel.
        width, row, rows = dice.pick([67, 72, 133]), 0, []
        for x in range(width):
            row ^= 1 << x
            rows += [row] * dice.between(1, 2)
        return on(ground, Bitmap(width, rows))
    if kind == "noise":
        return dice.speckles(dice.between(9, 16), 900, dice.pick([0.2, 0.5]))
    return on(ground, pages.page_of_kind(dice, kind, template))


def _stuffed(operation: str, dice: Dice, offset: int) -> Trial:
    """Every fourth byte of the code is 0xFF, so one ends each block of a reader or a writer."""
    fours = (bytes([dice.between(0, 254), dice.between(0, 254), 0xFF, 0]) for _ in range(1100))
    code = bytes([0x55] * offset) + b"".join(fours)
    data = jbig_files.header(203, 230, 230) + code + jbig_files.SDNORM
    if operation == "decode":
        return Trial("9.3", [], files=lambda _: [File("page.jbg", data)])
    return Trial("9.3", [FAST.decode(data)])


def _jbig(
    operation: str,
    dice: Dice,
    kind: str,
    ground: int,
    two_line: bool,
    typical: bool,
    stripe: int | None,
) -> Trial:
    """With stripes of one row, the code ends hundreds of times, and so in every state."""
    page = _page(dice, kind, ground, jbig.template(two_line))
    if operation == "encode":
        return Trial(
            "9.2", [page], given(two_line=two_line, typical_prediction=typical, stripe=stripe)
        )
    encode = Encode(two_line=two_line, typical_prediction=typical, stripe=stripe)
    return Trial(
        "9.2", [page], "", lambda pages: [File("page.jbg", encode.run(Job(), as_bitmap(pages[0])))]
    )


def _jbig2(
    operation: str, dice: Dice, kind: str, ground: int, template: int | None, typical: bool
) -> Trial:
    page = _page(dice, kind, ground, TEMPLATES[template or 0].window)
    if operation == "encode-jbig2":
        return Trial(
            "15.2", [page], given(template=template, typical_prediction=typical), feature="jbig2"
        )
    encode = EncodeJbig2(template=template or 0, typical_prediction=typical)

    def files(images: list[Image]) -> list[File]:
        return [File("page.jb2", encode.run(Job(), as_bitmap(images[0])))]

    return Trial("15.2", [page], "", files, "jbig2")


_PAGES = {
    "kind": ["sweep", "sweep", "changes", "noise", "text", "expanse", "narrow"],
    "ground": GROUNDS,
    "typical": [False, True],
}
_JBIG: dict[str, Any] = {**_PAGES, "two_line": [False, True], "stripe": [None, 1, 2, 7]}
_JBIG2: dict[str, Any] = {**_PAGES, "template": [None, 1, 2, 3]}
_ROWS_OF_NOISE = {"kind": ["noise"], "stripe": [1]}
_STUFFING = "stuffing that is lost at the end of a buffer"
_SHORTCUT = "a shortcut for runs, flat words or equal rows that holds only on some pages"
_ENDING = "a code that is ended wrongly in one state of the registers"


def _clearing(operation: str, make: Callable[..., Trial], choices: dict[str, Any]) -> Family:
    choices = choices | {"kind": ["clearing"], "typical": [False]}
    return Family(f"{operation}/clearing", partial(make, operation), choices, 4, _SHORTCUT)


def _bare_families(operation: str, endings: int) -> list[Family]:
    coders = {"coder": list(CODERS)}
    return [
        Family(
            f"{operation}/carries",
            partial(_carries, operation),
            {**coders, "run": [3, 12, 600]},
            6 if operation == "code" else 3,
            "a carry or a run of 0xFF that is lost beyond some length",
        ),
        Family(
            f"{operation}/runs",
            partial(_skewed, operation),
            {**coders, "rarity": [2, 7], "common": GROUNDS},
            4,
            "a wrong state, or a shortcut for runs of the more probable symbol",
        ),
        Family(
            f"{operation}/ending",
            partial(_ending, operation),
            {**coders, "ending": ENDINGS, "countdown": range(1, 9)},
            endings,
            _ENDING,
        ),
    ]


FAMILIES = [
    *_bare_families("code", 16),
    *_bare_families("uncode", 6),
    Family("encode/kinds", partial(_jbig, "encode"), _JBIG, 12, _SHORTCUT),
    *(_clearing(name, _jbig, _JBIG) for name in ("encode", "decode")),
    *(_clearing(name, _jbig2, _JBIG2) for name in ("encode-jbig2", "decode-jbig2")),
    Family("encode/ending", partial(_jbig, "encode"), _JBIG | _ROWS_OF_NOISE, 2, _ENDING),
    Family("encode/stuffing", partial(_stuffed, "encode"), {"offset": [1]}, None, _STUFFING),
    Family("decode/stuffing", partial(_stuffed, "decode"), {"offset": [1, 0]}, None, _STUFFING),
    Family("decode/kinds", partial(_jbig, "decode"), _JBIG, 5, _SHORTCUT),
    Family("encode-jbig2/kinds", partial(_jbig2, "encode-jbig2"), _JBIG2, 12, _SHORTCUT),
    Family("decode-jbig2/kinds", partial(_jbig2, "decode-jbig2"), _JBIG2, 5, _SHORTCUT),
]
