/* The counts and the optimal filter (clause 3). */
#include "inkspec.h"

/* 3.2: table[b][z] is C(z, b). */
void count_bilevel_pair(Counts *table, const Window *window, Image observed, Image desired) {
    for (int y = 0; y < observed.height; y++) {
        Slider slider;
        start_row(&slider, observed, window, y);
        for (int x = 0; x < observed.width; x++) table[slide(&slider)][ink_at(desired, x, y)]++;
    }
}

/* 3.2: both images are cut at the same k, so the desired pixel is 1 up to its value. */
static void count_band(Counts *table, Band band, int desired) {
    int64_t cut = most(band.above, least(desired, band.up_to));
    table[band.b][1] += cut - band.above;
    table[band.b][0] += band.up_to - cut;
}

void count_grey_pair(Counts *table, const Window *window, Image observed, Image desired) {
    for (int y = 0; y < observed.height; y++)
        for (int x = 0; x < observed.width; x++) {
            Band bands[MAX_GREY_WINDOW + 1];
            int count = level_bands(bands, observed, window, x, y);
            for (int i = 0; i < count; i++) count_band(table, bands[i], *pixel(desired, x, y));
        }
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
