"""Typical mistakes in each step: a piece of the solution's text, and what stands in its place."""

MISTAKES = {
    "pixel": {
        "a negative index wraps": (
            "if 0 <= y < len(page) and 0 <= x <",
            "if y < len(page) and x <",
        ),
        "x and y swapped": ("return page[y][x] if", "return page[x][y] if"),
    },
    "pattern_at": {
        "x1 lowest": ("for dx, dy in window:", "for dx, dy in window[::-1]:"),
        "dx and dy swapped": ("for dx, dy in window:", "for dy, dx in window:"),
    },
    "apply_filter": {
        "blank windows skipped": ("x, y) in on_set))", "x, y) in on_set - {0}))"),
    },
    "filter_grey": {
        "level 0": ("range(1, 256)", "range(256)"),
        "no level 255": ("range(1, 256)", "range(1, 255)"),
        "> for >=": ("value >= k", "value > k"),
        "black outside": ("[nearest(x + dx", "[pixel(image, x + dx"),
    },
    "train": {
        "a tie is on": ("cost < 0", "cost <= 0"),
        "patterns of the desired page": ("pattern_at(observed", "pattern_at(desired"),
    },
    "stacking_set": {
        "downwards": ("q & p == p", "q & p == q"),
        "one step only": ("q & p == p", "q & p == p and (q ^ p).bit_count() < 2"),
    },
    "decompose": {
        "one sign": ("on_set, -sign", "on_set, sign"),
        "two rounds at most": ("while on_set:", "while on_set and len(terms) < 2:"),
    },
    "fit_plane": {
        "always 8 neighbours": ("/ len(steps)", "/ 8"),
        "no 1/12": (" + 1 / 12", ""),
        "dI backwards": ("image[j][i] - image[y][x]", "image[y][x] - image[j][i]"),
        "a singular axis": ("xx or 1, yy or 1", "xx or 1, yy"),
    },
    "coplanar_filter": {
        "truncating": ("e + 0.5 + 1e-9", "e + 1e-9"),
        "four votes": ("range(5)", "range(4)"),
        "stopping once e hardly moves": (
            "e = sum(m * influence for m, influence in votes) / sum(pair[1] for pair in votes)\n",
            "new = sum(m * n for m, n in votes) / sum(n for _, n in votes)\n"
            "            if abs(new - e) < 0.01: break\n"
            "            e = new\n",
        ),
        "six votes": ("range(5)", "range(6)"),
        "weight for influence": ("m, w / s2", "m, w"),
        "no distance": ("-r2 / 2 ", ""),
        "no D in the root": ("* D * s2", "* s2"),
        "u and v backwards": ("x - i, y - j, e", "i - x, j - y, e"),
        "no clamp at 0": ("1e-9), 0), 255)", "1e-9), -99), 255)"),
        "no clamp at 255": ("1e-9), 0), 255)", "1e-9), 0), 999)"),
    },
    "count_contexts": {
        "black first": ("[0, 0])[page[y][x]]", "[0, 0])[1 - page[y][x]]"),
    },
    "entropy": {
        "bits in all": (" / len(places(page))", ""),
        "the logarithm of 0": (" in pair if n)", " in pair)"),
    },
    "counting_code": {
        "delta 0.5": ("+ 9) // (20 * (n[0] + n[1]) + 18)", "+ 10) // (20 * (n[0] + n[1]) + 20)"),
        "one context": ("seen.setdefault(context,", "seen.setdefault(0,"),
        "< for <=": ("A <= 2**24", "A < 2**24"),
        "rounding down at the end": ("C += -C % 2**24", "C -= C % 2**24"),
        "always rounding up": ("C += -C % 2**24", "C += 2**24 - C % 2**24"),
        "zeros in front dropped": ('L, "big").rstrip(', 'L, "big").strip('),
    },
    "qm_code": {
        "the counting coder's ending": ("(C + A - 1) // 0x10000 * 0x10000", "C + -C % 0x8000"),
        "an ending off by one": ("(C + A - 1) //", "(C + A) //"),
        "no trade of places": ("1 - mps if lower < lsz else mps", "mps"),
        "a trade at equal sizes": ("lower < lsz", "lower <= lsz"),
        "adapting every time": ("if A < 0x8000:", "if True:"),
        "<= when doubling": ("while A < 0x8000:", "while A <= 0x8000:"),
        "zeros in front dropped": ('8, "big").rstrip(', '8, "big").strip('),
        "no switch": ("mps ^ switch", "mps"),
        "the first MPS is 1": ("learnt.get(context, (0, 0))", "learnt.get(context, (0, 1))"),
    },
    "qm_decode": {
        "ones after the end": ("next(stream, 0), 2 * size", "next(stream, 1), 2 * size"),
        "lowest bit first": ("range(7, -1, -1)", "range(8)"),
        "no trade of places": (" ^ (upper > rest)", ""),
        "< for <=": ("^ (rest <= D)", "^ (rest < D)"),
        "no switch": ("swap ^ likely", "likely"),
        "one context": ("known.get(context,", "known.get(0,"),
    },
    "gain_loss_filter": {
        "criterion (9) as printed": (
            "gain > 0 and loss < threshold * gain",
            "gain and loss / gain < threshold",
        ),
        "counts that never move": ("[colour] += change", "[colour] += 0"),
        "counts that move by 2": ("[colour] += change", "[colour] += 2 * change"),
        "counts that rise by 2": ("(e, +1)", "(e, +2)"),
        "counts that fall by 2": ("(e, -1)", "(e, -2)"),
        "counts that never rise": ("(e, +1)", "(e, 0)"),
        "counts that move by 2, down to 0": (
            "[colour] += change",
            "[colour] += max(2 * change, -compression[context][colour])",
        ),
        "the template not turned": ("[(x - dx, y - dy) for", "[(x + dx, y + dy) for"),
        "pixels outside": (
            "work[j][i]) for i, j in affected]",
            "pixel(work, i, j)) for i, j in affected + [(x + 1, y)] * (x + 1 == len(work[0]))]",
        ),
        "delta 0.5": ("0.45) / (n[0] + n[1] + 0.9)", "0.5) / (n[0] + n[1] + 1)"),
        "the loss from the working page": (
            "filtering[pattern_at(page, FILTERING_TEMPLATE, x, y)]",
            "filtering.get(pattern_at(work, FILTERING_TEMPLATE, x, y), [0, 0])",
        ),
    },
    "may_flip": {
        "p = 1 for ink": ("p = [1 - pixel", "p = [pixel"),
        "simple in the original": ("p = [1 - pixel(page", "p = [1 - pixel(original"),
        "N of 0 is simple": ("6)) == 1", "6)) <= 1"),
        "an outline by eight neighbours": ("CIRCLE[::2]", "CIRCLE"),
        "no condition 3": (" and kept", ""),
        "condition 3 before the flip": (" ^ ((i, j) == (x, y))", ""),
        "condition 3 for the nearest only": (
            "for i, j in square(x, y)\n",
            "for i, j in square(x, y) if i == x or j == y\n",
        ),
    },
}

OTHER_WAYS = {
    "coplanar_filter": ("floor(e + 0.5 + 1e-9)", "round(e - 1e-8)"),
    "fit_plane": ("/ len(steps)", '/ __import__("fractions").Fraction(len(steps))'),
    "apply_filter": (
        "int(pattern_at(page, window, x, y) in on_set)",
        "pattern_at(page, window, x, y) in on_set",
    ),
    "train": (
        "{seen for seen, cost in costs.items() if cost < 0}",
        "[s for s in costs if costs[s] < 0]",
    ),
    "count_contexts": ("return counts", "return {key: tuple(n) for key, n in counts.items()}"),
    "counting_code": (
        'list(C.to_bytes(L, "big").rstrip(b"\\0"))',
        'C.to_bytes(L, "big").rstrip(b"\\0")',
    ),
    "gain_loss_filter": ("loss < threshold * gain", "loss / gain < threshold + 1e-12"),
}
"""Changes that leave a step right: other roundings, and other types for the same values."""
