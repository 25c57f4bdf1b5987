"""Mistakes that an implementer could really make, each as an edit of the definitions.

An entry is the operation that should catch it, a file under reference/, and pairs of old and new text.
"""

WINDOW, IMAGE = "window.py", "image.py"
FILTERING, DESIGN, HASSE = "boolean/filtering.py", "boolean/design.py", "boolean/hasse.py"
BLEND, CHAIN, FILTER_FILE = "boolean/blend.py", "boolean/chain.py", "formats/filter_file.py"
COPLANAR, THRESHOLDS = "coplanar.py", "baselines/thresholds.py"
STATISTICS, SIMPLE, GAIN_LOSS = "context/statistics.py", "context/simple.py", "context/gain_loss.py"
COUNTING, QM = "coding/counting.py", "coding/qm.py"
JBIG, STREAM = "coding/jbig.py", "coding/jbig_stream.py"
MQ, LAYERS, GUARDED = "coding/mq.py", "coding/progressive.py", "context/guarded.py"
REGION, PAGE, SEGMENTS = "coding/jbig2_region.py", "coding/jbig2.py", "coding/jbig2_segments.py"

IN_16_BITS = "return tuple(Counter({b: n % 65536 for b, n in c.items()}) for c in counts)"
NEXT_ESTIMATE = "ones * below + HEAD_START * above, (zeros + ones + HEAD_START) * below"
APPLY_ROWS = """    return Bitmap.from_pixels(
        [function(pattern_at(page, window, x, y)) for x in range(page.width)]
        for y in reporting(range(page.height), progress)
    )"""
APPLY_IN_PLACE = """    page = page.copy()
    for y in range(page.height):
        for x in range(page.width):
            if function(pattern_at(page, window, x, y)) != page.pixel(x, y):
                page.flip(x, y)
    return page"""
COPLANAR_IN_PLACE = """        image.rows[y] = bytes(result[y])
        neighbour.cache_clear()
    return Graymap(result)"""
SEEN = "page.pixel(x + dx, y + dy)"
NEAREST = "page.pixel(max(0, min(x + dx, page.width - 1)), max(0, min(y + dy, page.height - 1)))"

