"""From a blended filter's chain to its truth table. `blend` finds the chain."""

from reference.boolean.blend import nested_windows
from reference.boolean.filtering import BooleanFilter, Chain
from reference.boolean.function import BooleanFunction
from reference.window import Window


def chain_function(chain: Chain, window: Window) -> BooleanFunction:
    """The function of a chain. It starts as 0, and each window flips it on the parts that it lists.

    The table is first filled in for the patterns that are 0 outside window k. Turning a bit on adds
    its value to a pattern, so a shift by that value copies the table to the patterns with that bit.
    """
    table, inner_mask = 0, 0
    for mask, parts in zip(nested_windows(window), chain, strict=True):
        for bit in window.bits.values():
            if bit & mask & ~inner_mask:
                table |= table << bit
        table ^= BooleanFunction.from_on_set(len(window), parts).table
        inner_mask = mask
    return BooleanFunction(len(window), table)


def is_blended(boolean_filter: BooleanFilter) -> bool:
    """Whether the filter has a chain, and that chain still describes its function."""
    chain, window = boolean_filter.chain, boolean_filter.window
    return bool(chain) and chain_function(chain, window) == boolean_filter.function
