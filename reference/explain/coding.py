"""One decision of a coder. The real coder runs, with a witness standing in at that decision."""

from collections.abc import Callable, Iterator
from typing import Any, cast

from reference.coding import counting, jbig, qm
from reference.coding.decisions import Decoder, Encoder, decode_decisions, encode_decisions
from reference.coding.qm_states import STATES
from reference.explain.drawing import COLOURS, check_inside, draw_pattern
from reference.fast import qm_rows
from reference.image import Bitmap, Graymap
from reference.window import Window

_CodeRow = Callable[[Any, Bitmap, Window, int], None]


class _Witness:
    """Passes each decision on to a coder, and writes down what happens at one of them."""

    def __init__(self, coder: Any, index: int) -> None:
        self.coder, self.to_go = coder, index
        self.context, self.lines = 0, list[str]()

    def __getattr__(self, name: str) -> Any:
        return getattr(self.coder, name)

    def encode(self, context: int, bit: int) -> None:
        self._watch(context, lambda: self.coder.encode(context, bit) or bit)

    def decode(self, context: int) -> int:
        return self._watch(context, lambda: self.coder.decode(context))

    def _watch(self, context: int, step: Callable[[], int]) -> int:
        self.to_go -= 1
        if self.to_go != -1:
            return step()
        self.context = context
        self.lines += [f"Before: {_registers(self.coder, context)}", _split(self.coder, context)]
        bit = step()
        self.lines += [f"The decision is {bit}.", f"After:  {_registers(self.coder, context)}"]
        self.lines.append(f"Result: {COLOURS[bit]}")
        return bit


def _registers(coder: Encoder | Decoder, context: int) -> str:
    if isinstance(coder, qm.Encoder | qm.Decoder):
        text = f"state {coder.model.state[context]}, MPS {coder.model.mps[context]}"
    else:
        text = f"n0 = {coder.counts[0][context]}, n1 = {coder.counts[1][context]}"
    text += f"; A = {coder.size:#x}"
    if isinstance(coder, qm.Decoder | counting.Decoder):
        return f"{text}, code - C = {coder.offset:#x}"
    countdown = f", CT = {coder.countdown}" if isinstance(coder, qm.Encoder) else ""
    return f"{text}, C = {coder.low:#x}{countdown}; {len(coder.code)} bytes out"


def _split(coder: Encoder | Decoder, context: int) -> str:
    if isinstance(coder, qm.Encoder | qm.Decoder):
        lower, owner = coder.model.split(context, coder.size)
        source = f"LSZ = {STATES[coder.model.state[context]].lps_size:#x}"
    else:
        lower, owner = counting.size_for_zero(coder.size, coder.counts, context), 0
        source = "equation (5)"
    return f"By {source}, a {owner} takes the lower {lower:#x} and a {1 - owner} the rest."


def _in_a_file(
    run: Callable[[Callable[[], None], _CodeRow], Bitmap],
    defined: _CodeRow,
    fast: _CodeRow,
    x: int,
    y: int,
) -> list[str]:
    """Run the coder at page speed, but on row y as defined. `run` returns the page."""
    rows_done: list[bool] = []
    lines: list[str] = []

    def code_row(coder: Any, page: Bitmap, window: Window, row: int) -> None:
        if len(rows_done) != y or x >= page.width:
            return fast(coder, page, window, row)
        defined(witness := _Witness(coder, x), page, window, row)
        lines.append(
            f"Pixel {x},{y} has the context {witness.context:010b} ({witness.context:#05x}):"
        )
        lines.extend([*draw_pattern(window, witness.context), *witness.lines])

    page = run(lambda: rows_done.append(True), code_row)
    check_inside(page, x, y)
    typical = f"Row {y} equals the row above, so typical prediction codes none of its pixels."
    return lines or [typical, f"Result: {COLOURS[page.pixel(x, y)]}"]


def explain_encode(
    two_line: bool, typical: bool, stripe: int | None, page: Bitmap, x: int, y: int
) -> list[str]:
    def run(progress: Callable[[], None], code_row: _CodeRow) -> Bitmap:
        jbig.encode(page, two_line, typical, stripe, progress, code_row)
        return page

    return _in_a_file(run, jbig.encode_row, qm_rows.encode_row, x, y)


def explain_decode(data: bytes, x: int, y: int) -> list[str]:
    def run(progress: Callable[[], None], code_row: _CodeRow) -> Bitmap:
        return jbig.decode(data, progress, code_row)

    return _in_a_file(run, jbig.decode_row, qm_rows.decode_row, x, y)


def explain_decision(
    coder: Encoder | Decoder, contexts: Graymap, bits: Bitmap | None, x: int, y: int
) -> Iterator[str]:
    """An encoder comes with the `bits` to code; a decoder without."""
    check_inside(contexts, x, y)
    witness = _Witness(coder, y * contexts.width + x)
    if bits is None:
        decode_decisions(cast(Decoder, witness), contexts.rows)
    else:
        encode_decisions(cast(Encoder, witness), contexts.rows, bits)
    yield f"Decision {y * contexts.width + x} has the context {witness.context}."
    yield from witness.lines
