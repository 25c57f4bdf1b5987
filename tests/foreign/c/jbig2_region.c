/* A generic region of JBIG2: its fields and its pixels (15.1 to 15.3, and 15.7). */
#include "coding.h"

enum { MMR = 0x01, PREDICTS = 0x08, EXTENDED = 0x10 }; /* its flags */

/* The adaptive pixels' places in each template (15.1), and the context of 15.3. */
static const struct { int adaptive, places[4]; Pattern typical; } TEMPLATES[] = {
    {4, {11, 5, 4, 0}, 0x9B25}, {1, {9}, 0x0795}, {1, {7}, 0x00E5}, {1, {5}, 0x0195}};

void put_region_header(Bytes *data, const Region *region) {
    put_number(data, region->width, 4), put_number(data, region->height, 4);
    put_number(data, region->x, 4), put_number(data, region->y, 4);
    put_byte(data, region->operator);
    put_byte(data, region->template << 1 | (region->predicts ? PREDICTS : 0));
    for (int i = 0; i < TEMPLATES[region->template].adaptive; i++) {
        Offset at = region->window.at[TEMPLATES[region->template].places[i]];
        put_byte(data, at.dx), put_byte(data, at.dy);
    }
}

/* 15.7. It refuses only what hides where the code starts, as 15.10 asks on every page. */
Region take_region_header(Reader *data) {
    Region region;
    region.width = take_number(data, 4), region.height = take_number(data, 4);
    region.x = take_number(data, 4), region.y = take_number(data, 4);
    region.operator = take_number(data, 1);
    int flags = take_number(data, 1);
    if (flags & (MMR | EXTENDED)) refuse("a region has MMR or an extended template");
    region.template = flags >> 1 & 3, region.predicts = flags & PREDICTS;
    region.window = jbig2_template(region.template);
    for (int i = 0; i < TEMPLATES[region.template].adaptive; i++) {
        Offset *at = &region.window.at[TEMPLATES[region.template].places[i]];
        at->dx = (int8_t)take_number(data, 1), at->dy = (int8_t)take_number(data, 1);
    }
    return region;
}

/* 15.7 and 15.10, for a region that is drawn. */
void check_region(const Region *region) {
    if (region->operator > 4) refuse("a region's operator is unknown");
    for (int i = 0; i < region->window.n; i++) {
        Offset at = region->window.at[i];
        if (at.dy > 0 || (at.dy == 0 && at.dx >= 0)) refuse("an adaptive pixel is not yet known");
    }
}

/* 15.2 */
static void code_row(Mq *mq, Estimate *estimates, const Window *window, Image image, int y) {
    uint8_t *row = pixel(image, 0, y);
    Slider slider;
    start_row(&slider, image, window, y);
    for (int x = 0; x < image.width; x++)
        row[x] = grey_of(mq_decide(mq, &estimates[slide(&slider)], row[x] == INK));
}

/* 15.2 and 15.3 */
Bytes code_region(const Region *region, Image image, const Reader *code) {
    Estimate *estimates = allocate(pattern_count(&region->window), sizeof *estimates);
    Mq mq = start_mq(code);
    bool typical = false;
    for (int y = 0; y < image.height; y++) {
        if (region->predicts) {
            bool changes = !mq.decoding && equals_row_above(image, y) != typical;
            typical ^= mq_decide(&mq, &estimates[TEMPLATES[region->template].typical], changes);
        }
        if (typical) repeat_row_above(image, y);
        else code_row(&mq, estimates, &region->window, image, y);
    }
    free(estimates);
    return finish_mq(&mq);
}
