"""A Boolean function as a truth table in one integer.

    x1 .. xn   the variables: the pixels under a window
    b          a pattern: the values of x1 .. xn as one integer, x1 the most significant bit
    on-set     the patterns with f(b) = 1

Bit b of the table is f(b). So the table is also the on-set, and `&`, `|` and `~` are both the
logical operations on functions and the set operations on their on-sets.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from reference.errors import InputError, require

MAX_VARIABLES = 25
"""The largest table has 2^25 bits, which is 4 MB."""

MAX_LISTED_VARIABLES = 13
"""The limit for whatever visits all 2^n patterns one by one."""


@dataclass(frozen=True)
class BooleanFunction:
    """
    >>> x1, x2 = variables(2)
    >>> f = x1 & ~x2
    >>> [f(pattern) for pattern in (0b00, 0b01, 0b10, 0b11)]
    [0, 0, 1, 0]
    >>> f
    BooleanFunction(arity=2, table=0x4)
    """

    arity: int
    table: int

    def __post_init__(self) -> None:
        check_arity(self.arity)
        require(self.table >> 2**self.arity == 0, "the table has more bits than there are patterns")

    def __call__(self, pattern: int) -> int:
        """f(b). This is `table >> b & 1`, without the cost of shifting a long table."""
        if pattern >> self.arity:  # That is so of a negative number too.
            raise _no_such_pattern(pattern, self.arity)
        return self._table_bytes[pattern >> 3] >> (pattern & 7) & 1

    @cached_property
    def _table_bytes(self) -> bytes:
        return self.table.to_bytes((2**self.arity + 7) // 8, "little")

    @staticmethod
    def from_on_set(arity: int, on_set: Iterable[int]) -> BooleanFunction:
        check_arity(arity)
        table = bytearray((2**arity + 7) // 8)
        for pattern in on_set:
            if pattern >> arity:
                raise _no_such_pattern(pattern, arity)
            table[pattern >> 3] |= 1 << (pattern & 7)
        return BooleanFunction(arity, int.from_bytes(table, "little"))

    def on_set(self) -> Iterator[int]:
        """The patterns with f(b) = 1, in ascending order."""
        for index, byte in enumerate(self._table_bytes):
            if byte:
                yield from (8 * index + bit for bit in range(8) if byte >> bit & 1)

    def __len__(self) -> int:
        """The size of the on-set. So, like an empty set, the constant 0 is false."""
        return self.table.bit_count()

    def __and__(self, other: BooleanFunction) -> BooleanFunction:
        return BooleanFunction(_shared_arity(self, other), self.table & other.table)

    def __or__(self, other: BooleanFunction) -> BooleanFunction:
        return BooleanFunction(_shared_arity(self, other), self.table | other.table)

    def __xor__(self, other: BooleanFunction) -> BooleanFunction:
        return BooleanFunction(_shared_arity(self, other), self.table ^ other.table)

    def __invert__(self) -> BooleanFunction:
        return self ^ constant(self.arity, 1)

    def __repr__(self) -> str:
        if self.arity > MAX_LISTED_VARIABLES:
            return f"<BooleanFunction of {self.arity} variables, on for {len(self)} patterns>"
        return f"BooleanFunction(arity={self.arity}, table={self.table:#x})"


def constant(arity: int, value: int) -> BooleanFunction:
    """The function that is always 0, or always 1."""
    check_arity(arity)
    return BooleanFunction(arity, (1 << 2**arity) - 1 if value else 0)


def variable(arity: int, index: int) -> BooleanFunction:
    """The function that copies one variable. Index 0 is x1.

    >>> f"{variable(3, 0).table:08b} {variable(3, 2).table:08b}"
    '11110000 10101010'
    """
    check_arity(arity)
    require(0 <= index < arity, "there is no such variable; the first has the index 0")
    run = 2 ** (arity - 1 - index)
    table, length = ((1 << run) - 1) << run, 2 * run
    while length < 2**arity:
        table, length = table << length | table, 2 * length
    return BooleanFunction(arity, table)


def variables(arity: int) -> list[BooleanFunction]:
    """The functions x1 .. xn."""
    return [variable(arity, index) for index in range(arity)]


def check_arity(arity: int, limit: int = MAX_VARIABLES) -> None:
    if not 1 <= arity <= limit:
        raise InputError(f"the window has {arity} pixels; this takes 1 to {limit}")


def _no_such_pattern(pattern: int, arity: int) -> InputError:
    return InputError(f"{pattern} is no pattern of {arity} variables; use 0 to {2**arity - 1}")


def _shared_arity(f: BooleanFunction, g: BooleanFunction) -> int:
    if f.arity != g.arity:
        raise InputError(f"functions of {f.arity} and {g.arity} variables do not combine")
    return f.arity
