"""How the arithmetic coders work, drawn from their own registers."""

from fractions import Fraction
from typing import NamedTuple

from reference.coding import counting, qm
from tests.scripts.pictures.svg import BLUE, FAINT, PALE_BLUE, PAPER, RED, Sheet

LEFT, WIDTH, BAR = 130, 440, 22


class Step(NamedTuple):
    """One decision: the interval before it, where that is split, and the bit."""

    low: Fraction
    split: Fraction
    high: Fraction
    bit: int

    def kept(self):
        return (self.split, self.high) if self.bit else (self.low, self.split)


def across(value, low=0, high=1):
    return LEFT + WIDTH * float((value - low) / (high - low))


def split_bar(sheet, top, step, *view):
    """The two parts, with the one that is kept in blue."""
    for bit, ends in enumerate([(step.low, step.split), (step.split, step.high)]):
        left, right = (across(end, *view) for end in ends)
        sheet.box(
            left, top, right - left, BAR, PALE_BLUE if bit == step.bit else PAPER, stroke=FAINT
        )
        sheet.text((left + right) / 2, top + 16, str(bit))
    sheet.title(20, top + 16, f"a {step.bit}", anchor="start")


def intervals():
    sheet, low, high = Sheet(800, 226), Fraction(0), Fraction(1)
    for value in 0, 1:
        sheet.text(across(value), 30, str(value), FAINT)
    sheet.title(620, 30, "The part that is kept", anchor="start")
    for index, bit in enumerate([0, 0, 1, 0]):
        top, step = 40 + 38 * index, Step(low, low + (high - low) * Fraction(3, 4), high, bit)
        split_bar(sheet, top, step)
        low, high = step.kept()
        sheet.box(across(low), top + BAR, across(high) - across(low), 16, BLUE, opacity=0.1)
        sheet.text(620, top + 16, f"{float(low):.4f} to {float(high):.4f}", anchor="start")
    sheet.line((across(0.5), 36), (across(0.5), 196), stroke=RED, stroke_dasharray="4 3")
    sheet.title(across(0.5), 212, "the code: 0.5", RED)
    return bytes(sheet)


def counted_steps(encoder, bits):
    """Each step in 256ths, so that its whole part is the first byte; and the bytes out after it."""
    low = Fraction(0)
    for bit in bits:
        unit = Fraction(256, counting.FULL << 8 * len(encoder.code))
        lower = counting.size_for_zero(encoder.size, encoder.counts, 0)
        step = Step(low, low + lower * unit, low + encoder.size * unit, bit)
        encoder.encode(0, bit)
        low = step.kept()[0]
        yield step, list(encoder.code)


def carry():
    encoder, sheet = counting.Encoder(), Sheet(800, 440)
    steps = list(counted_steps(encoder, [0, 0, 1, 0, 1, 1, 0, 1]))
    first, second = encoder.finish()

    def ends(top, low, high):
        sheet.text(LEFT - 6, top + 16, f"{float(low):.2f}", FAINT, "end")
        sheet.text(LEFT + WIDTH + 6, top + 16, f"{float(high):.2f}", FAINT, "start")

    sheet.title(LEFT + WIDTH / 2, 26, "The interval before each bit, in 256ths and enlarged")
    sheet.title(640, 26, "Bytes out after it", anchor="start")
    for index, (step, out) in enumerate(steps):
        top, view = 40 + 42 * index, (step.low, step.high)
        funnel = [(across(end, *view), top + BAR) for end in step.kept()]
        funnel += [(LEFT + WIDTH, top + 42), (LEFT, top + 42)]
        sheet.line(*funnel, stroke="none", fill=BLUE, opacity=0.1)
        split_bar(sheet, top, step, *view)
        ends(top, *view)
        x = across(first, *view)
        sheet.line((x, top - 4), (x, top + BAR + 4), stroke=RED, stroke_width=2.5)
        note = ", now too low" if step.kept()[0] >= first else ""
        sheet.text(640, top + 16, f"{out[0]}{note}" if out else "none", anchor="start")
    top += 42
    sheet.box(LEFT, top, WIDTH, BAR, PALE_BLUE, stroke=FAINT)
    ends(top, *step.kept())
    sheet.title(20, top + 16, "end", anchor="start")
    sheet.title(640, top + 16, f"{first}, {second}: a carry", RED, "start")
    remark = f"The red mark is {first}. After the last bit, the whole interval lies above it."
    sheet.text(LEFT + WIDTH / 2, 424, remark, RED)
    return bytes(sheet)