# fmt: off
MISTAKES = {
    "mirrored window": ("apply", WINDOW, SEEN, "page.pixel(x - dx, y + dy)"),
    "window upside down": ("apply", WINDOW, SEEN, "page.pixel(x + dx, y - dy)"),
    "x1 as the low bit": ("apply", WINDOW, "for bit in bits:", "for bit in reversed(bits):"),
    "bilevel edges repeated": ("apply", WINDOW, SEEN, NEAREST),
    "rows wrap around": ("apply", WINDOW, SEEN, "page.pixel(x + dx if x + dx >= 0 else page.width - 1, y + dy)"),
    "black border on grey": ("apply", FILTERING, "clamp(x + dx, 0, right), clamp(y + dy, 0, bottom)", "x + dx, y + dy"),
    "patterns of 16 bits": ("apply", WINDOW, "pattern = pattern << 1 | bit", "pattern = (pattern << 1 | bit) % 2**16"),
    "Boolean filter in place": ("apply", FILTERING, APPLY_ROWS, APPLY_IN_PLACE),
    "> for >= at a level": ("apply", FILTERING, "value >= k", "value > k"),
    "254 levels": ("apply", FILTERING, "range(1, 256)", "range(1, 255)"),
    "level 0 counted": ("costs", FILTERING, "range(1, 256)", "range(256)"),
    "centre taken as the middle bit": ("train", FILTERING, "window.offsets.index((0, 0))", "len(window) // 2"),
    "ties on": ("train", DESIGN, "pattern) < 0", "pattern) <= 0"),
    "only the first pair": ("train", DESIGN, "window) for pair in pairs)", "window) for pair in pairs[:1])"),
    "ties kept as if unseen": ("train", DESIGN, "len(window), patterns_seen(counts))", "len(window), [b for b in patterns_seen(counts) if cost(counts, b)])"),
    "16-bit training counters": ("train", DESIGN, "return counts\n\n\ndef count_grey", IN_16_BITS + "\n\n\ndef count_grey", "return counts\n\n\ndef is_grey", IN_16_BITS + "\n\n\ndef is_grey"),
    "stack filter by closing the optimal one": ("train", "boolean/stack.py", "(pattern, sink)] = abs(price)", "(pattern, sink)] = inf if price < 0 else 1"),
    "flow never undone": ("train", "boolean/min_cut.py", "residual[head][tail] += flow", "pass"),
    "impulses of one pixel only": ("train", "boolean/edges.py", "<= 2", "<= 1"),
    "blend with a head start of 3": ("train", BLEND, "HEAD_START = 4", "HEAD_START = 3"),
    "blend with a head start of 5": ("train", BLEND, "HEAD_START = 4", "HEAD_START = 5"),
    "blend with a tie on": ("train", BLEND, "2 * estimate[0] > estimate[1]", "2 * estimate[0] >= estimate[1] and estimate != NO_KNOWLEDGE"),
    "blend with a tie left to the smaller window": ("train", BLEND, "if is_on(after) != is_on(before):", "if is_on(after) != is_on(before) and 2 * after[0] != after[1]:"),
    "blend in doubles, with a faint lead": ("train", BLEND, "2 * estimate[0] > estimate[1]", "estimate[0] / estimate[1] > 0.5"),
    "blend in doubles around a half": ("train", BLEND, "NO_KNOWLEDGE = 1, 2", "NO_KNOWLEDGE = 0, 1", NEXT_ESTIMATE, "(ones - zeros + HEAD_START * above) / (zeros + ones + HEAD_START), 1", "2 * estimate[0] > estimate[1]", "estimate[0] > 0"),
    "blend in 128 bits, with many rings": ("train", BLEND, NEXT_ESTIMATE, "(ones * below + HEAD_START * above) % 2**128, (zeros + ones + HEAD_START) * below % 2**128"),
    "blend from 1/2 at each ring": ("train", BLEND, "next_estimate(before, zeros.get", "next_estimate(NO_KNOWLEDGE, zeros.get"),
    "blend from the smaller window's verdict": ("train", BLEND, "next_estimate(before, zeros.get", "next_estimate((is_on(before), 1) if inner_mask else before, zeros.get"),
    "blend over lopsided square rings": ("train", BLEND, "dx * dx + dy * dy", "max(abs(dx), abs(dy))"),
    "blend with the same ring split": ("train", BLEND, "dx * dx + dy * dy", "(dx * dx + dy * dy, abs(dx * dy))"),
    "blend with far distances in 8 bits": ("train", BLEND, "dx * dx + dy * dy", "(dx * dx + dy * dy) % 256"),
    "blend with lists joined by or": ("apply", CHAIN, "table ^= ", "table |= "),
    "blend with a lopsided part's digits reversed": ("apply", FILTER_FILE, "compress(bits, map", "compress(bits[::-1], map"),
    "signs that do not alternate": ("decompose", HASSE, "function), -sign", "function), -1"),
    "decomposition cut at n terms": ("decompose", HASSE, "while function:", "while function and len(terms) < function.arity:"),
    "coplanar filter in place": ("coplanar", COPLANAR, "    return Graymap(result)", COPLANAR_IN_PLACE),
    "pixel as its own neighbour": ("coplanar", COPLANAR, " if (dx, dy) != (0, 0))", ")"),
    "N not reduced at the border": ("coplanar", COPLANAR, "/ len(steps)", "/ (len(window) - 1)"),
    "tiny epsilon for 1/12": ("coplanar", COPLANAR, "ROUNDING_VARIANCE = 1 / 12", "ROUNDING_VARIANCE = 1e-6"),
    "1 for 1/12": ("coplanar", COPLANAR, "ROUNDING_VARIANCE = 1 / 12", "ROUNDING_VARIANCE = 1"),
    "1/12 on the whole diagonal": ("coplanar", COPLANAR, "xx or 1", "xx + 1 / 12", "yy or 1", "yy + 1 / 12"),
    "determinant left out": ("coplanar", COPLANAR, " * neighbour.determinant)", ")"),
    "v_I left out": ("coplanar", COPLANAR, " * neighbour.inverse[2][2]", ""),
    "slope with the wrong sign": ("coplanar", COPLANAR, "return intensity - (", "return intensity + ("),
    "exponent not halved": ("coplanar", COPLANAR, "-distance / 2", "-distance"),
    "one iteration short": ("coplanar", COPLANAR, "DEFAULT_ITERATIONS = 5", "DEFAULT_ITERATIONS = 4"),
    "rounding between iterations": ("coplanar", COPLANAR, "= update((x, y, intensity), neighbours)", "= round(update((x, y, intensity), neighbours))"),
    "truncation for rounding": ("coplanar", IMAGE, "value + 0.5 + TIE", "value + TIE"),
    "wrapping for clamping": ("coplanar", IMAGE, "clamp(math.floor(value + 0.5 + TIE), BLACK, WHITE)", "math.floor(value + 0.5 + TIE) % 256"),
    "< for <= at a global threshold": ("binarize", THRESHOLDS, "(image), threshold)", "(image), threshold - 1)"),
    "< for <= at a local threshold": ("binarize", THRESHOLDS, "v <= t + TIE", "v < t"),
    "highest threshold wins a tie": ("binarize", THRESHOLDS, "return max(scores, key", "return max(reversed(scores), key"),
    "Niblack's k negated": ("binarize", THRESHOLDS, "m + k * s", "m - k * s"),
    "R = 127.5": ("binarize", THRESHOLDS, "SAUVOLA_RANGE = 128", "SAUVOLA_RANGE = 127.5"),
    "sample deviation": ("binarize", THRESHOLDS, "sqrt(spread) / n", "sqrt(spread / n / (n - 1))"),
    "flat paper as ink": ("binarize", THRESHOLDS, "total * total) else 0", "total * total) else total / n"),
    "variance in 32 bits": ("binarize", THRESHOLDS, "sqrt(spread)", "sqrt(spread % 2**32)"),
    "template with its corners": ("context", STATISTICS, "xxxxx\n    .xxx.", "xxxxx\n    xxxxx", ".xxx.\n    xxxxx\n    xx.xx", "xxxxx\n    xxxxx\n    xx.xx"),
    "< for <= at the share": ("context", SIMPLE, "probability <= threshold", "probability < threshold"),
    "threshold as a float": ("context", SIMPLE, "Fraction(str(threshold))", "Fraction(threshold)"),
    "an even split flips": ("context", SIMPLE, "probability < Fraction(1, 2)", "probability <= Fraction(1, 2)"),
    "16-bit context counters": ("context", STATISTICS, "return counts\n", IN_16_BITS + "\n"),
    "16-bit gain-loss counters": ("glf", STATISTICS, "return counts\n", IN_16_BITS + "\n"),
    "criterion (9) as printed": ("glf", GAIN_LOSS, "gain > 0 and loss < threshold * gain", "gain != 0 and loss / gain < threshold"),
    "equation (4) for (6)": ("glf", GAIN_LOSS, "for old, new in changes)", "for old, new in changes[:1])"),
    "counts not updated": ("glf", GAIN_LOSS, "                move_counts(counts, changes)\n", ""),
    "only the pixel's own count moved": ("glf", GAIN_LOSS, "move_counts(counts, changes)\n", "move_counts(counts, changes[:1])\n"),
    "gain taken on the input": ("glf", GAIN_LOSS, "= changed_events(page, ", "= changed_events(original, ", "counts[old_colour][old_context] -= 1", "counts[old_colour][old_context] -= counts[old_colour][old_context] > 0"),
    "gain from pixels outside": ("glf", GAIN_LOSS, " if page.contains(*place)]", "]", "counts[old_colour][old_context] -= 1", "counts[old_colour][old_context] -= counts[old_colour][old_context] > 0"),
    "affected pixels not mirrored": ("glf", GAIN_LOSS, "(x - dx, y - dy)", "(x + dx, y - dy)", "template.bits[x - u, y - v]", "template.bits.get((x - u, y - v), 0)", "counts[old_colour][old_context] -= 1", "counts[old_colour][old_context] -= counts[old_colour][old_context] > 0"),
    "loss in natural logarithms": ("glf", GAIN_LOSS, "return information(float", "return 0.6931 * information(float"),
    "loss with delta": ("glf", GAIN_LOSS, "information(float(share(counts, context, 1 - colour)))", "code_length(counts, context, 1 - colour)"),
    "delta 0.5 in the gain": ("glf", STATISTICS, "DELTA = 0.45", "DELTA = 0.5"),
    "delta 0.5 in the coder": ("code", COUNTING, "zeros + 9", "zeros + 10", "ones) + 18", "ones) + 20"),
    "16-bit coder counters": ("code", COUNTING, "= counts[0][context], counts[1][context]", "= counts[0][context] % 65536, counts[1][context] % 65536"),
    "dividing before multiplying": ("code", COUNTING, "size * (20 * zeros + 9) // (20 * (zeros + ones) + 18)", "size // (20 * (zeros + ones) + 18) * (20 * zeros + 9)"),
    "a dropped carry": ("encode", QM, "carry(self.code)", "pass"),
    "a carry that ripples one byte": ("code", COUNTING, "while code[position] == 0xFF:", "if code[position] == 0xFF:", "code[position] += 1", "code[position] = code[position] + 1 & 255"),
    "no conditional exchange": ("encode", QM, "if lower >= upper else", "if True else"),
    "exchange on equal parts": ("code", QM, "if lower >= upper else", "if lower > upper else"),
    "SWITCH ignored": ("encode", QM, "^= state.switch", "^= 0"),
    "JPEG's ending": ("encode", QM, "value if value >= self.low else value + HALF", "self.low"),
    "trailing zeros kept": ("encode", QM, 'bytes(self.code).rstrip(b"\\0")', "bytes(self.code) + bytes(1)"),
    "ones after the end of the code": ("uncode", QM, "next(self.bits, 0)", "next(self.bits, 1)"),
    "a typo in the table of states": ("code", "coding/qm_states.py", "0x008F, 61, 32", "0x008F, 61, 33"),
    "no stuffing": ("encode", STREAM, '.replace(b"\\xff", b"\\xff\\0")', ""),
    "stuffing not removed": ("decode", STREAM, '.replace(b"\\xff\\0", b"\\xff")', ""),
    "states reset at each stripe": ("encode", JBIG, "qm.Encoder(model)", "qm.Encoder()"),
    "typical flag reset at each stripe": ("encode", JBIG, "encoder = qm.Encoder(model)", "encoder, was_typical = qm.Encoder(model), False"),
    "typical prediction in the wrong context": ("encode", JBIG, "0x195 if two_line else", "0x0E5 if two_line else"),
    "SDRST read as SDNORM": ("decode", STREAM, "reset=marker == _SDRST", "reset=False"),
    "ATMOVE rows from the image's top": ("decode", JBIG, "stripe.moves.get(y - stripe.rows.start)", "stripe.rows.start == 0 and stripe.moves.get(y)"),
    "ATMOVE forgotten at the next stripe": ("decode", JBIG, "decoder = qm.Decoder(stripe.code, model)", "decoder, window = qm.Decoder(stripe.code, model), template(stream.two_line)"),
    "MQ exchange on equal parts": ("code", MQ, "if upper >= lower", "if upper > lower"),
    "MQ carry added to FF": ("code", MQ, " and self.code[-1] != 0xFF:\n            self.code[-1] += 1", ":\n            self.code[-1] = self.code[-1] + 1 & 255"),
    "MQ ending outside the interval": ("code", MQ, "else value - HALF", "else value"),
    "MQ marker's FF doubled": ("code", MQ, '.removesuffix(b"\\xff")', ""),
    "MQ zeros after the end": ("uncode", MQ, "repeat(1)", "repeat(0)"),
    "FF 8F as a marker": ("uncode", MQ, "byte > LAST_DATA_BYTE", "byte >= LAST_DATA_BYTE"),
    "only FF AC as a marker": ("uncode", MQ, "byte > LAST_DATA_BYTE", "byte == 0xAC"),
    "MQ stuffed carry dropped": ("uncode", MQ, "yield byte >> top", "yield byte >> top & 1"),
    "a typo in the MQ states": ("code", "coding/mq_states.py", "0x0005, 42, 45", "0x0005, 43, 45"),
    "typical context of template 0": ("encode-jbig2", REGION, "0x9B25", "0x9B24"),
    "typical context of template 1": ("encode-jbig2", REGION, "0x0795", "0x1795"),
    "typical context of template 2": ("encode-jbig2", REGION, "0x00E5", "0x0400"),
    "typical context of template 3": ("encode-jbig2", REGION, "0x0195", "0x0400"),
    "moved pixels in raster order": ("decode-jbig2", REGION, "return Template(window,", "return Template(Window(tuple(sorted(window, key=lambda o: o[::-1]))),"),
    "XNOR outside its region": ("decode-jbig2", PAGE, "page.rows[y] & ~covered | combined & covered", "combined % (1 << page.width)"),
    "the page's colour ignored": ("decode-jbig2", PAGE, "flags & _STARTS_BLACK", "0"),
    "references of segment 256": ("decode-jbig2", SEGMENTS, "number <= 2**8", "number < 2**8"),
    "references of segment 65536": ("decode-jbig2", SEGMENTS, "number <= 2**16", "number < 2**16"),
    "a context of its own for TPDON": ("decode", LAYERS, "decoder.decode(TYPICAL_CONTEXT)", "decoder.decode(0xC3E)"),
    "parents above a reset": ("decode", LAYERS, "stripes[0].rows.start, stripe", "0, stripe"),
    "no parents above a stripe": ("decode", LAYERS, "stripes[0].rows.start, stripe", "stripe.rows.start, stripe"),
    "parents from the next stripe": ("decode", LAYERS, "stripe.rows[-1])", "layer.height - 1)"),
    "table entry 3 as ink": ("decode", LAYERS, "entry if entry < 2 else None", "entry & 1 if entry != 2 else None"),
    "HITOLO ignored": ("decode", STREAM, "self.order & _HITOLO", "0"),
    "padding stripped first": ("decode", STREAM, "reader = _Reader(data)", 'reader = _Reader(data.rstrip(b"\\0"))'),
    "no test for a simple pixel": ("guarded-glf", GUARDED, "is_simple(page, x, y)\n        and ", ""),
    "no test for an outline": ("guarded-glf", GUARDED, "        and is_on_outline(original, x, y)\n", ""),
    "outlines left behind": ("guarded-glf", GUARDED, "        and not left_behind(original, page, x, y)\n", ""),
    "simple in the original": ("guarded-glf", GUARDED, "        is_simple(page, x, y)\n", "        is_simple(original, x, y)\n"),
    "simple in the pass's input": ("guarded-glf", GUARDED, "if may_flip(original, page, x, y):", "if is_simple(before, x, y) and is_on_outline(original, x, y) and not left_behind(original, page, x, y):"),
    "4-connected ink": ("guarded-glf", GUARDED, "[1 - page.pixel(", "[page.pixel("),
    "connectivity 0 as simple": ("guarded-glf", GUARDED, "x, y) == 1", "x, y) <= 1"),
    "outline of the pass's input": ("guarded-glf", GUARDED, "if may_flip(original, page, x, y):", "if is_simple(page, x, y) and is_on_outline(before, x, y) and not left_behind(original, page, x, y):"),
    "colours of the pass's input": ("guarded-glf", GUARDED, "if may_flip(original, page, x, y):", "if is_simple(page, x, y) and is_on_outline(original, x, y) and not left_behind(before, page, x, y):"),
    "outline of the filtered page": ("guarded-glf", GUARDED, "and is_on_outline(original,", "and is_on_outline(page,"),
    "outline by eight neighbours": ("guarded-glf", GUARDED, "in CIRCLE[::2])", "in CIRCLE)"),
    "no outline at the border": ("guarded-glf", GUARDED, "in CIRCLE[::2])", "in CIRCLE[::2] if original.contains(x + dx, y + dy))"),
    "only the pixel itself not left behind": ("guarded-glf", GUARDED, "for place in square(x, y)", "for place in [(x, y)]"),
    "corners may be left behind": ("guarded-glf", GUARDED, "for place in square(x, y)", "for place in [(x, y), *square(x, y)[1::2]]"),
    "colour sought before the flip": ("guarded-glf", GUARDED, " ^ ((u, v) == (x, y))", ""),
    "colour sought in four neighbours": ("guarded-glf", GUARDED, "in square(*place))", "in [place, *square(*place)[1::2]])"),
    "no paper found outside": ("guarded-glf", GUARDED, "in square(*place))", "in square(*place) if page.contains(*near) or near == place)"),
    "only ink not left behind": ("guarded-glf", GUARDED, "        if all(after", "        if original.pixel(*place) and all(after"),
    "only paper not left behind": ("guarded-glf", GUARDED, "        if all(after", "        if not original.pixel(*place) and all(after"),
    "ink outside for a simple pixel": ("guarded-glf", GUARDED, "[1 - page.pixel(x + dx, y + dy) for", "[page.contains(x + dx, y + dy) - page.pixel(x + dx, y + dy) for"),
    "three-line template in the guarded gain": ("guarded-glf", GUARDED, "    JBIG2_TEMPLATE,\n", "    COMPRESSION_TEMPLATE as JBIG2_TEMPLATE,\n"),
    "loss from the original in every pass": ("guarded-glf", GUARDED, "count_contexts(before,", "count_contexts(original,", "pattern_at(before,", "pattern_at(original,", "before.pixel(x, y)", "original.pixel(x, y)"),
    "guarded counts not updated": ("guarded-glf", GUARDED, "                    move_counts(counts, changes)\n", ""),
    "guarded threshold 0.3": ("guarded-glf", GUARDED, "RATIO = 1.0", "RATIO = 0.3"),
    "three guarded passes": ("guarded-glf", GUARDED, "PASSES = 4", "PASSES = 3"),
    "five guarded passes": ("guarded-glf", GUARDED, "PASSES = 4", "PASSES = 5"),
}
# fmt: on
