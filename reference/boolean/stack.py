"""Stack filters: the median and its relatives, and the optimal one.

median  <  rank filters  <  weighted order statistics  <  stack filters  <  Boolean filters
"""

from collections.abc import Sequence
from math import inf

from reference.boolean.design import cost
from reference.boolean.function import MAX_LISTED_VARIABLES, BooleanFunction, check_arity
from reference.boolean.hasse import edges_up
from reference.boolean.min_cut import source_side
from reference.errors import require
from reference.window import Counts, Window


def weighted_order_statistic(weights: Sequence[int], threshold: int) -> BooleanFunction:
    """On when the weights of the ones add up to the threshold.

    On a grey image: repeat each pixel by its weight, and take the threshold-th largest.
    """
    arity, total = len(weights), sum(weights)
    check_arity(arity, MAX_LISTED_VARIABLES)
    require(min(weights) >= 0, "a weight is negative; use whole numbers from 0 up")
    require(1 <= threshold <= total, f"rank {threshold} is out of range; use 1 to {total}")

    def weight_of_ones(pattern: int) -> int:
        return sum(weight for weight, bit in zip(weights, f"{pattern:0{arity}b}") if bit == "1")

    on_set = (pattern for pattern in range(2**arity) if weight_of_ones(pattern) >= threshold)
    return BooleanFunction.from_on_set(arity, on_set)


def rank(arity: int, threshold: int) -> BooleanFunction:
    """On when at least `threshold` variables are. Rank 1 is the maximum and rank n the minimum."""
    return weighted_order_statistic([1] * arity, threshold)


def median(arity: int) -> BooleanFunction:
    """On when most variables are.

    >>> [f"{pattern:03b}" for pattern in median(3).on_set()]
    ['011', '101', '110', '111']
    """
    return rank(arity, arity // 2 + 1)


def optimal_stack_function(counts: Counts, window: Window) -> BooleanFunction:
    """The positive function of least cost; among equals, the one with the smallest on-set.

    The papers report that others solve this as a linear program. One minimum cut does it: the
    on-set is the source's side. The cut pays for each pattern of negative cost that it leaves out
    and for each of positive cost that it takes in, and it cannot afford to cross an edge of the
    Hasse diagram.
    """
    arity = len(window)
    check_arity(arity, MAX_LISTED_VARIABLES)
    source, sink = -1, -2
    capacities: dict[tuple[int, int], float] = {}
    for pattern in range(2**arity):
        price = cost(counts, pattern)
        capacities[(source, pattern) if price < 0 else (pattern, sink)] = abs(price)
        for above in edges_up(pattern, arity):
            capacities[pattern, above] = inf
    return BooleanFunction.from_on_set(arity, source_side(capacities, source, sink) - {source})
