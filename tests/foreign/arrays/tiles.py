"""Work on an image in tiles, on several threads: neighbours, patterns and their counts."""

import math
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from .inputs import reach

THREADS = 4
TILE = (256, 512)  # rows and columns

_own = threading.local()


def scratch(name, shape, dtype):
    """This thread's buffer of that name. It holds whatever its last use left."""
    size = math.prod(shape)
    buffers = vars(_own)
    if name not in buffers or buffers[name].size < size:
        buffers[name] = np.empty(size, dtype)
    return buffers[name][:size].reshape(shape)


def each_tile(work, shape, size=TILE):
    """Calls `work` with each tile, which is a slice of rows and a slice of columns."""
    (height, width), (rows, columns) = shape, size
    tiles = [
        (slice(y, min(y + rows, height)), slice(x, min(x + columns, width)))
        for y in range(0, height, rows)
        for x in range(0, width, columns)
    ]
    if len(tiles) == 1:
        work(tiles[0])
        return
    with ThreadPoolExecutor(THREADS) as pool:
        list(pool.map(work, tiles))  # the list raises what a worker raised


def from_tiles(work, shape, dtype, size=TILE):
    """The array whose tiles `work` gives."""
    out = np.empty(shape, dtype)

    def fill(tile):
        out[tile] = work(tile)

    each_tile(fill, shape, size)
    return out


def with_halo(image, tile, rx, ry):
    """The tile with what the image has within reach of it, and the tile's place in that."""
    rows, columns = tile
    top, left = max(rows.start - ry, 0), max(columns.start - rx, 0)
    block = image[top : rows.stop + ry, left : columns.stop + rx]
    return block, np.s_[
        rows.start - top : rows.stop - top, columns.start - left : columns.stop - left
    ]


def shifted(block, place, offsets, mode):
    """For each offset, the pixels at that offset from `place`. `mode` fills in the outside."""
    rx, ry = reach(offsets)
    padded = np.pad(block, ((ry, ry), (rx, rx)), mode)
    return [padded[ry + dy :, rx + dx :][place] for dx, dy in offsets]


def neighbours(image, tile, offsets, mode):
    return shifted(*with_halo(image, tile, *reach(offsets)), offsets, mode)


def patterns(ink, tile, offsets):
    """The tile's patterns (1.6), in a scratch buffer."""
    planes = neighbours(ink, tile, offsets, "constant")
    found = scratch("patterns", planes[0].shape, np.uint32)
    found.fill(0)
    for plane in planes:
        found <<= 1
        found |= plane
    return found


def events(ink, tile, offsets, colours):
    """Each pixel's pattern and colour as one number, 2 b + z."""
    return patterns(ink, tile, offsets) << 1 | colours[tile]


def count_events(table, ink, offsets, colours):
    """Adds 1 to table[b, z] for each pixel."""
    flat, lock = table.reshape(-1), threading.Lock()

    def count(tile):
        seen, times = np.unique(events(ink, tile, offsets, colours), return_counts=True)
        with lock:
            flat[seen] += times

    each_tile(count, ink.shape)


def new_table(offsets):
    return np.zeros((2 ** len(offsets), 2), np.int64)


def seen_patterns(table):
    return np.unique(np.flatnonzero(table) >> 1)
