/* Netpbm images, filter files and tables (clause 10). */
#include "inkspec.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static FILE *open_file(const char *path, const char *mode) {
    FILE *file = fopen(path, mode);
    if (!file) refuse("a file cannot be opened");
    return file;
}

static void finish_writing(FILE *file) {
    if (!ferror(file) && fclose(file) == 0) return;
    perror("the output is incomplete");
    exit(EXIT_FAILURE);
}

/* The next character, where a comment reads as the line end that closes it. */
static int next_char(FILE *file) {
    int c = getc(file);
    if (c == '#')
        while (c != '\n' && c != EOF) c = getc(file);
    return c;
}

/* The next word, or "" at the end. It takes one white-space byte after the word (10.1). */
static const char *next_word(FILE *file) {
    static char word[64]; /* valid until the next call */
    size_t length = 0;
    int c = next_char(file);
    while (isspace(c)) c = next_char(file);
    for (; c != EOF && !isspace(c); c = next_char(file)) {
        if (c == '\0' || length == sizeof word - 1) refuse("a word is malformed");
        word[length++] = (char)c;
    }
    word[length] = '\0';
    return word;
}

static int next_integer(FILE *file, long least, long most) {
    return (int)parse_integer(next_word(file), least, most);
}

static void expect(FILE *file, const char *word) {
    if (strcmp(next_word(file), word) != 0) refuse("a word is missing or out of place");
}

/* Whether the next word is `yes`. If not, it must be `no`. */
static bool next_is(FILE *file, const char *yes, const char *no) {
    const char *word = next_word(file);
    if (strcmp(word, yes) != 0 && strcmp(word, no) != 0) refuse("a word is unknown");
    return strcmp(word, yes) == 0;
}

/* 10.1: raw PBM, or raw PGM with maxval 255. */
Image read_image(const char *path) {
    FILE *file = open_file(path, "rb");
    bool packed = next_is(file, "P4", "P5");
    int width = next_integer(file, 1, 1 << 20), height = next_integer(file, 1, 1 << 20);
    if ((int64_t)width * height > 1 << 28) refuse("the image is too large"); /* 1.1 */
    if (!packed) expect(file, "255");

    Image image = new_image(width, height);
    for (int y = 0; y < height; y++)
        for (int x = 0, byte = 0; x < width; x++) {
            if (!packed || x % 8 == 0) byte = getc(file);
            if (byte == EOF) refuse("the raster is short");
            *pixel(image, x, y) = !packed ? byte : byte & (0x80 >> x % 8) ? INK : PAPER;
        }
    fclose(file);
    return image;
}

Image read_bilevel(const char *path) {
    Image image = read_image(path);
    if (!is_bilevel(image)) refuse("the image is not bilevel");
    return image;
}

/* 10.1 allows any Netpbm form under either name, so raw PGM serves for every output. */
void write_image(const char *path, Image image) {
    FILE *file = open_file(path, "wb");
    fprintf(file, "P5\n%d %d\n255\n", image.width, image.height);
    fwrite(image.grey, image.width, image.height, file);
    finish_writing(file);
}

static Window next_window(FILE *file, int most) {
    Window window = {.n = next_integer(file, 1, most)};
    for (int i = 0; i < window.n; i++) {
        Offset *at = &window.at[i];
        at->dx = next_integer(file, -127, 127);
        at->dy = next_integer(file, -127, 127);
        if (i > 0 && (at->dy == at[-1].dy ? at->dx <= at[-1].dx : at->dy < at[-1].dy))
            refuse("the offsets are not distinct and in raster order"); /* 1.5 */
    }
    return window;
}

static Pattern next_pattern(FILE *file, size_t n) {
    const char *word = next_word(file);
    if (strlen(word) != n || strspn(word, "01") != n) refuse("a pattern is not n binary digits");
    return (Pattern)strtoul(word, NULL, 2);
}

/* 10.2 */
Filter read_filter(const char *path) {
    FILE *file = open_file(path, "rb");
    expect(file, "inkspec-filter");
    expect(file, "1");
    expect(file, "images");
    bool grey = next_is(file, "grey", "bilevel");
    expect(file, "window");
    Window window = next_window(file, grey ? MAX_GREY_WINDOW : MAX_BILEVEL_WINDOW);

    expect(file, "default");
    Pattern copied = next_is(file, "centre", "off") ? centre_bit(&window) : 0;
    bool *f = allocate(pattern_count(&window), sizeof *f);
    for (Pattern b = 0; b < pattern_count(&window); b++) f[b] = b & copied;

    expect(file, "except");
    for (int left = next_integer(file, 0, (long)pattern_count(&window)); left > 0; left--) {
        Pattern b = next_pattern(file, window.n);
        if (f[b] != (bool)(b & copied)) refuse("a pattern is listed twice");
        f[b] = !f[b];
    }
    expect(file, "");
    fclose(file);
    return (Filter){grey, window, f};
}

static void write_pattern(FILE *file, Pattern b, int n) {
    while (n-- > 0) putc('0' + (b >> n & 1), file);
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

    FILE *file = open_file(path, "w");
    fprintf(file, "inkspec-filter 1\nimages %s\n", filter->grey ? "grey" : "bilevel");
    fprintf(file, "window %d\n", window->n);
    for (int i = 0; i < window->n; i++)
        fprintf(file, "%d %d\n", window->at[i].dx, window->at[i].dy);
    fprintf(file, "default %s\n", copied ? "centre" : "off");
    fprintf(file, "except %ld\n", copied ? unlike_centre : unlike_off);
    for (Pattern b = 0; b < pattern_count(window); b++) {
        if (filter->f[b] == (bool)(b & copied)) continue;
        write_pattern(file, b, window->n);
        putc('\n', file);
    }
    finish_writing(file);
}

/* 10.3 */
void write_table(const char *path, const Window *window, Counts *table) {
    FILE *file = open_file(path, "w");
    for (Pattern b = 0; b < pattern_count(window); b++) {
        if (table[b][0] + table[b][1] == 0) continue;
        write_pattern(file, b, window->n);
        fprintf(file, " %lld %lld\n", (long long)table[b][0], (long long)table[b][1]);
    }
    finish_writing(file);
}
