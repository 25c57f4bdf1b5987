"""The right intermediate values for an input, for a student to compare with their own."""

from collections.abc import Iterator, Sequence
from textwrap import indent

from reference import coplanar
from reference.coding import counting, qm
from reference.image import Bitmap, Graymap
from reference.tools.exercises.answers import Decisions
from reference.tools.exercises.steps import Arguments
from reference.tools.explain.context import explain_gain_loss
from reference.tools.explain.grey import explain_coplanar

_MOST_DECISIONS, _MOST_DIGITS = 20, 16


def of_pixel(name: str, arguments: Arguments, x: int, y: int) -> str:
    """How a filter gets to one pixel, as `inkspec explain` tells it. Most steps have no story."""
    if name == "gain_loss_filter":
        page = Bitmap.from_pixels(arguments["page"])
        (story,) = map(list, explain_gain_loss(arguments["threshold"], 1, page, [(x, y)]))
        heading = "The right values there:"
    elif name == "coplanar_filter":
        window, votes = coplanar.DEFAULT_WINDOW, coplanar.DEFAULT_ITERATIONS
        image = Graymap(arguments["image"])
        (story,) = map(list, explain_coplanar(window, votes, 1, image, [(x, y)]))
        heading = "The right values there. |C_i| is D * s2, v_I is 1 / s2, and (3) is the vote:"
    else:
        return ""
    return f"\n\n{heading}\n" + indent("\n".join(story), "  ")


def of_coder(name: str, decisions: Decisions, code: Sequence[int] = ()) -> str:
    """A table of the last decisions, with the registers as the walkthrough's rules keep them.

    Only the decoder takes a `code`.
    """
    coder = qm.Decoder(bytes(code)) if name == "qm_decode" else qm.Encoder()
    heading, *rows = _counting(decisions) if name == "counting_code" else _qm(decisions, coder)
    numbered = [(str(number), *row) for number, row in enumerate(rows)]
    table = [("decision", *heading), *numbered[-_MOST_DECISIONS:]]
    widths = [max(map(len, column)) for column in zip(*table)]
    lines = ["  " + "  ".join(map(str.rjust, row, widths)) for row in table]
    legend = "The right values. Those left of `part` are from before the decision, the rest after:"
    if len(rows) > _MOST_DECISIONS:
        legend = f"The table has the last {_MOST_DECISIONS} of {len(rows)} decisions.\n{legend}"
    return "\n".join([legend, *lines])


def _counting(decisions: Decisions) -> Iterator[tuple[str, ...]]:
    yield "context", "bit", "n0", "n1", "Z", "part", "A", "C", "L"
    coder = counting.Encoder()
    for context, bit in decisions:
        before = context, bit, coder.counts[0][context], coder.counts[1][context]
        lower = counting.size_for_zero(coder.size, coder.counts, context)
        coder.encode(context, bit)
        registers = _registers(coder, 32, 4 + len(coder.code))
        yield *map(str, before), hex(lower), "upper" if bit else "lower", *registers


def _qm(decisions: Decisions, coder: qm.Encoder | qm.Decoder) -> Iterator[tuple[str, ...]]:
    registers: Sequence[str] = "AD" if isinstance(coder, qm.Decoder) else "ACL"
    yield "context", "bit", "state", "MPS", "LSZ", "part", *registers
    for context, bit in decisions:
        before = context, bit, coder.model.state[context], coder.model.mps[context]
        lower, owner = coder.model.split(context, coder.size)
        split = hex(coder.size - lower), "lower" if bit == owner else "upper"
        if isinstance(coder, qm.Decoder):
            coder.decode(context)
            registers = hex(coder.size), hex(coder.offset)
        else:
            coder.encode(context, bit)
            held = 27 - coder.countdown
            registers = _registers(coder, held, 8 * len(coder.code) + held)
        yield *map(str, before), *split, *registers


def _registers(coder: counting.Encoder | qm.Encoder, held: int, length: int) -> tuple[str, ...]:
    """A, C and L. The student's C is the bytes that are out, and then the `held` bits of `low`."""
    digits = f"{(int.from_bytes(coder.code) << held) + coder.low:x}"
    start = "0x" if len(digits) <= _MOST_DIGITS else "..."
    return hex(coder.size), start + digits[-_MOST_DIGITS:], str(length)
