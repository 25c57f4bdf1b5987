"""Boolean filters: their use, design and decomposition (clauses 2 to 4, and 18)."""

import threading

import inkspec
import numpy as np

from .inputs import as_grey, as_ink, from_ink, is_bilevel, parse_window, require
from .tiles import (
    count_events,
    each_tile,
    from_tiles,
    neighbours,
    new_table,
    patterns,
    seen_patterns,
)

SMALL, LARGE = 13, 25  # the limits on a window's pixels (2.1)


def level_bands(image, tile, offsets):
    """Yields (b, low, high): each pixel has the pattern b on the levels low < k <= high (2.3)."""
    n = len(offsets)
    values = np.stack(neighbours(image, tile, offsets, "edge"), axis=-1).astype(np.int32)
    keys = np.sort(values << SMALL | 1 << np.arange(n, dtype=np.int32)[::-1], axis=-1)
    b, low = np.full(keys.shape[:2], 2**n - 1), np.zeros(keys.shape[:2], np.int32)
    for key in np.moveaxis(keys, -1, 0):
        high = key >> SMALL
        yield b, low, high
        b, low = b & ~key, high
    yield b, low, np.full_like(low, 255)


def apply(filter, image, decomposed=False):
    offsets, table = filter.offsets, np.asarray(filter.table)
    terms = signed_sets(filter) if decomposed else [(1, table)]
    source = as_grey(image) if filter.grey else as_ink(image)

    def look_up(b):
        return sum(sign * members[b].astype(np.int16) for sign, members in terms)

    def bilevel_tile(tile):
        return from_ink(look_up(patterns(source, tile, offsets)))

    def grey_tile(tile):
        return sum(look_up(b) * (high - low) for b, low, high in level_bands(source, tile, offsets))

    return from_tiles(grey_tile if filter.grey else bilevel_tile, source.shape, np.uint8)


def count_levels(table, observed, offsets, desired):
    """Adds a grey pair's counts to the table (3.2)."""
    lock = threading.Lock()

    def count(tile):
        own = np.zeros(table.shape)  # doubles are exact for a tile's counts
        for b, low, high in level_bands(observed, tile, offsets):
            cut = np.clip(desired[tile], low, high)
            for z, levels in enumerate([high - cut, cut - low]):
                own[:, z] += np.bincount(b.ravel(), levels.ravel(), len(table))
        with lock:
            table[:] += own.astype(np.int64)

    each_tile(count, observed.shape)


def count_pairs(observed, desired, offsets):
    """The table of counts over all pairs, and whether the design is grey (3.1)."""
    if not isinstance(observed, list | tuple):
        observed, desired = [observed], [desired]
    pairs = [(as_grey(a), as_grey(b)) for a, b in zip(observed, desired, strict=True)]
    require(pairs and all(a.shape == b.shape for a, b in pairs), "a pair has one size")
    grey = not all(is_bilevel(image) for pair in pairs for image in pair)
    require(len(offsets) <= (SMALL if grey else LARGE), "the window is too large")
    table = new_table(offsets)
    for a, b in pairs:
        if grey:
            count_levels(table, a, offsets, b)
        else:
            count_events(table, a == 0, offsets, b == 0)
    return table, grey


def costs(observed, desired, window="3x3"):
    table, _ = count_pairs(observed, desired, parse_window(window))
    seen = seen_patterns(table)
    return dict(zip(seen.tolist(), map(tuple, table[seen].tolist()), strict=True))


