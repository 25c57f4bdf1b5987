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
from reference.internal.bit_table import BitTable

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
        """f(b), which is bit b of the table."""
        _check_pattern(pattern, self.arity)
        return self._bits[pattern]

    @cached_property
    def _bits(self) -> BitTable:
        """The table in a form that gives one bit without shifting all the others."""
        return BitTable(2**self.arity, self.table)

    @staticmethod
    def from_on_set(arity: int, on_set: Iterable[int]) -> BooleanFunction:
        check_arity(arity)
        bits = BitTable(2**arity)
        for pattern in on_set:
            _check_pattern(pattern, arity)
            bits.set(pattern)
        return BooleanFunction(arity, int(bits))

    def on_set(self) -> Iterator[int]:
        """The patterns with f(b) = 1, in ascending order."""
        return self._bits.ones()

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

    As the patterns count up, a variable is 0 for a run as long as its place value, then 1 for as
    long, and so on. So its table is that one period, repeated.

    >>> f"{variable(3, 0).table:08b} {variable(3, 2).table:08b}"
    '11110000 10101010'
    """
    check_arity(arity)
    require(0 <= index < arity, "there is no such variable; the first has the index 0")
    run = 2 ** (arity - 1 - index)
    ones = (1 << run) - 1
    table, length = ones << run, 2 * run
    while length < 2**arity:  # Doubling takes a few steps, where single periods take millions.
        table, length = table << length | table, 2 * length
    return BooleanFunction(arity, table)


def variables(arity: int) -> list[BooleanFunction]:
    """The functions x1 .. xn."""
    return [variable(arity, index) for index in range(arity)]


def check_arity(arity: int, limit: int = MAX_VARIABLES) -> None:
    if not 1 <= arity <= limit:
        raise InputError(f"the window has {arity} pixels; this takes 1 to {limit}")


def _check_pattern(pattern: int, arity: int) -> None:
    if not 0 <= pattern < 1 << arity:
        raise InputError(f"{pattern} is no pattern of {arity} variables; use 0 to {2**arity - 1}")


def _shared_arity(f: BooleanFunction, g: BooleanFunction) -> int:
    if f.arity != g.arity:
        raise InputError(f"functions of {f.arity} and {g.arity} variables do not combine")
    return f.arity
