"""A solution of the exercises, written from the walkthrough's text. It imports nothing of ours.

The tests put it after the starter file, which gives it the templates and STATES.
"""
# ruff: noqa: F821

from math import exp, floor, log2, pi, sqrt

CIRCLE = [(1, 0), (1, -1), (0, -1), (-1, -1), (-1, 0), (-1, 1), (0, 1), (1, 1)]


def inside(page, x, y):
    return 0 <= y < len(page) and 0 <= x < len(page[0])


def places(page):
    return [(x, y) for y in range(len(page)) for x in range(len(page[0]))]


def each_pixel(page, value_at):
    return [[value_at(x, y) for x in range(len(page[0]))] for y in range(len(page))]


def pixel(page, x, y):
    return page[y][x] if 0 <= y < len(page) and 0 <= x < len(page[y]) else 0


def pattern_at(page, window, x, y):
    pattern = 0
    for dx, dy in window:
        pattern = 2 * pattern + pixel(page, x + dx, y + dy)
    return pattern


def apply_filter(page, window, on_set):
    return each_pixel(page, lambda x, y: int(pattern_at(page, window, x, y) in on_set))


def filter_grey(image, window, on_set):
    def nearest(x, y):
        return image[min(max(y, 0), len(image) - 1)][min(max(x, 0), len(image[0]) - 1)]

    def filtered(x, y):
        values, total = [nearest(x + dx, y + dy) for dx, dy in window], 0
        for k in range(1, 256):
            level = 0
            for value in values:
                level = 2 * level + (value >= k)
            total += level in on_set
        return total

    return each_pixel(image, filtered)


def train(observed, desired, window):
    costs = {}
    for x, y in places(observed):
        seen = pattern_at(observed, window, x, y)
        costs[seen] = costs.get(seen, 0) + (-1 if desired[y][x] else 1)
    return {seen for seen, cost in costs.items() if cost < 0}


def stacking_set(on_set, bits):
    return {q for q in range(2**bits) if any(q & p == p for p in on_set)}


def decompose(on_set, bits):
    terms, sign = [], +1
    while on_set:
        above = stacking_set(on_set, bits)
        terms.append((sign, above))
        on_set, sign = above - on_set, -sign
    return terms


def neighbours(image, x, y):
    return [(x + dx, y + dy) for dx, dy in CIRCLE if inside(image, x + dx, y + dy)]


def fit_plane(image, x, y):
    steps = [(i - x, j - y, image[j][i] - image[y][x]) for i, j in neighbours(image, x, y)]
    xx, xy, xI, yy, yI, II = (
        sum(step[i] * step[j] for step in steps) / len(steps) for i in range(3) for j in range(i, 3)
    )
    xx, yy = xx or 1, yy or 1
    D = xx * yy - xy**2
    a, b = (yy * xI - xy * yI) / D, (xx * yI - xy * xI) / D
    return a, b, II - a * xI - b * yI + 1 / 12, xx, xy, yy


def coplanar_filter(image):
    if len(places(image)) == 1:
        return image
    planes = each_pixel(image, lambda x, y: fit_plane(image, x, y))

    def vote(i, j, u, v, e):
        a, b, s2, xx, xy, yy = planes[j][i]
        D = xx * yy - xy * xy
        m = image[j][i] + a * u + b * v
        r2 = (yy * u * u - 2 * xy * u * v + xx * v * v) / D
        w = exp(-r2 / 2 - (e - m) ** 2 / (2 * s2)) / sqrt((2 * pi) ** 3 * D * s2)
        return m, w / s2

    def filtered(x, y):
        e = image[y][x]
        for _ in range(5):
            votes = [vote(i, j, x - i, y - j, e) for i, j in neighbours(image, x, y)]
            e = sum(m * influence for m, influence in votes) / sum(pair[1] for pair in votes)
        return min(max(floor(e + 0.5 + 1e-9), 0), 255)

    return each_pixel(image, filtered)


def count_contexts(page, template):
    counts = {}
    for x, y in places(page):
        counts.setdefault(pattern_at(page, template, x, y), [0, 0])[page[y][x]] += 1
    return counts


def entropy(page, template):
    pairs = count_contexts(page, template).values()
    return sum(-n * log2(n / sum(pair)) for pair in pairs for n in pair if n) / len(places(page))


