"""The Hasse diagram, and the decomposition into stack filters (Fan and Lee, section 4).

The diagram has a vertex for each pattern, and an edge up from a pattern to each one that has a
single 1 more. A function is positive when its on-set holds everything above its members.
The filter of a positive function is a stack filter.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from operator import or_

from reference.boolean import filtering
from reference.boolean.filtering import BooleanFilter
from reference.boolean.function import (
    MAX_LISTED_VARIABLES,
    BooleanFunction,
    check_arity,
    constant,
    variable,
)
from reference.image import Image, same_kind


def edges_up(pattern: int, arity: int) -> list[int]:
    """The patterns directly above this one.

    >>> [f"{above:03b}" for above in edges_up(0b001, 3)]
    ['011', '101']
    """
    return [pattern | 1 << bit for bit in range(arity) if not pattern >> bit & 1]


def raised(function: BooleanFunction, index: int) -> BooleanFunction:
    """The on-set's patterns in which one variable is 0, with that variable turned to 1.

    That adds the variable's place value to each pattern, and so shifts the table by as much.
    """
    arity = function.arity
    where_off = function.table & ~variable(arity, index).table
    return BooleanFunction(arity, where_off << 2 ** (arity - 1 - index))


def one_step_up(function: BooleanFunction) -> BooleanFunction:
    """Every pattern directly above a member of the on-set."""
    return reduce(or_, (raised(function, index) for index in range(function.arity)))


def stacking_set(function: BooleanFunction) -> BooleanFunction:
    """The on-set and everything above it: the smallest positive function that covers f."""
    for index in range(function.arity):
        function |= raised(function, index)
    return function


def complement_set(function: BooleanFunction) -> BooleanFunction:
    """What the stacking set adds to the on-set."""
    return stacking_set(function) & ~function


def is_positive(function: BooleanFunction) -> bool:
    """Whether no step up leads out of the on-set."""
    return not one_step_up(function) & ~function


def minimal_terms(function: BooleanFunction) -> list[int]:
    """The members of the on-set with no other below them, in descending order.

    Read as products of their ones, they sum to the stacking set.
    """
    lowest = function & ~one_step_up(stacking_set(function))
    return sorted(lowest.on_set(), reverse=True)


def decompose(function: BooleanFunction) -> list[tuple[int, BooleanFunction]]:
    """f as a signed sum of positive functions: f = stacking set - complement set, repeated.

    Each round starts at least one rank higher in the diagram, so there are at most n + 1.

    >>> from reference.boolean.function import variables
    >>> x1, x2, x3 = variables(3)
    >>> decompose(x1 & ~x2 | ~x2 & x3 | x1 & x3) == [
    ...     (+1, x1 | x3), (-1, x1 & x2 | x2 & x3), (+1, x1 & x2 & x3)]
    True
    """
    check_arity(function.arity, MAX_LISTED_VARIABLES)
    terms, sign = [], +1
    while function:
        terms.append((sign, stacking_set(function)))
        function, sign = complement_set(function), -sign
    return terms


def apply_decomposed(
    boolean_filter: BooleanFilter,
    image: Image,
    apply: Callable[[BooleanFilter, Image], Image] | None = None,
) -> Image:
    """Filter with each stack filter of the decomposition, and take the signed sum of the outputs.

    The terms shrink and alternate in sign, so every partial sum is itself a valid image.
    A faster twin of `apply` may be passed in.
    """
    apply = apply or filtering.apply
    nothing = constant(len(boolean_filter.window), 0)
    total = apply(replace(boolean_filter, function=nothing), image)
    for sign, positive in decompose(boolean_filter.function):
        total = _add(total, sign, apply(replace(boolean_filter, function=positive), image))
    return total


def _add(total: Image, sign: int, term: Image) -> Image:
    rows = zip(total.pixel_rows(), term.pixel_rows())
    sums = ([a + sign * b for a, b in zip(left, right)] for left, right in rows)
    return same_kind(total, sums)