def qm_splits():
    """Each decision's A to scale, with its two parts."""
    encoder, sheet = qm.Encoder(), Sheet(800, 292)
    for size in 0, qm.HALF, qm.FULL:
        x = across(size, 0, qm.FULL)
        sheet.text(x, 26, f"{size:#x}" if size else "0", FAINT)
        sheet.line((x, 32), (x, 258), stroke=FAINT, stroke_dasharray="2 3")
    for index, bit in enumerate([0, 0, 0, 1, 1, 0]):
        top, size, mps = 40 + 37 * index, encoder.size, encoder.model.mps[0]
        lower, owner = encoder.model.split(0, size)
        for symbol, ends in (owner, (0, lower)), (1 - owner, (lower, size)):
            left, right = (across(end, 0, qm.FULL) for end in ends)
            sheet.box(
                left, top, right - left, BAR, PALE_BLUE if symbol == bit else PAPER, stroke=FAINT
            )
            sheet.text(
                (left + right) / 2, top + 16, f"{symbol}, {'MPS' if symbol == mps else 'LPS'}"
            )
        sheet.title(20, top + 16, f"a {bit}", anchor="start")
        doublings = 16 - (lower if bit == owner else size - lower).bit_length()
        notes = ["traded"] * (owner != mps)
        notes.append(["no doubling", "doubled once", "doubled twice"][doublings])
        encoder.encode(0, bit)
        notes += ["new MPS"] * (encoder.model.mps[0] != mps)
        sheet.text(582, top + 16, ", ".join(notes), anchor="start")
    sheet.text(
        350, 280, "Each bar is A. Its right part, the upper, is LSZ. The blue part is kept.", FAINT
    )
    return bytes(sheet)


def qm_endings():
    """The last interval of three codes, among the multiples of 0x8000."""
    sheet = Sheet(800, 236)
    for index, bits in enumerate(["000110", "0001", "0000"]):
        encoder, top = qm.Encoder(), 22 + 72 * index
        for bit in bits:
            encoder.encode(0, int(bit))
        low, size, length = encoder.low, encoder.size, 16 + 11 - encoder.countdown
        (byte,), start = encoder.finish(), low // qm.FULL * qm.FULL
        view = start, start + 5 * qm.HALF
        left, right = across(low, *view), across(low + size, *view)
        sheet.line((LEFT, top + BAR / 2), (LEFT + WIDTH, top + BAR / 2), stroke=FAINT)
        sheet.box(left, top, right - left, BAR, PALE_BLUE, stroke=FAINT)
        for value in range(*view, qm.HALF):
            x, reach = across(value, *view), 0 if value % qm.FULL else 8
            colour = RED if value == byte << length - 8 else FAINT
            ends = (x, top + 4 - reach), (x, top + BAR - 4 + reach)
            sheet.line(*ends, stroke=colour, stroke_width=3 if colour == RED else 1)
            sheet.text(x, top + BAR + 20, f"{value:#x}", colour)
        sheet.title(20, top + 16, " ".join(bits), anchor="start")
        sheet.text(600, top + 16, f"in {length} bits: the byte {byte:#x}", RED, "start")
    return bytes(sheet)


def figures():
    return {
        "intervals": intervals(),
        "carry": carry(),
        "qm-splits": qm_splits(),
        "qm-endings": qm_endings(),
    }
