/* Cleaning a page without its original (19). */
#include "inkspec.h"

enum { ALL_PAPER = 0, ALL_INK = 4095 }; /* 19.1 */

/* 19.2: the decimal as written. Digits after the ninth place are rounded off. */
Chance parse_chance(const char *text) {
    if (text[strspn(text, "+-.0123456789")]) refuse("a chance is not a plain decimal");
    Chance chance = {0, 1};
    const char *point = strchr(text, '.'), *digit = point ? point + 1 : "";
    for (; *digit && chance.whole < 1000000000; digit++)
        chance = (Chance){10 * chance.part + (*digit - '0'), 10 * chance.whole};
    chance.part += *digit >= '5';
    return chance;
}

/* The share of colour z in a context, or 0 if the context never occurs. */
static Chance share(const int64_t *n, int z) { return (Chance){n[z], most(n[0] + n[1], 1)}; }

static bool is_above(Chance one, Chance other) {
    return one.part * other.whole > other.part * one.whole;
}

/* 19.4, with both sides multiplied by the three denominators (19.5). Rearranged, it has no negative
 * factor, and needs each denominator only once:
 *
 *     ink:    p (1 + a - e)        <  2 a (1 - e)
 *     paper:  (1 - p)(1 + e - a)   <  2 e (1 - a)
 *
 * These are one rule, given the chances that noise makes the pixel's own colour and the other. */
static bool flips(Chance own_share, Chance own, Chance other) {
    Wide lean = own.whole * other.whole + own.part * other.whole - other.part * own.whole;
    Wide limit = 2 * own.part * (other.whole - other.part);
    return own_share.part * lean < own_share.whole * limit;
}

Image denoise(Image in, const Chance *added, const Chance *erased) {
    Window template = parse_window("..x../.xxx./xx.xx/.xxx./..x..");
    Counts *table = count_contexts(in, &template);
    Chance a = added ? *added : share(table[ALL_PAPER], 1);
    Chance e = erased ? *erased : share(table[ALL_INK], 0);
    if (!erased && is_above(e, a)) e = a;
    if (!added && is_above(a, (Chance){1, 5})) refuse("the page is probably dither"); /* 19.3 */
    Image out = copy_image(in);
    for (int y = 0; y < in.height; y++) {
        Slider slider;
        start_row(&slider, in, &template, y);
        for (int x = 0; x < in.width; x++) {
            int z = ink_at(in, x, y);
            if (flips(share(table[slide(&slider)], z), z ? a : e, z ? e : a))
                *pixel(out, x, y) = grey_of(!z);
        }
    }
    free(table);
    return out;
}
