"""A Boolean filter as users hold, save and load it. `filtering` applies it."""

from dataclasses import dataclass, field

from reference.boolean.function import MAX_LISTED_VARIABLES, BooleanFunction, check_arity
from reference.errors import require
from reference.image import unpack_row
from reference.window import Offset, Window

Chain = tuple[frozenset[int], ...]
"""A short form of a blended filter's function, which `blend` defines."""


@dataclass(frozen=True)
class BooleanFilter:
    """A function, the window that feeds it, and whether it is for grey or for bilevel images.

    A blended filter also keeps the `chain` that its function was made from, to be saved as that.
    """

    window: Window
    function: BooleanFunction
    grey: bool = False
    chain: Chain = field(default=(), compare=False, repr=False)

    def __post_init__(self) -> None:
        size, arity = len(self.window), self.function.arity
        require(size == arity, f"the window has {size} pixels, the function {arity} variables")
        if self.grey:
            check_arity(arity, MAX_LISTED_VARIABLES)

    @property
    def offsets(self) -> list[Offset]:
        """The window's (dx, dy) pairs. The first is the most significant bit of a pattern."""
        return list(self.window)

    @property
    def on_set(self) -> list[int]:
        """The patterns that give 1, in ascending order."""
        return list(self.function.on_set())

    @property
    def table(self) -> memoryview:
        """The lookup table: `table[pattern]` is 0 or 1. NumPy takes it as an array of uint8."""
        return memoryview(unpack_row(self.function.table, 2**self.function.arity)[::-1])
