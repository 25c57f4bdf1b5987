"""The result of `decompose`, whose terms can be applied like any filter."""

from dataclasses import dataclass, field

from reference.boolean import expression, hasse
from reference.boolean.filtering import BooleanFilter
from reference.boolean.function import BooleanFunction


@dataclass(frozen=True, eq=False, repr=False)
class Term(BooleanFunction):
    """A positive function that remembers which filter it is a part of.

    It equals the plain function that has the same table.
    """

    whole: BooleanFilter

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, BooleanFunction):
            return NotImplemented
        return (self.arity, self.table) == (other.arity, other.table)

    __hash__ = BooleanFunction.__hash__


@dataclass(frozen=True)
class SignedSum:
    """A filter's decomposition. It prints as the text of clause 4.3."""

    function: BooleanFunction
    whole: BooleanFilter = field(compare=False, repr=False)

    @property
    def terms(self) -> list[tuple[int, BooleanFunction]]:
        """Each stack filter's sign, and its positive function."""
        terms = hasse.decompose(self.function)
        return [(sign, Term(f.arity, f.table, self.whole)) for sign, f in terms]

    def __str__(self) -> str:
        return "\n".join(expression.signed_sum(self.function))


def stack_filter_of(value: object) -> BooleanFilter | None:
    """The filter of a term, given with its sign or without. None if the value is no term."""
    match value:
        case (int(), Term() as term) | (Term() as term):
            function = BooleanFunction(term.arity, term.table)
            return BooleanFilter(term.whole.window, function, term.whole.grey)
    return None
