/* Filter files (10.2 and 18.5) and tables (10.3). */
#include "inkspec.h"

static void expect(Reader *file, const char *word) {
    if (!word_is(next_word(file), word)) refuse("a word is missing or out of place");
}

/* Whether the next word is `yes`. If not, it must be `no`. */
static bool next_is(Reader *file, const char *yes, const char *no) {
    Reader word = next_word(file);
    if (!word_is(word, yes) && !word_is(word, no)) refuse("a word is unknown");
    return word_is(word, yes);
}

static Window next_window(Reader *file, int largest) {
    Window window = {.n = next_integer(file, 1, largest)};
    for (int i = 0; i < window.n; i++) {
        Offset *at = &window.at[i];
        at->dx = next_integer(file, -127, 127);
        at->dy = next_integer(file, -127, 127);
        if (i > 0 && (at->dy == at[-1].dy ? at->dx <= at[-1].dx : at->dy < at[-1].dy))
            refuse("the offsets are not distinct and in raster order"); /* 1.5 */
    }
    return window;
}

static Pattern next_pattern(Reader *file, size_t n) {
    Reader word = next_word(file);
    Pattern b = 0;
    for (size_t i = 0; i < n; i++) {
        if (bytes_left(word) != n || (word.at[i] != '0' && word.at[i] != '1'))
            refuse("a pattern is not n binary digits");
        b = b << 1 | (word.at[i] == '1');
    }
    return b;
}

static bool *next_function(Reader *file, const Window *window) {
    expect(file, "default");
    Pattern copied = next_is(file, "centre", "off") ? centre_bit(window) : 0;
    size_t count = pattern_count(window);
    bool *f = allocate(count, sizeof *f);
    for (Pattern b = 0; b < count; b++) f[b] = b & copied;

    expect(file, "except");
    for (int left = next_integer(file, 0, (int)count); left > 0; left--) {
        Pattern b = next_pattern(file, window->n);
        if (f[b] != (bool)(b & copied)) refuse("a pattern is listed twice");
        f[b] = !f[b];
    }
    return f;
}

/* 18.5. After list k, f is right for the first k lists on each b that is 0 outside window k. */
static bool *next_chain(Reader *file, const Window *window) {
    Rings rings = rings_of(window);
    expect(file, "rings");
    next_integer(file, rings.count, rings.count);
    bool *f = allocate(pattern_count(window), sizeof *f);
    for (int k = 1; k <= rings.count; k++) {
        Pattern mask = rings.mask[k];
        for (Pattern b = mask; b > 0; b = (b - 1) & mask) f[b] = f[b & rings.mask[k - 1]];

        expect(file, "except");
        bool *listed = allocate((size_t)1 << rings.n[k], sizeof *listed);
        for (int left = next_integer(file, 0, 1 << rings.n[k]); left > 0; left--) {
            Pattern part = next_pattern(file, rings.n[k]);
            if (listed[part]) refuse("a part is listed twice");
            listed[part] = true;
            f[pattern_with(part, mask)] ^= true;
        }
        free(listed);
    }
    return f;
}

Filter read_filter(const char *path) {
    Bytes bytes = read_file(path);
    Reader file = reader_of(bytes);
    expect(&file, "inkspec-filter");
    bool chained = next_is(&file, "2", "1");
    expect(&file, "images");
    Filter filter = {.grey = next_is(&file, "grey", "bilevel")};
    expect(&file, "window");
    filter.window = next_window(&file, filter.grey ? MAX_GREY_WINDOW : MAX_BILEVEL_WINDOW);
    filter.f = (chained ? next_chain : next_function)(&file, &filter.window);
    expect(&file, "");
    free(bytes.data);
    return filter;
}

static void write_pattern(FILE *file, Pattern b, int n) {
    while (n-- > 0) putc('0' + (b >> n & 1), file);
}

/* Opens a filter file, and writes the words up to the last offset. */
static FILE *start_filter(const char *path, int version, bool grey, const Window *window) {
    FILE *file = start_writing(path);
    fprintf(file, "inkspec-filter %d\nimages %s\n", version, grey ? "grey" : "bilevel");
    fprintf(file, "window %d\n", window->n);
    for (int i = 0; i < window->n; i++)
        fprintf(file, "%d %d\n", window->at[i].dx, window->at[i].dy);
    return file;
}

/* 10.2, with whichever default leaves fewer exceptions. */
void write_filter(const char *path, const Filter *filter) {
    const Window *window = &filter->window;
    Pattern centre = centre_bit(window);
    long unlike_off = 0, unlike_centre = 0;
    for (Pattern b = 0; b < pattern_count(window); b++) {
        unlike_off += filter->f[b];
        unlike_centre += filter->f[b] != (bool)(b & centre);
    }
    Pattern copied = unlike_centre < unlike_off ? centre : 0;

    FILE *file = start_filter(path, 1, filter->grey, window);
    fprintf(file, "default %s\n", copied ? "centre" : "off");
    fprintf(file, "except %ld\n", copied ? unlike_centre : unlike_off);
    for (Pattern b = 0; b < pattern_count(window); b++) {
        if (filter->f[b] == (bool)(b & copied)) continue;
        write_pattern(file, b, window->n);
        putc('\n', file);
    }
    finish_writing(file);
}

/* 18.5 */
void write_chain(const char *path, bool grey, const Window *window, const Chain *chain) {
    FILE *file = start_filter(path, 2, grey, window);
    fprintf(file, "rings %d\n", chain->rings.count);
    for (int k = 1; k <= chain->rings.count; k++) {
        fprintf(file, "except %zu\n", chain->lists[k].count);
        for (size_t i = 0; i < chain->lists[k].count; i++) {
            write_pattern(file, chain->lists[k].at[i], chain->rings.n[k]);
            putc('\n', file);
        }
    }
    finish_writing(file);
}

/* 10.3 */
void write_table(const char *path, const Window *window, Counts *table) {
    FILE *file = start_writing(path);
    for (Pattern b = 0; b < pattern_count(window); b++) {
        if (table[b][0] + table[b][1] == 0) continue;
        write_pattern(file, b, window->n);
        fprintf(file, " %lld %lld\n", (long long)table[b][0], (long long)table[b][1]);
    }
    finish_writing(file);
}
