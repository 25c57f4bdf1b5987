/* Patterns (1.6): at one place, along a row, and on all the levels of a grey image. */
#include "inkspec.h"

static Pattern bit_of(const Window *window, int i) { return (Pattern)1 << (window->n - 1 - i); }

/* The pattern whose only 1 is the offset (0, 0), or 0 if the window lacks it. */
Pattern centre_bit(const Window *window) {
    for (int i = 0; i < window->n; i++)
        if (window->at[i].dx == 0 && window->at[i].dy == 0) return bit_of(window, i);
    return 0;
}

Pattern ink_pattern(Image image, const Window *window, int x, int y) {
    Pattern b = 0;
    for (int i = 0; i < window->n; i++)
        b = b << 1 | ink_at(image, x + window->at[i].dx, y + window->at[i].dy);
    return b;
}

/* A slider gives the patterns of row y from the left. On a step to the right, an offset takes over
 * the bit of the next offset if that is its right neighbour. Only the others, the leads, are read.
 * They are read no sooner than needed, so a decoder can fill the row as it goes. */
void start_row(Slider *slider, Image image, const Window *window, int y) {
    slider->x = -1, slider->width = image.width, slider->lead_count = 0, slider->kept = 0;
    slider->b = ink_pattern(image, window, -1, y);
    for (int i = 0; i < window->n; i++) {
        const Offset *at = &window->at[i];
        if (i + 1 < window->n && at[1].dx == at->dx + 1 && at[1].dy == at->dy)
            slider->kept |= bit_of(window, i);
        else if (inside(image, 0, y + at->dy))
            slider->leads[slider->lead_count++] =
                (Lead){pixel(image, 0, y + at->dy), at->dx, bit_of(window, i)};
    }
}

Pattern slide(Slider *slider) {
    Pattern b = slider->b << 1 & slider->kept;
    slider->x++;
    for (int i = 0; i < slider->lead_count; i++) {
        const Lead *lead = &slider->leads[i];
        int x = slider->x + lead->dx;
        if (0 <= x && x < slider->width) b |= lead->row[x] == INK ? lead->bit : 0;
    }
    return slider->b = b;
}

/* 1.3: outside the image the nearest pixel repeats. */
static int grey_at(Image image, int x, int y) {
    return *pixel(image, most(0, least(x, image.width - 1)), most(0, least(y, image.height - 1)));
}

/* 2.3: the patterns at (x, y) on the levels 1 to 255. As k rises past a pixel's value, its bit
 * turns 0, so the sorted values cut the levels into n + 1 bands. Some may be empty. */
int level_bands(Band bands[MAX_GREY_WINDOW + 1], Image image, const Window *window, int x, int y) {
    int sorted[MAX_GREY_WINDOW]; /* each value, above its pixel's bit */
    for (int i = 0; i < window->n; i++) {
        int value = grey_at(image, x + window->at[i].dx, y + window->at[i].dy);
        int key = value << MAX_GREY_WINDOW | bit_of(window, i);
        for (int j = 0; j < i; j++) {
            int other = sorted[j];
            sorted[j] = least(key, other), key = most(key, other);
        }
        sorted[i] = key;
    }
    bands[0] = (Band){pattern_count(window) - 1, 0, 255};
    for (int i = 0; i < window->n; i++) {
        bands[i].up_to = sorted[i] >> MAX_GREY_WINDOW;
        bands[i + 1] = (Band){bands[i].b & ~sorted[i], bands[i].up_to, 255};
    }
    return window->n + 1;
}
