"""The context filters (clause 7)."""

from fractions import Fraction

import numpy as np

from .inputs import as_ink, from_ink, parse_window, real, require, whole
from .tiles import count_events, events, from_tiles, new_table, seen_patterns

TEMPLATES = {
    "filtering": parse_window(".xxx./xxxxx/xx.xx/xxxxx/.xxx."),
    "three-line": parse_window(".xxx./xxxxx/xx.../...../....."),
    "two-line": parse_window(".xxxxxx../xxxx...../........."),
}
OUTSIDE = 2048  # the three-line events from here on stand for no pixel, and cost nothing


def count(ink, template):
    table = new_table(TEMPLATES[template])
    count_events(table, ink, TEMPLATES[template], ink)
    return table


def event_image(ink, template):
    return from_tiles(lambda tile: events(ink, tile, TEMPLATES[template], ink), ink.shape, np.int32)


def counts(image, template="filtering"):
    require(template in TEMPLATES, "the template is unknown")
    return count(as_ink(image), template)


def context(image, threshold=0.1):
    ink, limit = as_ink(image), Fraction(str(real(threshold, 0, 0.5)))
    table = count(ink, "filtering")
    seen = seen_patterns(table)
    own = table[seen].astype(object)  # the products can pass 64 bits
    other = own[:, ::-1]
    flips = np.zeros(table.shape, bool)
    flips[seen] = (own < other) & (own * limit.denominator <= (own + other) * limit.numerator)

    def work(tile):
        return from_ink(ink[tile] ^ flips.ravel()[events(ink, tile, TEMPLATES["filtering"], ink)])

    return from_tiles(work, ink.shape, np.uint8)


def glf(image, threshold=0.3, passes=1):
    ink, threshold = as_ink(image), float(real(threshold, 0))
    for _ in range(whole(passes, 1)):
        ink = gain_loss_pass(ink, threshold)
    return from_ink(ink)


def losses(ink):
    """Each pixel's Loss (7.4)."""
    table = count(ink, "filtering")
    seen = seen_patterns(table)
    loss = np.zeros(table.shape)
    with np.errstate(divide="ignore"):
        loss[seen] = -np.log2(table[seen, ::-1] / table[seen].sum(axis=1, keepdims=True))
    return loss.ravel()[event_image(ink, "filtering")]


def code_lengths(table):
    return -np.log2((table + 0.45) / (table.sum(axis=1, keepdims=True) + 0.9))


def gain_loss_pass(ink, threshold):
    """7.6. Judges a batch of pixels at once, makes its first flip, and goes on from there."""
    margin = ((0, 2), (2, 2))
    grid = np.pad(event_image(ink, "three-line"), margin, constant_values=OUTSIDE)
    state, loss = grid.reshape(-1), np.pad(losses(ink), margin, constant_values=np.inf).ravel()
    table = np.bincount(state, minlength=2 * OUTSIDE)
    lengths = np.zeros(2 * OUTSIDE)
    lengths[:OUTSIDE] = code_lengths(table[:OUTSIDE].reshape(-1, 2)).ravel()

    # A flip toggles one bit in the event of each affected pixel.
    offsets = [*TEMPLATES["three-line"], (0, 0)]
    affected = np.array([[-dy * grid.shape[1] - dx] for dx, dy in offsets])
    toggles = 1 << np.arange(len(offsets))[::-1, None]
    candidates, start, size = np.flatnonzero(loss < np.inf), 0, 64
    while start < len(candidates):
        batch = candidates[start : start + size]
        before = state[batch + affected]
        after = before ^ toggles
        gain = (lengths[before] - lengths[after]).sum(axis=0)
        with np.errstate(over="ignore"):  # T may be huge
            wanted = loss[batch] < threshold * gain
        first = int(wanted.argmax())
        if not wanted[first]:
            start, size = start + size, min(2 * size, 4096)
            continue
        state[batch[first] + affected[:, 0]] = after[:, first]
        np.subtract.at(table, before[:, first], 1)
        np.add.at(table, after[:, first], 1)
        moved = np.concatenate([before[:, first], after[:, first]])
        rows = moved[moved < OUTSIDE] >> 1
        lengths.reshape(-1, 2)[rows] = code_lengths(table.reshape(-1, 2)[rows])
        start, size = start + first + 1, max(size // 2, 64)
    return grid[:-2, 2:-2] & 1 == 1
