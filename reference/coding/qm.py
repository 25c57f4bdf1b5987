"""The QM coder of ITU-T T.82 (JBIG).

It is the counting coder of counting.py with two economies. A table of states stands in for the
counts. And the interval's size is kept so near a constant that a state's LSZ serves as a size, with
no multiplying.

    MPS, LPS    the more and the less probable symbol of a context
    low, size   the interval [low, low + size): the standard's registers C and A
    invariant   between decisions, 0x8000 <= size <= 0x10000

The encoder keeps only the end of `low`. Each doubling moves its bits one place to the left:

    bit 27      a carry into the bytes that are out
    26 to 19    the next byte
    18 to 16    three spare bits, in which most carries end before the byte leaves
    15 to 0     level with `size`
"""

from collections.abc import Iterator

from reference.coding.counting import carry
from reference.coding.qm_states import STATES, State
from reference.image import unpack_row

FULL = 0x10000  # The whole interval, [0, 1), at the start.
HALF = 0x8000  # Kept at least this large, the size is never far from what the states assume.
CONTEXTS = 1024  # JBIG's templates have ten pixels.


class Model:
    """What the coder has learnt: a state and an MPS for each context. All start at 0."""

    table: tuple[State, ...] = STATES

    def __init__(self, contexts: int = CONTEXTS) -> None:
        self.state = [0] * contexts
        self.mps = [0] * contexts

    def split(self, context: int, size: int) -> tuple[int, int]:
        """The size of the lower part, and the symbol that owns it.

        That is the MPS, unless the lower part is the smaller: then the symbols trade places.
        """
        upper = self.table[self.state[context]].lps_size
        lower = size - upper
        return lower, self.mps[context] if lower >= upper else 1 - self.mps[context]

    def adapt(self, context: int, bit: int) -> None:
        """Move to the next state. The coder calls this only when the size fell below HALF."""
        state = self.table[self.state[context]]
        if bit == self.mps[context]:
            self.state[context] = state.after_mps
        else:
            self.state[context] = state.after_lps
            self.mps[context] ^= state.switch


class Encoder:
    """Codes one stripe. Pass the model of the stripe before to go on from what it learnt.

    >>> encoder = Encoder()
    >>> for bit in [0] * 50 + [1] + [0] * 49:
    ...     encoder.encode(0, bit)
    >>> encoder.finish().hex()
    '54b0'
    """

    def __init__(self, model: Model | None = None) -> None:
        self.model = model or Model()
        self.low, self.size = 0, FULL
        # CT, the doublings until a byte goes out. The first byte moves from bit 8 to bit 19.
        self.countdown = 11
        self.code = bytearray()

    def encode(self, context: int, bit: int) -> None:
        lower, owner = self.model.split(context, self.size)
        if bit == owner:
            self.size = lower
        else:
            self.low, self.size = self.low + lower, self.size - lower
        if self.size < HALF:
            self.model.adapt(context, bit)
        while self.size < HALF:
            self._double()
        assert HALF <= self.size <= FULL

    def finish(self) -> bytes:
        """The coded data (SCD): a value of the interval that ends in at least 15 zero bits.

        There is one, because the size is at least 2^15. Zeros at the end need not be sent.
        """
        value = (self.low + self.size - 1) & ~0xFFFF
        self.low = value if value >= self.low else value + HALF
        while self.low:
            self._double()
        return bytes(self.code).rstrip(b"\0")

    def _double(self) -> None:
        """Double the interval. A byte goes out from bits 19 to 26 of `low`; bit 27 is a carry."""
        self.low, self.size, self.countdown = 2 * self.low, 2 * self.size, self.countdown - 1
        if self.countdown == 0:
            if self.low >> 27:
                carry(self.code)
            self.code.append(self.low >> 19 & 0xFF)
            self.low, self.countdown = self.low & 0x7FFFF, 8


class Decoder:
    """The encoder's mirror. `offset` is the code minus `low`, so 0 <= offset < size.

    >>> decoder = Decoder(bytes.fromhex("54b0"))
    >>> [decoder.decode(0) for _ in range(100)].index(1)
    50
    """

    def __init__(self, code: bytes, model: Model | None = None) -> None:
        self.model = model or Model()
        self.bits: Iterator[int] = iter(unpack_row(int.from_bytes(code), 8 * len(code)))
        self.offset, self.size = 0, 1
        while self.size < FULL:
            self._double()

    def decode(self, context: int) -> int:
        lower, owner = self.model.split(context, self.size)
        if self.offset < lower:
            bit, self.size = owner, lower
        else:
            bit, self.offset, self.size = 1 - owner, self.offset - lower, self.size - lower
        if self.size < HALF:
            self.model.adapt(context, bit)
        while self.size < HALF:
            self._double()
        assert HALF <= self.size <= FULL
        return bit

    def _double(self) -> None:
        """After the end of the code come zeros."""
        self.offset, self.size = 2 * self.offset + next(self.bits, 0), 2 * self.size
        assert 0 <= self.offset < self.size