def train(observed, desired, window="3x3", stack=False, unseen="off", reduced=False, blend=False):
    offsets, keep = parse_window(window), unseen == "keep"
    n = len(offsets)
    require(unseen in ("off", "keep"), "unseen is off or keep")
    require(stack + blend + (keep or reduced) <= 1, "these options do not go together")
    require((0, 0) in offsets or not (keep or blend), "the window needs (0, 0)")
    require(n <= SMALL or not (stack or reduced), "the window is too large")
    table, grey = count_pairs(observed, desired, offsets)
    if stack:
        on = best_stack(table[:, 1] - table[:, 0], n)
    elif blend:
        on = blended(table, offsets)
    else:
        on, seen = np.zeros(2**n, bool), seen_patterns(table)
        if keep:
            halves(on, n - 1 - offsets.index((0, 0)))[1].fill(True)
        on[seen] = table[seen, 0] < table[seen, 1]
    if reduced:
        ones = (np.arange(2**n)[:, None] >> np.arange(n) & 1).sum(axis=1)
        on &= (ones > 2) & (n - ones > 2)
    return inkspec.make_filter(list(offsets), table=on.view(np.uint8), grey=grey)


def halves(by_pattern, bit):
    """Two views: of the patterns without that bit, and of the same patterns with it."""
    return by_pattern.reshape(-1, 2, 1 << bit).swapaxes(0, 1)


def blended(table, offsets):
    """The function of 18.3. Each p is a fraction of Python integers, and so exact."""
    seen = seen_patterns(table)
    counts = table[seen]
    bits = np.unravel_index(seen, (2,) * len(offsets))
    distance = np.array([dx * dx + dy * dy for dx, dy in offsets])
    on = np.zeros((1,) * len(offsets), bool)  # an axis for each offset, of length 2 once it counts
    top, bottom, inner = np.array([1], object), np.array([2], object), np.zeros_like(seen)
    for ring in np.unique(distance):
        shape = tuple(np.where(distance <= ring, 2, 1))
        every_part = np.ravel_multi_index(bits, shape, mode="clip")
        parts, first, index = np.unique(every_part, return_index=True, return_inverse=True)
        sums = np.zeros((len(parts), 2), np.int64)
        np.add.at(sums, index, counts)
        zeros, ones = sums.astype(object).T
        top, bottom = top[inner[first]], bottom[inner[first]]
        top, bottom, inner = ones * bottom + 4 * top, (zeros + ones + 4) * bottom, index
        on = np.broadcast_to(on, shape).copy()  # a part never seen keeps its p
        on.reshape(-1)[parts] = 2 * top > bottom
    return on.reshape(-1)


def best_stack(spare, n):
    """The smallest positive function of least cost (3.5), as a minimum cut.

    A pattern has `spare` to give, or to take if that is negative. Any amount may flow to a pattern
    just above, and what has flowed may return. Givers push towards the nearest takers until they
    reach none. The patterns that they still reach are the on-set.
    """
    bit = 1 << np.arange(n)[:, None]
    across = np.arange(2**n) ^ bit
    room = np.where(np.arange(2**n) & bit, 0, 2**62)  # from each pattern, across each bit

    def steps_from(start, passable):
        steps, front = np.where(start, 0, -1), start
        while front.any():
            front = (front[across] & passable).any(axis=0) & (steps < 0)
            steps[front] = steps.max() + 1
        return steps

    while True:
        steps = steps_from(spare < 0, room > 0)
        farthest = steps[spare > 0].max(initial=-1)
        if farthest < 0:
            return steps_from(spare > 0, np.take_along_axis(room, across, axis=1) > 0) >= 0
        for step in range(farthest, 0, -1):
            givers = np.flatnonzero((steps == step) & (spare > 0))
            for i in range(n):
                to = across[i, givers]
                amount = np.minimum(spare[givers], room[i, givers]) * (steps[to] == step - 1)
                spare[givers] -= amount
                spare[to] += amount
                room[i, givers] -= amount
                room[i, to] += amount


def signed_sets(filter):
    """The signs and stacking sets of 4.2."""
    n = len(filter.offsets)
    require(n <= SMALL, "the window is too large to decompose")
    rest, sign, terms = np.asarray(filter.table) != 0, 1, []
    while rest.any():
        stacked = rest.copy()
        for bit in range(n):
            below, above = halves(stacked, bit)
            above |= below
        terms.append((sign, stacked))
        rest, sign = stacked & ~rest, -sign
    return terms


def decompose(filter):
    return [(sign, np.flatnonzero(members).tolist()) for sign, members in signed_sets(filter)]
