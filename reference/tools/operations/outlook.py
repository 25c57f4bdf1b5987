"""The error that a trained filter can expect on new pages, from several training pairs.

Each pair is filtered by the design from the other pairs. Leaving out single pixels would promise
too much, since their neighbours, with the same dirt, stay in training.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from reference.boolean import blend
from reference.boolean.design import predicted_error
from reference.boolean.function import BooleanFunction
from reference.window import Counts, Window, add_counts

Verdict = Callable[[int, int, int], int]
"""What a design gives for a pattern, from that pattern and its two counts."""

_MOST_TRIED = 10_000
"""About how many rare patterns of each colour are tried, over all the pairs."""


def summed(tables: Sequence[Counts]) -> Counts:
    """The sum of the tables. Several stay as they are."""
    return tables[0] if len(tables) == 1 else add_counts([(Counter(), Counter()), *tables])


def wrong_by_patterns(tables: Sequence[Counts], total: Counts, verdict: Verdict) -> int:
    """The wrong pixels under a design that settles each pattern alone."""
    return sum(
        pixels
        for zeros, ones in tables
        for b, colour, pixels in _sample((zeros, ones), _MOST_TRIED // len(tables))
        if verdict(b, total[0][b] - zeros[b], total[1][b] - ones[b]) != colour
    )


def wrong_if_blended(tables: Sequence[Counts], nested: dict[int, Counts], window: Window) -> int:
    """The wrong pixels under blending. `nested` holds the counts of all the pairs."""
    wrong = 0
    for table in tables:
        own, tried = blend.nested_counts(table, window), _sample(table, _MOST_TRIED // len(tables))
        wrong += sum(n for b, colour, n in tried if _is_on_without(nested, own, b) != colour)
    return wrong


def _sample(table: Counts, most: int) -> Iterator[tuple[int, int, int]]:
    """Patterns, each with a colour and its pixels of that colour.

    Of a large table's rare patterns, only every so-manyth is taken, and stands for those between.
    """
    for colour, counter in enumerate(table):
        step = len(counter) // (most + 1) + 1
        yield from ((b, colour, n) for b, n in counter.items() if n >= step)
        rare = [b for b, n in counter.items() if n < step]
        yield from ((b, colour, step * counter[b]) for b in rare[step // 2 :: step])


def _is_on_without(nested: dict[int, Counts], own: dict[int, Counts], pattern: int) -> bool:
    estimate: blend.Estimate = blend.NO_KNOWLEDGE
    for mask, both in nested.items():
        part = pattern & mask
        zeros, ones = (every[part] - its[part] for every, its in zip(both, own[mask]))
        estimate = blend.next_estimate(estimate, zeros, ones)
    return blend.is_on(estimate)


def wrong_by_designs(
    tables: Sequence[Counts], total: Counts, design: Callable[[Counts], BooleanFunction], most: int
) -> int:
    """The wrong pixels under any design. That takes time, so the pairs go in `most` groups."""
    groups = min(len(tables), most)
    parts = (summed(tables[first::groups]) for first in range(groups))
    return sum(
        int(predicted_error(design((total[0] - part[0], total[1] - part[1])), part, 1))
        for part in parts
    )
