/* The blended filter (clause 18). */
#include "inkspec.h"

typedef struct { Rings rings; Counts *tables[MAX_RINGS + 1]; } Blend; /* C_k by part */

static bool seen(const Counts counts) { return counts[0] + counts[1] > 0; }

/* 18.2: the counts of window k - 1, from those of window k. */
static Counts *count_inner_parts(const Blend *blend, int k) {
    const Rings *rings = &blend->rings;
    Pattern kept = part_of(rings->mask[k - 1], rings->mask[k]);
    Counts *outer = blend->tables[k];
    Counts *inner = allocate((size_t)1 << rings->n[k - 1], sizeof *inner);
    for (Pattern part = 0; part < 1u << rings->n[k]; part++)
        if (seen(outer[part]))
            for (int z = 0; z < 2; z++) inner[part_of(part, kept)][z] += outer[part][z];
    return inner;
}

/* 18.3: whether p_k > 1/2, exactly. p_k itself can outgrow 128 bits, so the question moves inwards:
 *
 *     p_k > t   just if   p_(k-1) > (t (C_k(0) + C_k(1) + 4) - C_k(1)) / 4
 *
 * Every p is strictly between 0 and 1, so a t outside that range settles it. Each step adds two
 * binary places to t, so 25 rings need 51. */
static bool above_half(const Blend *blend, int k, Pattern b) {
    const Wide one = (Wide)1 << (2 * MAX_RINGS + 1);
    Wide t = one / 2;
    for (; k > 0; k--) {
        const int64_t *counts = blend->tables[k][part_of(b, blend->rings.mask[k])];
        Wide needed = t * (counts[0] + counts[1] + 4), ones = one * counts[1];
        if (needed <= ones) return true;
        t = (needed - ones) / 4;
        if (t >= one) return false;
    }
    return one / 2 > t;
}

/* 18.6. A part that was never seen has p_k = p_(k-1). */
static Parts overruling_parts(const Blend *blend, int k) {
    Parts list = {0};
    for (Pattern part = 0; part < 1u << blend->rings.n[k]; part++) {
        if (!seen(blend->tables[k][part])) continue;
        Pattern b = pattern_with(part, blend->rings.mask[k]);
        if (above_half(blend, k, b) == above_half(blend, k - 1, b)) continue;
        list.at = make_room(list.at, list.count, sizeof *list.at);
        list.at[list.count++] = part;
    }
    return list;
}

Chain design_blend(Counts *table, const Window *window) {
    Blend blend = {.rings = rings_of(window)};
    Chain chain = {.rings = blend.rings};
    int last = blend.rings.count;
    blend.tables[last] = table;
    for (int k = last; k > 1; k--) blend.tables[k - 1] = count_inner_parts(&blend, k);
    for (int k = 1; k <= last; k++) chain.lists[k] = overruling_parts(&blend, k);
    for (int k = 1; k < last; k++) free(blend.tables[k]);
    return chain;
}
