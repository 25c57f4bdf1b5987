"""A stand-in for a coder that passes each decision on, and writes down what happens at some."""

from collections.abc import Callable, Container
from typing import Any, NamedTuple

from reference.coding import counting, mq, qm
from reference.coding.decisions import Decoder, Encoder


class Testimony(NamedTuple):
    context: int
    bit: int
    lines: list[str]


class Witness:
    """Decisions count from 0. `seen` gets a testimony for each that is `wanted`."""

    def __init__(self, coder: Any, wanted: Container[int]) -> None:
        self.coder, self.wanted, self.count = coder, wanted, 0
        self.seen: dict[int, Testimony] = {}

    def __getattr__(self, name: str) -> Any:
        return getattr(self.coder, name)

    def encode(self, context: int, bit: int) -> None:
        self._watch(context, lambda: self.coder.encode(context, bit) or bit)

    def decode(self, context: int) -> int:
        return self._watch(context, lambda: self.coder.decode(context))

    def _watch(self, context: int, step: Callable[[], int]) -> int:
        index, self.count = self.count, self.count + 1
        if index not in self.wanted:
            return step()
        lines = [f"Before: {_registers(self.coder, context)}", _split(self.coder, context)]
        bit = step()
        lines += [f"The decision is {bit}.", f"After:  {_registers(self.coder, context)}"]
        self.seen[index] = Testimony(context, bit, lines)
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
        model = coder.model
        lower, owner = model.split(context, coder.size)
        name = "Qe" if isinstance(model, mq.Model) else "LSZ"
        source = f"{name} = {model.table[model.state[context]].lps_size:#x}"
    else:
        lower, owner = counting.size_for_zero(coder.size, coder.counts, context), 0
        source = "equation (5)"
    return f"By {source}, a {owner} takes the lower {lower:#x} and a {1 - owner} the rest."
