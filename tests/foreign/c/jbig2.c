/* A page of JBIG2, from its segments and to them (15.6 to 15.11). */
#include "coding.h"

enum { LOSSLESS = 0x01, STARTS_AS_INK = 0x04 }; /* the page's flags */
typedef struct { Image image; int64_t region_pixels, region_rows; } Page;

/* 15.11 */
Bytes jbig2_encode(Image image, int template, bool predicts) {
    Bytes information = {0}, data = {0}, file = {0};
    put_number(&information, image.width, 4), put_number(&information, image.height, 4);
    put_number(&information, 0, 8); /* Netpbm states no resolution */
    put_byte(&information, LOSSLESS), put_number(&information, 0, 2);

    Region region = {image.width, image.height, .template = template, .predicts = predicts,
                     .window = jbig2_template(template)};
    put_region_header(&data, &region);
    Bytes code = code_region(&region, image, NULL);
    for (size_t i = 0; i < code.size; i++) put_byte(&data, code.data[i]);

    put_jbig2_header(&file);
    put_segment(&file, 0, PAGE_INFORMATION, 1, information);
    put_segment(&file, 1, REGION, 1, data);
    put_segment(&file, 2, END_OF_PAGE, 1, (Bytes){0});
    put_segment(&file, 3, END_OF_FILE, 0, (Bytes){0});
    free(information.data), free(data.data), free(code.data);
    return file;
}

/* 15.6: 1 more than the row in the last end of stripe, or 0 if there is none. */
static int64_t striped_height(Segments segments) {
    int64_t height = 0;
    for (size_t i = 0; i < segments.count; i++) {
        Segment segment = segments.at[i];
        if (segment.type == END_OF_STRIPE) height = (int64_t)take_number(&segment.data, 4) + 1;
    }
    return height;
}

/* 15.6 */
static Image blank_page(Segments segments) {
    Reader data = segments.at[0].data;
    uint32_t width = take_number(&data, 4), height = take_number(&data, 4);
    take(&data, 8); /* the resolution */
    int flags = take_number(&data, 1);
    take(&data, 2); /* the striping */
    int64_t striped = striped_height(segments);
    Image image = new_image(width, height == UNKNOWN ? striped : height);
    memset(image.grey, grey_of(flags & STARTS_AS_INK), area(image));
    return image;
}

/* 15.7 */
static bool combine(int operator, bool p, bool r) {
    switch (operator) {
    case 0: return p || r;
    case 1: return p && r;
    case 2: return p != r;
    case 3: return p == r;
    default: return r;
    }
}

static void draw(Image page, const Region *region, Image image) {
    int64_t width = least(image.width, (int64_t)page.width - region->x);
    int64_t height = least(image.height, (int64_t)page.height - region->y);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++) {
            uint8_t *p = pixel(page, region->x + x, region->y + y);
            *p = grey_of(combine(region->operator, *p == INK, *pixel(image, x, y) == INK));
        }
}

/* 15.8: it follows the code. */
static uint32_t take_true_height(Reader *data) {
    Reader last = {data->end - 4, data->end};
    data->end = last.at;
    return take_number(&last, 4);
}

/* 15.7 to 15.9 */
static void add_region(Page *page, Segment segment) {
    Region region = take_region_header(&segment.data);
    check_region(&region);
    if (segment.length == UNKNOWN) region.height = take_true_height(&segment.data);
    Image image = new_image(region.width, region.height);
    page->region_pixels += area(image), page->region_rows += image.height;
    if (page->region_pixels > MAX_PIXELS || page->region_rows > MAX_SIDE)
        refuse("the page's regions are too large together");
    code_region(&region, image, &segment.data);
    draw(page->image, &region, image);
    free(image.grey);
}

/* 15.6 and 15.10: a segment between the page's first and its last. */
static void add_segment(Page *page, Segment segment) {
    switch (segment.type) {
    case REGION:
    case LOSSLESS_REGION: add_region(page, segment); break;
    case EXTENSION:
        if (take_number(&segment.data, 4) >> 31) refuse("the page needs an extension");
        break;
    case END_OF_STRIPE:
    case PROFILES: break;
    default: refuse("a segment is out of place, or of another part of the standard");
    }
}

Image jbig2_decode(Reader bytes, int64_t wanted) {
    Segments segments = parse_jbig2_page(bytes, wanted);
    size_t last = segments.count - 1;
    if (segments.at[0].type != PAGE_INFORMATION || segments.at[last].type != END_OF_PAGE)
        refuse("the page lacks its information or its end");
    Page page = {.image = blank_page(segments)};
    for (size_t i = 1; i < last; i++) add_segment(&page, segments.at[i]);
    free(segments.at);
    return page.image;
}
