"""How the arithmetic coders work, drawn from their own registers."""

from fractions import Fraction
from typing import NamedTuple

from reference.coding import counting
from tests.docs.svg import BLUE, FAINT, PALE_BLUE, PAPER, RED, Sheet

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
    sheet.title(20, top + 16, f"bit {step.bit}", anchor="start")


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

    sheet.title(LEFT + WIDTH / 2, 26, "The interval in 256ths, enlarged at every step")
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
    sheet.text(LEFT + WIDTH / 2, 424, f"The red mark is {first}. The last bit moves past it.", RED)
    return bytes(sheet)


def figures():
    return {"intervals": intervals(), "carry": carry()}
