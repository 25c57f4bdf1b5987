/* The context filters (clause 7). */
#include "inkspec.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* 7.1, as pictures centred on the pixel. */
Window named_template(const char *name) {
    if (strcmp(name, "filtering") == 0) return parse_window(".xxx./xxxxx/xx.xx/xxxxx/.xxx.");
    if (strcmp(name, "three-line") == 0) return parse_window(".xxx./xxxxx/xx.../...../.....");
    if (strcmp(name, "two-line") == 0) return parse_window(".xxxxxx../xxxx...../.........");
    refuse("the template is unknown");
}

/* 7.2: table[c][z] is n(c, z). These are the counts of 3.2, for an image paired with itself. */
Counts *count_contexts(Image image, const Window *template) {
    Counts *table = allocate(pattern_count(template), sizeof *table);
    count_bilevel_pair(table, template, image, image);
    return table;
}

static void flip(Image image, int x, int y) {
    *pixel(image, x, y) = ink_at(image, x, y) ? PAPER : INK;
}

/* Whether part / whole <= 0.digits, exactly: long division, one digit at a time. */
static bool share_at_most(int64_t part, int64_t whole, const char *digits) {
    for (; *digits; digits++) {
        int64_t digit = part * 10 / whole;
        if (digit != *digits - '0') return digit < *digits - '0';
        part = part * 10 % whole;
    }
    return part == 0;
}

/* 7.3: T comes as its digits after the point, since a double cannot hold 0.1. */
Image simple_filter(Image in, const char *threshold_digits) {
    Window filtering = named_template("filtering");
    Counts *table = count_contexts(in, &filtering);
    Image out = copy_image(in);
    for (int y = 0; y < in.height; y++)
        for (int x = 0; x < in.width; x++) {
            const int64_t *n = table[ink_pattern(in, &filtering, x, y)];
            int z = ink_at(in, x, y);
            if (n[z] < n[1 - z] && share_at_most(n[z], n[0] + n[1], threshold_digits))
                flip(out, x, y);
        }
    free(table);
    return out;
}

/* 7.4 */
static double loss(const Counts n, int z) {
    return n[1 - z] == 0 ? INFINITY : -log2((double)n[1 - z] / (n[0] + n[1]));
}

/* 7.5: the context and colour of each pixel that a flip affects. */
typedef struct { int n; Pattern context[11]; int colour[11]; } Affected;

static Affected affected_by(Image image, const Window *template, int x, int y) {
    Affected found = {1, {ink_pattern(image, template, x, y)}, {ink_at(image, x, y)}};
    for (int i = 0; i < template->n; i++) {
        int xi = x - template->at[i].dx, yi = y - template->at[i].dy; /* its context holds (x, y) */
        if (!inside(image, xi, yi)) continue;
        found.context[found.n] = ink_pattern(image, template, xi, yi);
        found.colour[found.n++] = ink_at(image, xi, yi);
    }
    return found;
}

/* 7.5 */
static double code_length(Counts *table, const Affected *pixels) {
    double bits = 0;
    for (int i = 0; i < pixels->n; i++) {
        const int64_t *n = table[pixels->context[i]];
        bits -= log2((n[pixels->colour[i]] + 0.45) / (n[0] + n[1] + 0.9));
    }
    return bits;
}

/* 7.6 */
static void move_counts(Counts *table, const Affected *from, const Affected *to) {
    for (int i = 0; i < from->n; i++) {
        table[from->context[i]][from->colour[i]]--;
        table[to->context[i]][to->colour[i]]++;
    }
}

/* 7.6: Loss looks at the pass's input, and Gain at the image as filtered so far. */
Image gain_loss_pass(Image in, double threshold) {
    Window filtering = named_template("filtering"), coding = named_template("three-line");
    Counts *fixed = count_contexts(in, &filtering), *running = count_contexts(in, &coding);
    Image out = copy_image(in);
    for (int y = 0; y < in.height; y++)
        for (int x = 0; x < in.width; x++) {
            Affected before = affected_by(out, &coding, x, y);
            flip(out, x, y); /* on trial */
            Affected after = affected_by(out, &coding, x, y);

            double gain = code_length(running, &before) - code_length(running, &after);
            double lost = loss(fixed[ink_pattern(in, &filtering, x, y)], ink_at(in, x, y));
            if (gain > 0 && lost < threshold * gain)
                move_counts(running, &before, &after);
            else
                flip(out, x, y); /* back again */
        }
    free(fixed);
    free(running);
    return out;
}
