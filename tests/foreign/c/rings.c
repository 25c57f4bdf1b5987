/* The rings of a window, and a pattern's parts in them (18.1). */
#include "inkspec.h"

static int squared_distance(Offset at) { return at.dx * at.dx + at.dy * at.dy; }

Rings rings_of(const Window *window) {
    if (!centre_bit(window)) refuse("a window with rings needs (0, 0)"); /* 18.4, 18.5 */
    Rings rings = {0};
    for (int64_t reach = 0, next; reach < INT64_MAX; reach = next) {
        int k = ++rings.count;
        next = INT64_MAX;
        for (int i = 0; i < window->n; i++) {
            int distance = squared_distance(window->at[i]);
            rings.mask[k] = rings.mask[k] << 1 | (distance <= reach);
            if (distance <= reach) rings.n[k]++;
            else next = least(next, distance);
        }
    }
    return rings;
}

/* The bits of b that the mask selects, closed up. */
Pattern part_of(Pattern b, Pattern mask) {
    Pattern part = 0;
    for (Pattern bit = 1; mask; mask &= mask - 1, bit <<= 1)
        if (b & mask & -mask) part |= bit;
    return part;
}

/* The pattern that has this part, and zeros outside the mask. */
Pattern pattern_with(Pattern part, Pattern mask) {
    Pattern b = 0;
    for (; mask; mask &= mask - 1, part >>= 1)
        if (part & 1) b |= mask & -mask;
    return b;
}
