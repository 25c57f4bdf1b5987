"""The MQ coder of ITU-T T.88 (JBIG2): the QM coder with its own states, and three differences.

1. The parts are the other way up. The LPS has the lower one, whose size Qe comes from the state.
2. After a byte 0xFF only seven bits go out. The eighth catches any carry, so a carry changes one
   byte at most, and an encoder need not hold back a run of 0xFF.
3. The code ends in ones and a marker, not in zeros.

The registers are those of `qm`. Here the whole interval is HALF, so 0x8000 <= size < 0x10000.
"""

from collections.abc import Iterator
from itertools import repeat

from reference.coding import qm
from reference.coding.mq_states import STATES
from reference.coding.qm import HALF

CONTEXTS = 1 << 16  # JBIG2's largest template has 16 pixels.
CARRY = 1 << 27
LAST_DATA_BYTE = 0x8F  # No encoder sends more after 0xFF, so higher bytes are free for markers.
END_MARKER = b"\xff\xac"


class Model(qm.Model):
    table = STATES

    def split(self, context: int, size: int) -> tuple[int, int]:
        """The size of the lower part, and the symbol that owns it.

        That is the LPS, unless the upper part is the smaller: then the symbols trade places.
        """
        lower = self.table[self.state[context]].lps_size
        upper = size - lower
        return lower, 1 - self.mps[context] if upper >= lower else self.mps[context]


class Encoder(qm.Encoder):
    """
    >>> encoder = Encoder()
    >>> for bit in [0] * 50 + [1] + [0] * 49:
    ...     encoder.encode(0, bit)
    >>> encoder.finish().hex()
    '9d9fffac'
    """

    def __init__(self) -> None:
        super().__init__(Model(CONTEXTS))
        self.size = HALF
        self.countdown = 12  # One more than the QM coder's 11, since the interval is half as large.

    def finish(self) -> bytes:
        """A value of the interval that ends in at least 15 ones, and then the marker.

        A decoder supplies those ones. Two more bytes hold all the bits above them.
        """
        value = self.low | 0xFFFF
        self.low = value if value < self.low + self.size else value - HALF
        for _ in range(2):
            self.low <<= self.countdown
            self._send_byte()
        return bytes(self.code).removesuffix(b"\xff") + END_MARKER

    def _double(self) -> None:
        self.low, self.size, self.countdown = 2 * self.low, 2 * self.size, self.countdown - 1
        assert self.size < qm.FULL
        if self.countdown == 0:
            self._send_byte()

    def _send_byte(self) -> None:
        """Send bits 19 to 26 of `low`. After 0xFF send bits 20 to 27, the carry among them."""
        if self.low >= CARRY and self.code[-1] != 0xFF:
            self.code[-1] += 1
            self.low -= CARRY
        lowest_bit, self.countdown = (20, 7) if self.code.endswith(b"\xff") else (19, 8)
        byte, self.low = divmod(self.low, 1 << lowest_bit)
        self.code.append(byte)


def digits(code: bytes) -> Iterator[int]:
    """The code as a binary fraction, with ones for ever after a marker or the end.

    The first digit after 0xFF is 2 where a carry was caught.

    >>> from itertools import islice
    >>> print(*islice(digits(bytes.fromhex("ff 81 40")), 26), sep="")
    11111111200000101000000111
    """
    after_ff = False
    for byte in code:
        if after_ff and byte > LAST_DATA_BYTE:
            break
        top = 6 if after_ff else 7
        yield byte >> top
        for shift in reversed(range(top)):
            yield byte >> shift & 1
        after_ff = byte == 0xFF
    yield from repeat(1)


class Decoder(qm.Decoder):
    """
    >>> decoder = Decoder(bytes.fromhex("9d9fffac"))
    >>> [decoder.decode(0) for _ in range(100)].index(1)
    50
    """

    def __init__(self, code: bytes) -> None:
        self.model, self.bits = Model(CONTEXTS), digits(code)
        self.offset, self.size = 0, 1
        while self.size < HALF:
            self._double()

    def _double(self) -> None:
        """A false carry can put the code outside the interval. The mask keeps `offset` small."""
        self.offset, self.size = (2 * self.offset + next(self.bits)) & 0xFFFF, 2 * self.size
        assert self.size < qm.FULL
