"""A positive function, evaluated for many pixels at once.

A *plane* is an integer with one bit for each pixel, so one `&` or `|` works on all of them. A
positive function is the sum of its minimal terms, and takes far fewer such gates once it is
factored: x1 x2 + x1 x3 + x2 x3 is x1 (x2 + x3) + x2 x3. The bracket and the rest are then factored
by x2, and so on.
"""

from collections.abc import Callable, Sequence
from operator import and_, or_

from reference.boolean.function import BooleanFunction
from reference.boolean.hasse import minimal_terms

_Operator = Callable[[int, int], int]


class Circuit:
    """A positive function as gates, each with an operator and the numbers of its two inputs.

    Numbers 0 and 1 are the constants. The variables come next, and then the gates in their order.
    No gate is built twice.

    >>> from reference.boolean.stack import median
    >>> majority = Circuit(median(3))
    >>> len(majority.gates), f"{majority([0b1100, 0b1010, 0b0001], everywhere=0b1111):04b}"
    (4, '1000')
    """

    def __init__(self, positive: BooleanFunction) -> None:
        arity = positive.arity
        self.gates: dict[tuple[_Operator, int, int], int] = {}

        def gate(operator: _Operator, a: int, b: int) -> int:
            return self.gates.setdefault((operator, a, b), 2 + arity + len(self.gates))

        def factored(terms: int) -> int:
            """The number that computes a sum of terms. Bit b of `terms` is set if b is one."""
            if terms <= 1:  # No term at all, or only the empty product.
                return terms
            highest = (terms.bit_length() - 1).bit_length() - 1
            bracket, rest = terms >> 2**highest, terms & (1 << 2**highest) - 1
            x = 2 + arity - 1 - highest
            product = x if bracket == 1 else gate(and_, x, factored(bracket))
            return gate(or_, product, factored(rest)) if rest else product

        self.output = factored(sum(1 << term for term in minimal_terms(positive)))

    def __call__(self, planes: Sequence[int], everywhere: int) -> int:
        """The plane of f, from a plane for each variable. `everywhere` is the plane of ones."""
        values = [0, everywhere, *planes]
        for operator, a, b in self.gates:
            values.append(operator(values[a], values[b]))
        return values[self.output]
