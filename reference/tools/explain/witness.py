"""A stand-in for a coder that passes each decision on, and writes down what happens at some."""

from collections.abc import Callable, Container
from typing import Any, NamedTuple

from reference.coding import counting, mq, qm
from reference.coding.decisions import Decoder, Encoder


class Testimony(NamedTuple):
    """One decision: its context, its value, its share of the interval, and what the coder did."""

    context: int
    bit: int
    share: float
    lines: list[str]


class Witness:
    """Stands in for a coder. It numbers the decisions from 0, and keeps the `wanted` in `seen`."""

    def __init__(self, coder: Any, wanted: Container[int]) -> None:
        self.coder, self.wanted, self.count = coder, wanted, 0
        self.seen: dict[int, Testimony] = {}

    def __getattr__(self, name: str) -> Any:
        return getattr(self.coder, name)

    def encode(self, context: int, bit: int) -> None:
        """Have the real encoder code a decision."""
        self._watch(context, lambda: self.coder.encode(context, bit) or bit)

    def decode(self, context: int) -> int:
        """Have the real decoder read a decision."""
        return self._watch(context, lambda: self.coder.decode(context))

    def _watch(self, context: int, step: Callable[[], int]) -> int:
        index, self.count = self.count, self.count + 1
        if index not in self.wanted:
            return step()
        size, (lower, owner, source) = self.coder.size, _split(self.coder, context)
        lines = [
            f"Before: {_registers(self.coder, context)}",
            f"By {source}, a {owner} takes the lower {lower:#x} and a {1 - owner} the rest.",
        ]
        bit = step()
        part = lower if bit == owner else size - lower
        lines += [f"The decision is {bit}.", f"After:  {_registers(self.coder, context)}"]
        self.seen[index] = Testimony(context, bit, part / size, lines)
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


def _split(coder: Encoder | Decoder, context: int) -> tuple[int, int, str]:
    """The size of the lower part, the decision that owns it, and where the size comes from."""
    if isinstance(coder, qm.Encoder | qm.Decoder):
        model = coder.model
        lower, owner = model.split(context, coder.size)
        name = "Qe" if isinstance(model, mq.Model) else "LSZ"
        source = f"{name} = {model.table[model.state[context]].lps_size:#x}"
    else:
        lower, owner = counting.size_for_zero(coder.size, coder.counts, context), 0
        source = "equation (5)"
    return lower, owner, source