def counting_code(decisions):
    C, A, L, seen = 0, 2**32, 4, {}
    for context, bit in decisions:
        n = seen.setdefault(context, [0, 0])
        Z = max(1, A * (20 * n[0] + 9) // (20 * (n[0] + n[1]) + 18))
        C, A = (C + Z, A - Z) if bit else (C, Z)
        n[bit] += 1
        while A <= 2**24:
            C, A, L = 256 * C, 256 * A, L + 1
    C += -C % 2**24
    return list(C.to_bytes(L, "big").rstrip(b"\0"))


def qm_code(decisions):
    C, A, L, learnt = 0, 0x10000, 16, {}
    for context, bit in decisions:
        state, mps = learnt.get(context, (0, 0))
        lsz, after_lps, after_mps, switch = STATES[state]
        lower = A - lsz
        owner = 1 - mps if lower < lsz else mps
        C, A = (C, lower) if bit == owner else (C + lower, lsz)
        if A < 0x8000:
            learnt[context] = (after_mps, mps) if bit == mps else (after_lps, mps ^ switch)
        while A < 0x8000:
            C, A, L = 2 * C, 2 * A, L + 1
    value = (C + A - 1) // 0x10000 * 0x10000
    if value < C:
        value += 0x8000
    return list((value << -L % 8).to_bytes((L + 7) // 8, "big").rstrip(b"\0"))


def gain_loss_filter(page, threshold):
    filtering = count_contexts(page, FILTERING_TEMPLATE)
    compression = count_contexts(page, COMPRESSION_TEMPLATE)
    work = [list(row) for row in page]

    def events(x, y):
        affected = [(x, y)] + [(x - dx, y - dy) for dx, dy in COMPRESSION_TEMPLATE]
        affected = [(i, j) for i, j in affected if inside(work, i, j)]
        return [(pattern_at(work, COMPRESSION_TEMPLATE, i, j), work[j][i]) for i, j in affected]

    def length(context, colour):
        n = compression.get(context, [0, 0])
        return -log2((n[colour] + 0.45) / (n[0] + n[1] + 0.9))

    for x, y in places(page):
        n = filtering[pattern_at(page, FILTERING_TEMPLATE, x, y)]
        if not n[1 - page[y][x]]:
            continue
        loss = -log2(n[1 - page[y][x]] / sum(n))
        before = events(x, y)
        work[y][x] ^= 1
        after = events(x, y)
        gain = sum(length(*old) - length(*new) for old, new in zip(before, after))
        if gain > 0 and loss < threshold * gain:
            for (context, colour), change in [(e, -1) for e in before] + [(e, +1) for e in after]:
                compression.setdefault(context, [0, 0])[colour] += change
        else:
            work[y][x] ^= 1
    return work


def may_flip(original, page, x, y):
    def square(x, y):
        return [(x, y)] + [(x + dx, y + dy) for dx, dy in CIRCLE]

    def after(i, j):
        return pixel(page, i, j) ^ ((i, j) == (x, y))

    p = [1 - pixel(page, x + dx, y + dy) for dx, dy in CIRCLE]
    simple = sum(p[k] - p[k] * p[k + 1] * p[(k + 2) % 8] for k in (0, 2, 4, 6)) == 1
    outline = any(pixel(original, x + dx, y + dy) != original[y][x] for dx, dy in CIRCLE[::2])
    kept = all(
        any(after(*near) == pixel(original, i, j) for near in square(i, j)) for i, j in square(x, y)
    )
    return simple and outline and kept


def qm_decode(code, contexts):
    stream = (byte >> place & 1 for byte in code for place in range(7, -1, -1))
    D, size, known, bits = 0, 0x10000, {}, []
    for _ in range(16):
        D = 2 * D + next(stream, 0)
    for context in contexts:
        state, likely = known.get(context, (0, 0))
        upper, on_lps, on_mps, swap = STATES[state]
        rest = size - upper
        bit = likely ^ (upper > rest) ^ (rest <= D)
        D, size = (D - rest, upper) if rest <= D else (D, rest)
        if size <= 0x7FFF:
            known[context] = (on_lps, swap ^ likely) if bit != likely else (on_mps, likely)
        while size <= 0x7FFF:
            D, size = 2 * D + next(stream, 0), 2 * size
        bits.append(bit)
    return bits
