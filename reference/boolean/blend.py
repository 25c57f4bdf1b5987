"""Blending: a wide window that does not starve. This is beyond the papers.

Under a wide window most patterns are seen seldom or never, so their own counts say little. Here
each window takes a head start from the next smaller one, as the counts of Ageenko and Fränti's
equation (5) take one from a constant.

    ring       the window's pixels at one distance from its centre
    window k   the first k rings, as a mask of a pattern's bits
    part       what window k sees of a pattern: `pattern & mask`
    C_k(z)     how often that part went with the desired colour z
    p_k        window k's estimate of the chance that the desired pixel is 1
"""

from collections import Counter
from collections.abc import Iterator

from reference.errors import require
from reference.window import Counts, Window

HEAD_START = 4
"""The smaller window's estimate weighs as much as this many pixels of training."""

Estimate = tuple[int, int]
"""A chance as its numerator and denominator, so that a tie is found exactly."""

NO_KNOWLEDGE = 1, 2
"""p_0."""


def nested_windows(window: Window) -> list[int]:
    """The mask of each window k, from the centre alone up to the whole window.

    >>> [f"{mask:09b}" for mask in nested_windows(Window.rectangle(3, 3))]
    ['000010000', '010111010', '111111111']
    """
    require((0, 0) in window.offsets, "blending starts at the centre pixel; add it to the window")
    distances = {bit: dx * dx + dy * dy for (dx, dy), bit in window.bits.items()}
    rings = sorted(set(distances.values()))
    return [sum(bit for bit, distance in distances.items() if distance <= ring) for ring in rings]


def nested_counts(counts: Counts, window: Window) -> dict[int, Counts]:
    """C_k under the mask of each window k, smallest first. Each is summed from the next larger."""
    masks, tables = nested_windows(window), [counts]
    for mask in reversed(masks[:-1]):
        zeros, ones = tables[0]
        tables.insert(0, (_count_parts(zeros, mask), _count_parts(ones, mask)))
    return dict(zip(masks, tables))


def _count_parts(patterns: Counter[int], mask: int) -> Counter[int]:
    parts = Counter[int]()
    for pattern, count in patterns.items():
        part = pattern & mask
        parts[part] = parts.get(part, 0) + count
    return parts


def next_estimate(before: Estimate, zeros: int, ones: int) -> Estimate:
    """p_k = (C_k(1) + 4 p_(k-1)) / (C_k(0) + C_k(1) + 4). With no counts it stays as it was."""
    above, below = before
    return ones * below + HEAD_START * above, (zeros + ones + HEAD_START) * below


def is_on(estimate: Estimate) -> bool:
    """Whether the estimate is above one half. A tie is off."""
    return 2 * estimate[0] > estimate[1]


def estimates(
    nested: dict[int, Counts], pattern: int, without: int | None = None
) -> list[Estimate]:
    """p_0, p_1, ... for a pattern. `without` leaves one of its pixels of that colour uncounted."""
    found: list[Estimate] = [NO_KNOWLEDGE]
    for mask, (zeros, ones) in nested.items():
        counted = zeros[pattern & mask] - (without == 0), ones[pattern & mask] - (without == 1)
        found.append(next_estimate(found[-1], *counted))
    return found


def overrulings(nested: dict[int, Counts]) -> Iterator[frozenset[int]]:
    """The chain: for each window k, the parts on which it decides otherwise than window k - 1."""
    inner_mask, inner_estimates = 0, {0: NO_KNOWLEDGE}
    for mask, (zeros, ones) in nested.items():
        kept, overruled = {}, []
        is_last = mask == max(nested)  # No window needs its estimates, and they are the most.
        for part in zeros.keys() | ones.keys():
            before = inner_estimates[part & inner_mask]
            after = next_estimate(before, zeros.get(part, 0), ones.get(part, 0))
            if is_on(after) != is_on(before):
                overruled.append(part)
            if not is_last:
                kept[part] = after
        yield frozenset(overruled)
        inner_mask, inner_estimates = mask, kept
