"""A generator with its choices, and the combinations of them that the suite takes."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations, islice, product
from typing import Any, NamedTuple

from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.conformance.live.trials import Trial

_TRIES = 40


class Family(NamedTuple):
    """Trials that are made in one way.

    name     the operation, a slash, and a word for the way
    make     gives a trial from dice, and from one value of each choice by keyword
    choices  for each keyword, the list of its values
    cases    how many cases the suite has, or None for as many as make every two values meet
    catches  the kind of mistake that shows in these trials
    """

    name: str
    make: Callable[..., Trial]
    choices: Mapping[str, Any]
    cases: int | None
    catches: str

    @property
    def operation(self) -> str:
        """The operation that the trials call."""
        return self.name.partition("/")[0]

    def any_trial(self, dice: Dice) -> Trial:
        """A trial with random choices."""
        return self.make(dice, **{key: dice.pick(values) for key, values in self.choices.items()})

    def combinations(self) -> Iterator[dict[str, Any]]:
        """The choices of each of the suite's cases."""
        rows = covering(Dice(self.name), [len(values) for values in self.choices.values()])
        for row in islice(rows, self.cases):
            yield {key: values[at] for (key, values), at in zip(self.choices.items(), row)}


def covering(dice: Dice, sizes: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """Rows with a number below each size, until every two numbers of every two columns have met.

    Each row is the best of a few tries. Unused numbers count first, and then new pairs.

    >>> sorted(covering(Dice("example"), [2, 2]))
    [(0, 0), (0, 1), (1, 0), (1, 1)]
    """
    unused = {(column, number) for column, size in enumerate(sizes) for number in range(size)}
    unmet = {(a, b) for a, b in combinations(sorted(unused), 2) if a[0] != b[0]}

    def gain(row: tuple[int, ...]) -> tuple[int, int]:
        cells = list(enumerate(row))
        return len(unused.intersection(cells)), len(unmet.intersection(combinations(cells, 2)))

    def attempt() -> tuple[int, ...]:
        fixed = dict(dice.pick(sorted(unmet))) if unmet and not unused else {}
        for column in range(len(sizes)):
            if fresh := sorted(number for its, number in unused if its == column):
                fixed[column] = dice.pick(fresh)
        return tuple(fixed.get(n, dice.between(0, size - 1)) for n, size in enumerate(sizes))

    while unused or unmet:
        yield (row := max((attempt() for _ in range(_TRIES)), key=gain))
        unused -= set(enumerate(row))
        unmet -= set(combinations(enumerate(row), 2))


def every_succession(count: int) -> list[int]:
    """Numbers below `count`, in which each is followed by each at least once.

    >>> every_succession(3)
    [0, 0, 1, 0, 2, 1, 1, 2, 2, 0]
    """
    pairs = ((a, b) for a, b in product(range(count), repeat=2) if a <= b)
    return [number for a, b in pairs for number in ((a,) if a == b else (a, b))] + [0]


def given(**options: object) -> str:
    """The command line's options. None and False leave one out, so that its default is tested.

    >>> given(passes=2, threshold=None, two_line=True)
    '--passes 2 --two-line'
    """
    named = ((f"--{name.replace('_', '-')}", value) for name, value in options.items())
    present = ((name, value) for name, value in named if value is not None and value is not False)
    return " ".join(name if value is True else f"{name} {value}" for name, value in present)
