/* Boolean filtering (clause 2). */
#include "inkspec.h"

/* 2.2 */
static void filter_bilevel_row(const Filter *filter, Image in, int y, uint8_t *out) {
    Slider slider;
    start_row(&slider, in, &filter->window, y);
    for (int x = 0; x < in.width; x++) out[x] = grey_of(filter->f[slide(&slider)]);
}

/* 2.3 */
static void filter_grey_row(const Filter *filter, Image in, int y, uint8_t *out) {
    for (int x = 0; x < in.width; x++) {
        Band bands[MAX_GREY_WINDOW + 1];
        int count = level_bands(bands, in, &filter->window, x, y), sum = 0;
        for (int i = 0; i < count; i++)
            sum += filter->f[bands[i].b] * (bands[i].up_to - bands[i].above);
        out[x] = (uint8_t)sum;
    }
}

Image apply_filter(const Filter *filter, Image in) {
    Image out = new_image(in.width, in.height);
    for (int y = 0; y < in.height; y++)
        (filter->grey ? filter_grey_row : filter_bilevel_row)(filter, in, y, pixel(out, 0, y));
    return out;
}
