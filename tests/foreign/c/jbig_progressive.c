/* The pixels of a JBIG layer above 0 (14.3 to 14.6). */
#include "coding.h"

enum { UNSETTLED = 2 }; /* in place of a pixel; so is 3 (14.5) */

/* 14.6: the six bits from H, with A at home. */
const Window DIFFERENTIAL_TEMPLATE = {6, {{0, -2}, {-1, -1}, {0, -1}, {1, -1}, {-2, 0}, {-1, 0}}};

/* 14.3: a parent and its eight neighbours. Their pattern is called `around` here. */
static Window parents_window(bool last_row) {
    Window window = {0};
    for (int dy = -1; dy <= 1; dy++)
        for (int dx = -1; dx <= 1; dx++)
            window.at[window.n++] = (Offset){dx, last_row && dy == 1 ? 0 : dy};
    return window;
}

/* L(X + dx, Y + dy) */
static int parent_bit(Pattern around, int dx, int dy) { return around >> (4 - 3 * dy - dx) & 1; }

/* 14.4 */
static int predict_typical(Pattern around) {
    return around == 0 ? 0 : around == 0x1FF ? 1 : UNSETTLED;
}

/* 14.5 */
static int predict_by_table(const Layer *layer, Pattern around, int x, int y) {
    static const int KNOWN[] = {4, 5, 7, 8}, START[] = {0, 256, 768, 2816};
    int phase = 2 * (y % 2) + x % 2, left = x - x % 2 - 1, top = y - y % 2 - 1, index = 0;
    for (int i = 0; i < 4; i++) index |= parent_bit(around, i % 2 - 1, i / 2 - 1) << i;
    for (int i = 0; i < KNOWN[phase]; i++)
        index |= ink_at(layer->image, left + i % 3, top + i / 3) << (4 + i);
    index += START[phase];
    return layer->table[index / 4] >> (6 - 2 * (index % 4)) & 3;
}

/* 14.6: `near` is the pattern of H. */
static Pattern context_of(Pattern around, Pattern near, int x, int y) {
    int u = x % 2 - 1;
    Pattern c = 2 * (y % 2) + x % 2;
    for (int dy = 1; dy >= 0; dy--)
        c = c << 2 | parent_bit(around, u, dy) << 1 | parent_bit(around, u + 1, dy);
    return c << DIFFERENTIAL_TEMPLATE.n | near;
}

void decode_differential_row(Layer *layer, Interval *interval, int y, int stripe_end) {
    if (layer->options & TPDON && y % 2 == 0) /* 14.4 */
        layer->typical = !qm_decide(interval, &layer->estimates[0xC3F], 0);
    Window window = parents_window(y / 2 == (stripe_end - 1) / 2);
    Slider low, high;
    start_row(&low, layer->parents, &window, y / 2);
    start_row(&high, layer->image, &layer->template, y);
    for (int x = 0; x < layer->image.width; x++) {
        Pattern around = x % 2 == 0 ? slide(&low) : low.b, near = slide(&high);
        int bit = layer->typical ? predict_typical(around) : UNSETTLED;
        if (bit >= UNSETTLED && layer->options & DPON) bit = predict_by_table(layer, around, x, y);
        if (bit >= UNSETTLED)
            bit = qm_decide(interval, &layer->estimates[context_of(around, near, x, y)], 0);
        *pixel(layer->image, x, y) = grey_of(bit);
    }
}
