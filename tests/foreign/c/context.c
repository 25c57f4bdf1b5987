/* Templates, their counts, and the simple context filter (7.1 to 7.3, and 15.1). */
#include "inkspec.h"

/* 7.1, as pictures centred on the pixel. */
Window named_template(const char *name) {
    if (same(name, "filtering")) return parse_window(".xxx./xxxxx/xx.xx/xxxxx/.xxx.");
    if (same(name, "three-line")) return parse_window(".xxx./xxxxx/xx.../...../.....");
    if (same(name, "two-line")) return parse_window(".xxxxxx../xxxx...../.........");
    refuse("the template is unknown");
}

/* 15.1, with the adaptive pixels at home. */
Window jbig2_template(int number) {
    if (number == 0) return parse_window("..xxxxx../.xxxxxxx./xxxx...../........./.........");
    if (number == 1) return parse_window("..xxxx./.xxxxxx/xxx..../......./.......");
    return named_template(number == 2 ? "three-line" : "two-line");
}

/* 7.2: table[c][z] is n(c, z). These are the counts of 3.2, for an image paired with itself. */
Counts *count_contexts(Image image, const Window *template) {
    Counts *table = allocate(pattern_count(template), sizeof *table);
    count_bilevel_pair(table, template, image, image);
    return table;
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
    for (int y = 0; y < in.height; y++) {
        Slider slider;
        start_row(&slider, in, &filtering, y);
        for (int x = 0; x < in.width; x++) {
            const int64_t *n = table[slide(&slider)];
            int z = ink_at(in, x, y);
            if (n[z] < n[1 - z] && share_at_most(n[z], n[0] + n[1], threshold_digits))
                *pixel(out, x, y) = grey_of(!z);
        }
    }
    free(table);
    return out;
}
