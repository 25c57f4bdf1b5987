/* Boolean filters: applying them (clause 2) and designing them (clause 3). */
#include "inkspec.h"

/* 2.2 */
static uint8_t bilevel_output(const Filter *filter, Image in, int x, int y) {
    return filter->f[ink_pattern(in, &filter->window, x, y)] ? INK : PAPER;
}

/* 2.3 */
static uint8_t grey_output(const Filter *filter, Image in, int x, int y) {
    uint8_t sum = 0;
    for (int k = 1; k <= 255; k++) sum += filter->f[level_pattern(in, &filter->window, x, y, k)];
    return sum;
}

Image apply_filter(const Filter *filter, Image in) {
    Image out = new_image(in.width, in.height);
    for (int y = 0; y < in.height; y++)
        for (int x = 0; x < in.width; x++)
            *pixel(out, x, y) =
                filter->grey ? grey_output(filter, in, x, y) : bilevel_output(filter, in, x, y);
    return out;
}

/* 3.2: table[b][z] is C(z, b). */
void count_bilevel_pair(Counts *table, const Window *window, Image observed, Image desired) {
    for (int y = 0; y < observed.height; y++)
        for (int x = 0; x < observed.width; x++)
            table[ink_pattern(observed, window, x, y)][ink_at(desired, x, y)]++;
}

/* 3.2: both images are cut at the same k. */
void count_grey_pair(Counts *table, const Window *window, Image observed, Image desired) {
    for (int y = 0; y < observed.height; y++)
        for (int x = 0; x < observed.width; x++)
            for (int k = 1; k <= 255; k++)
                table[level_pattern(observed, window, x, y, k)][level_at(desired, x, y, k)]++;
}

/* 3.6: at most two ones, or at most two zeros. */
static bool impulsive(Pattern b, int n) {
    int ones = 0;
    for (int i = 0; i < n; i++) ones += b >> i & 1;
    return ones <= 2 || n - ones <= 2;
}

/* The function f of the optimal filter. */
bool *design(Counts *table, const Window *window, bool keep_unseen, bool reduced) {
    Pattern centre = centre_bit(window);
    if (keep_unseen && !centre) refuse("--unseen keep needs (0, 0) in the window");
    if (reduced && window->n > MAX_GREY_WINDOW) refuse("the window is too large for --reduced");

    bool *f = allocate(pattern_count(window), sizeof *f);
    for (Pattern b = 0; b < pattern_count(window); b++) {
        f[b] = table[b][0] - table[b][1] < 0;                                 /* 3.3 */
        if (keep_unseen && table[b][0] + table[b][1] == 0) f[b] = b & centre; /* 3.4 */
        if (reduced && impulsive(b, window->n)) f[b] = false;                 /* 3.6 */
    }
    return f;
}
