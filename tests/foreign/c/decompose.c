/* A filter as a signed sum of positive functions (clause 4). */
#include "inkspec.h"

/* Each set loses the minimal terms of the one before, so there are at most n + 1. */
typedef struct { int count; bool sets[MAX_GREY_WINDOW + 1][1 << MAX_GREY_WINDOW]; } Sum;

static int sign(int i) { return i % 2 == 0 ? 1 : -1; }

/* Whether a member of the set is b with one 1 cleared. */
static bool just_above_member(const bool *set, Pattern b) {
    for (Pattern bit = 1; bit <= b; bit <<= 1)
        if (b & bit && set[b ^ bit]) return true;
    return false;
}

/* 4.2 */
static Sum *decompose(const Filter *filter) {
    if (filter->window.n > MAX_GREY_WINDOW) refuse("the window is too large to decompose");
    size_t count = pattern_count(&filter->window);
    Sum *sum = allocate(1, sizeof *sum);
    bool g[1 << MAX_GREY_WINDOW];
    memcpy(g, filter->f, count * sizeof *g);
    while (memchr(g, true, count * sizeof *g)) {
        bool *set = sum->sets[sum->count++];
        for (Pattern b = 0; b < count; b++) set[b] = g[b] || just_above_member(set, b); /* 4.1 */
        for (Pattern b = 0; b < count; b++) g[b] = set[b] && !g[b];
    }
    return sum;
}

static void write_term(FILE *file, Pattern b, int n) {
    if (b == 0) fputs("1", file);
    for (int i = 1, written = 0; i <= n; i++)
        if (b >> (n - i) & 1) fprintf(file, written++ ? " x%d" : "x%d", i);
}

static void write_minimal_terms(FILE *file, const bool *set, const Window *window) {
    int written = 0;
    for (Pattern b = pattern_count(window); b-- > 0;) {
        if (!set[b] || just_above_member(set, b)) continue;
        if (written++) fputs(" + ", file);
        write_term(file, b, window->n);
    }
}

/* 4.3 */
void write_decomposition(const char *path, const Filter *filter) {
    Sum *sum = decompose(filter);
    FILE *file = start_writing(path);
    if (sum->count == 0) fputs("+ (0)\n", file);
    for (int i = 0; i < sum->count; i++) {
        fputs(sign(i) > 0 ? "+ (" : "- (", file);
        write_minimal_terms(file, sum->sets[i], &filter->window);
        fputs(")\n", file);
    }
    finish_writing(file);
    free(sum);
}

/* 4.4. The sets shrink, so no partial sum leaves 0..255. A bilevel filter's 0 is paper. */
Image apply_decomposed(const Filter *filter, Image in) {
    Sum *sum = decompose(filter);
    int zero = filter->grey ? 0 : PAPER;
    Image out = new_image(in.width, in.height);
    memset(out.grey, zero, area(out));
    for (int i = 0; i < sum->count; i++) {
        Image part = apply_filter(&(Filter){filter->grey, filter->window, sum->sets[i]}, in);
        for (int p = 0; p < area(out); p++) out.grey[p] += sign(i) * (part.grey[p] - zero);
        free(part.grey);
    }
    free(sum);
    return out;
}
