"""Forty mistakes of array and threaded code. `mistakes.py` applies them.

They were chosen by a model that had not seen the suite's cases, and had not run the suite on them.
Each was shown to change a result, or to harm the caller, in a valid call on a real image.
"""

from typing import NamedTuple


class Mistake(NamedTuple):
    operations: str
    kind: str
    what: str
    file: str
    right: str  # this text stands once in the file
    wrong: str


MISTAKES = {
    1: Mistake(
        "train costs apply context counts glf encode",
        "race",
        "All threads share one scratch buffer.",
        "tiles.py",
        "_own = threading.local()",
        '_own = type("Buffers", (), {})()',
    ),
    2: Mistake(
        "train costs context counts glf",
        "race",
        "Tiles add to the shared table with no lock.",
        "tiles.py",
        "        with lock:\n            flat[seen] += times",
        "        flat[seen] += times",
    ),
    3: Mistake(
        "train costs",
        "race",
        "Each tile of a grey pair reads the table before it takes the lock.",
        "boolean.py",
        "        with lock:\n            table[:] += own.astype(np.int64)",
        "        total = table + own.astype(np.int64)\n"
        "        with lock:\n"
        "            table[:] = total",
    ),
    4: Mistake(
        "train costs apply coplanar binarize context counts glf encode",
        "race",
        "Only the last tile is waited for, though an earlier one may still be at work.",
        "tiles.py",
        "    with ThreadPoolExecutor(THREADS) as pool:\n        list(pool.map(work, tiles))",
        "    pool = ThreadPoolExecutor(THREADS)\n"
        "    [pool.submit(work, tile) for tile in tiles][-1].result()",
    ),
    5: Mistake(
        "encode",
        "race",
        "Stripes are coded on several threads, though they share the states.",
        "qm.py",
        "    stripes = map(code_stripe, range(0, height, rows))",
        "    from concurrent.futures import ThreadPoolExecutor\n"
        "    with ThreadPoolExecutor(4) as pool:\n"
        "        stripes = pool.map(code_stripe, range(0, height, rows))",
    ),
    6: Mistake(
        "coplanar",
        "race",
        "Later passes write over their input, which other tiles still read.",
        "grey.py",
        "    for _ in range(passes):\n        image = coplanar_pass(image, steps, iterations)\n",
        "    from .tiles import each_tile\n"
        "    image = coplanar_pass(image, steps, iterations)\n"
        "    def again(tile):\n"
        "        block, place = with_halo(image, tile, 2 * rx, 2 * ry)\n"
        "        estimate = estimates(block.astype(np.float64), place, steps, iterations)\n"
        "        image[tile] = np.clip(np.floor(estimate + 0.5 + 1e-9), 0, 255)\n"
        "    for _ in range(passes - 1):\n"
        "        each_tile(again, image.shape, (128, 128))\n",
    ),
    7: Mistake(
        "code uncode encode",
        "race",
        "The states are one global list, reset by each call, so two callers disturb each other.",
        "qm.py",
        "def fresh_model():\n"
        '    """The state and the MPS of each context."""\n'
        "    return [(0, 0)] * 1024",
        "def fresh_model(model=[]):\n    model[:] = [(0, 0)] * 1024\n    return model",
    ),
    8: Mistake(
        "context",
        "aliasing",
        "The result is a scratch buffer, which the next call overwrites.",
        "contexts.py",
        "    return from_tiles(work, ink.shape, np.uint8)",
        "    from .tiles import scratch\n"
        '    out = scratch("result", ink.shape, np.uint8)\n'
        "    out[:] = from_tiles(work, ink.shape, np.uint8)\n"
        "    return out",
    ),
    9: Mistake(
        "binarize",
        "changed argument",
        "A global method writes its result over the input, if that is writable.",
        "grey.py",
        "    return from_ink(image <= t)",
        '    out = np.require(image, requirements="W")\n'
        "    out[:] = from_ink(image <= t)\n"
        "    return out",
    ),
    10: Mistake(
        "binarize",
        "stale cache",
        "The summed areas are cached by the array's identity, so a refilled buffer gets the old "
        "ones.",
        "grey.py",
        "    tables = summed_areas(image), summed_areas(image.astype(np.uint16) ** 2)",
        "    last = vars(binarize_locally)\n"
        '    if last.get("image") is not image:\n'
        "        squared = image.astype(np.uint16) ** 2\n"
        "        last.update(image=image, tables=(summed_areas(image), summed_areas(squared)))\n"
        '    tables = last["tables"]',
    ),
    11: Mistake(
        "glf",
        "global state",
        "NumPy's warning of a division by zero is switched off for good.",
        "contexts.py",
        '    with np.errstate(divide="ignore"):\n        loss[seen]',
        '    np.seterr(divide="ignore")\n    loss[seen]',
    ),
    12: Mistake(
        "glf",
        "stale cache",
        "After a flip, code lengths are refreshed only in the contexts that gained a pixel.",
        "contexts.py",
        "moved = np.concatenate([before[:, first], after[:, first]])",
        "moved = after[:, first]",
    ),
    13: Mistake(
        "train costs",
        "changed argument",
        "The caller's lists of images are emptied as they are read.",
        "boolean.py",
        "    pairs = [(as_grey(a), as_grey(b)) for a, b in zip(observed, desired, strict=True)]\n",
        '    require(len(observed) == len(desired), "an image has no partner")\n'
        "    pairs = []\n"
        "    while observed:\n"
        "        pairs.append((as_grey(observed.pop()), as_grey(desired.pop())))\n",
    ),
    14: Mistake(
        "code uncode",
        "memory order",
        "Decisions are taken in the order of memory, which is wrong for a Fortran array.",
        "qm.py",
        "values = values.ravel()",
        'values = values.ravel(order="K")',
    ),
    15: Mistake(
        "train costs apply coplanar binarize context counts glf encode code uncode",
        "strides",
        "Rows are taken to follow each other with no gap, which is wrong for a cropped view.",
        "inputs.py",
        "    return image\n",
        "    if image.strides[1] == 1 and image.strides[0] > image.shape[1]:\n"
        "        return np.lib.stride_tricks.as_strided(image, strides=(image.shape[1], 1))\n"
        "    return image\n",
    ),
    16: Mistake(
        "binarize",
        "overflow",
        "The summed areas have 32 bits, too few for the squares in a large window.",
        "grey.py",
        '.astype(np.int64, order="C")',
        '.astype(np.int32, order="C")',
    ),
    17: Mistake(
        "binarize",
        "precision",
        "The variance is the mean square minus the squared mean, in single precision.",
        "grey.py",
        "np.sqrt(squares / n - ((s - level * n) / n) ** 2)",
        "np.sqrt(np.maximum(np.float32(q / n) - np.float32(s / n) ** 2, 0))",
    ),
    18: Mistake(
        "binarize",
        "overflow",
        "Otsu's score squares a 64-bit integer.",
        "grey.py",
        "Fraction((s[t] * n[-1] - s[-1] * n[t]) ** 2, ",
        "Fraction(int(np.square(s[t] * n[-1] - s[-1] * n[t])), ",
    ),
    19: Mistake(
        "train costs apply",
        "precision",
        "Patterns are a weighted sum in single precision, which holds only 24 bits.",
        "tiles.py",
        "    for plane in planes:\n        found <<= 1\n        found |= plane",
        "    total = sum(np.float32(2**i) * plane for i, plane in enumerate(planes[::-1]))\n"
        "    found[:] = np.minimum(total.astype(np.uint32), 2 ** len(planes) - 1)",
    ),
    20: Mistake(
        "train costs",
        "overflow",
        "The counts of a grey design have 32 bits.",
        "boolean.py",
        "    table = new_table(offsets)\n",
        "    table = new_table(offsets).astype(np.int32) if grey else new_table(offsets)\n",
    ),
    21: Mistake(
        "code",
        "overflow",
        "The context is shifted as a byte, and loses its top bit.",
        "qm.py",
        "contexts.astype(np.uint16) << 1",
        "contexts << 1",
    ),
    22: Mistake(
        "train",
        "overflow",
        "The fractions of a blend are 64-bit integers.",
        "boolean.py",
        "        top, bottom = top[inner[first]], bottom[inner[first]]\n",
        "        zeros, ones = sums.T\n"
        "        top, bottom = (x[inner[first]].astype(np.int64) for x in (top, bottom))\n",
    ),
    23: Mistake(
        "train costs context counts glf",
        "overflow",
        "A tile's own counts have 16 bits.",
        "tiles.py",
        "flat[seen] += times",
        "flat[seen] += times.astype(np.uint16)",
    ),
    24: Mistake(
        "code uncode encode",
        "overflow",
        "The length of a run has 16 bits.",
        "qm.py",
        "np.diff(starts, append=values.size)",
        "np.diff(starts, append=values.size).astype(np.uint16)",
    ),
    25: Mistake(
        "coplanar",
        "halo",
        "A tile's halo holds its neighbours, but not theirs.",
        "grey.py",
        "2 * rx, 2 * ry)",
        "rx, ry)",
    ),
    26: Mistake(
        "train costs apply coplanar binarize context counts glf encode",
        "remainder",
        "A last column of tiles that is one pixel wide is left out.",
        "tiles.py",
        "range(0, width, columns)",
        "range(0, max(width - 1, 1), columns)",
    ),
    27: Mistake(
        "train costs apply",
        "swapped axes",
        "The halo's width and height are swapped.",
        "tiles.py",
        "*reach(offsets)), offsets",
        "*reach(offsets)[::-1]), offsets",
    ),
    28: Mistake(
        "train costs",
        "sampling",
        "Only the first rows of each image decide whether the design is grey.",
        "boolean.py",
        "is_bilevel(image) for",
        "is_bilevel(image[:64]) for",
    ),
    29: Mistake(
        "train costs apply",
        "border",
        "A grey image is mirrored at its border, which differs from two pixels out.",
        "boolean.py",
        '"edge"',
        '"symmetric"',
    ),
    30: Mistake(
        "encode",
        "wrap-around",
        "The row above comes from np.roll, so the last row stands above the first.",
        "qm.py",
        "np.diff(ink, axis=0, prepend=False)",
        "(ink != np.roll(ink, 1, axis=0))",
    ),
    31: Mistake(
        "coplanar",
        "cast",
        "The estimate becomes a byte without being clamped.",
        "grey.py",
        "np.clip(np.floor(estimate + 0.5 + 1e-9), 0, 255)",
        "np.floor(estimate + 0.5 + 1e-9).astype(np.int32)",
    ),
    32: Mistake(
        "coplanar",
        "early exit",
        "A tile stops iterating once its mean change is small.",
        "grey.py",
        "        estimate = total / weights\n",
        "        estimate, before = total / weights, estimate\n"
        "        if np.abs(estimate - before).mean() < 0.01:\n"
        "            break\n",
    ),
    33: Mistake(
        "glf",
        "repeated index",
        "Counts move by an indexed +=, which counts a repeated index once.",
        "contexts.py",
        "        np.subtract.at(table, before[:, first], 1)\n"
        "        np.add.at(table, after[:, first], 1)",
        "        table[before[:, first]] -= 1\n        table[after[:, first]] += 1",
    ),
    34: Mistake(
        "context",
        "precision",
        "The threshold is the nearest double, and not the decimal as written.",
        "contexts.py",
        "Fraction(str(real(threshold, 0, 0.5)))",
        "Fraction(float(real(threshold, 0, 0.5)))",
    ),
    35: Mistake(
        "binarize",
        "library default",
        "The histogram's bins span the image's own range.",
        "grey.py",
        "np.bincount(image.ravel(), minlength=256)",
        "np.histogram(image, bins=256)[0]",
    ),
    36: Mistake(
        "binarize",
        "false zero",
        "A K of 0 is taken for a K that was not given.",
        "grey.py",
        "default_k if k is None else k",
        "k or default_k",
    ),
    37: Mistake(
        "code encode",
        "carry",
        "A carry goes back by one byte only.",
        "qm.py",
        "while value := value >> 8:",
        "if value := value >> 8:",
    ),
    38: Mistake(
        "train",
        "small infinity",
        "The unlimited edges of the minimum cut carry only the largest 16-bit integer.",
        "boolean.py",
        "0, 2**62)",
        "0, 32767)",
    ),
    39: Mistake(
        "apply decompose",
        "aliasing",
        "The stacking set is built in the array of the function itself.",
        "boolean.py",
        "stacked = rest.copy()",
        "stacked = rest",
    ),
    40: Mistake(
        "train",
        "index",
        "The centre is taken to be the middle offset of the window.",
        "boolean.py",
        "n - 1 - offsets.index((0, 0))",
        "n // 2",
    ),
}
