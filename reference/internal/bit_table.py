"""A long row of bits, in which any one is quick to read or to set.

An integer holds bits just as well, but to reach one it must shift all the others, and a truth
table can have megabytes of them. Here bit b lies in byte b // 8, at place b % 8.
"""

import re
from collections.abc import Iterator


class BitTable:
    """
    >>> bits = BitTable(12, 0b101)
    >>> bits.set(9)
    >>> bits[2], list(bits.ones()), bin(int(bits))
    (1, [0, 2, 9], '0b1000000101')
    """

    def __init__(self, length: int, value: int = 0) -> None:
        self._bytes = bytearray(value.to_bytes((length + 7) // 8, "little"))

    def __getitem__(self, index: int) -> int:
        return self._bytes[index // 8] >> (index % 8) & 1

    def __int__(self) -> int:
        return int.from_bytes(self._bytes, "little")

    def set(self, index: int) -> None:
        """Turn one bit to 1."""
        self._bytes[index // 8] |= 1 << (index % 8)

    def ones(self) -> Iterator[int]:
        """The indices of the bits that are 1, in ascending order."""
        for found in re.finditer(rb"[^\0]", self._bytes):  # Most bytes of a large table are 0.
            number, byte = found.start(), found[0][0]
            yield from (8 * number + place for place in range(8) if byte >> place & 1)
