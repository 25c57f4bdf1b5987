"""An adaptive binary arithmetic coder that counts, in whole numbers.

The code is a binary fraction. It starts anywhere in [0, 1), and each decision keeps one part of
the interval: the lower for a 0, the upper for a 1, each as large as that bit is probable.
The probabilities are equation (5) of Ageenko and Fränti, over the decisions coded so far.

    low, size   the interval [low, low + size), in units that shrink as bytes go out
    invariant   between decisions, 2^24 < size <= 2^32
"""

from collections import Counter
from collections.abc import Iterable

from reference.window import Counts

FULL = 1 << 32
SMALL = 1 << 24


def size_for_zero(size: int, counts: Counts, context: int) -> int:
    """Equation (5) times the size, rounded down; delta = 0.45 = 9/20. Neither part is empty."""
    zeros, ones = counts[0][context], counts[1][context]
    return max(1, size * (20 * zeros + 9) // (20 * (zeros + ones) + 18))


def carry(code: bytearray) -> None:
    """Add 1 to the bytes that are already out. The code stays below 1, so the carry ends."""
    position = len(code) - 1
    while code[position] == 0xFF:
        code[position] = 0
        position -= 1
    code[position] += 1


class Encoder:
    """
    >>> encoder = Encoder()
    >>> for bit in [0] * 50 + [1] + [0] * 49:
    ...     encoder.encode(0, bit)
    >>> encoder.finish().hex()
    '17a8'
    """

    def __init__(self) -> None:
        self.counts: Counts = Counter(), Counter()
        self.low, self.size = 0, FULL
        self.code = bytearray()

    def encode(self, context: int, bit: int) -> None:
        lower = size_for_zero(self.size, self.counts, context)
        self.low, self.size = (self.low + lower, self.size - lower) if bit else (self.low, lower)
        self.counts[bit][context] += 1
        while self.size <= SMALL:
            self._send_byte()
        assert SMALL < self.size <= FULL

    def finish(self) -> bytes:
        """Send the first value of the interval that needs only one more byte."""
        self.low += -self.low % SMALL
        self._send_byte()
        return bytes(self.code).rstrip(b"\0")

    def _send_byte(self) -> None:
        """Send the top byte of `low`, and look at the interval 256 times more closely."""
        if self.low >= FULL:
            carry(self.code)
        self.code.append(self.low % FULL // SMALL)
        self.low, self.size = self.low % SMALL * 256, self.size * 256


class Decoder:
    """The encoder's mirror. `offset` is the code minus `low`, so 0 <= offset < size.

    >>> decoder = Decoder(bytes.fromhex("17a8"))
    >>> [decoder.decode(0) for _ in range(100)].index(1)
    50
    """

    def __init__(self, code: Iterable[int]) -> None:
        self.counts: Counts = Counter(), Counter()
        self.code = iter(code)
        self.offset, self.size = 0, 1
        self._read_bytes()

    def decode(self, context: int) -> int:
        lower = size_for_zero(self.size, self.counts, context)
        bit = int(self.offset >= lower)
        if bit:
            self.offset -= lower
        self.size = self.size - lower if bit else lower
        self.counts[bit][context] += 1
        self._read_bytes()
        assert SMALL < self.size <= FULL and 0 <= self.offset < self.size
        return bit

    def _read_bytes(self) -> None:
        """After the end of the code come zeros."""
        while self.size <= SMALL:
            self.offset, self.size = self.offset * 256 + next(self.code, 0), self.size * 256
