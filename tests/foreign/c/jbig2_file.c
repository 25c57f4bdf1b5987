/* The segments of a JBIG2 file, and the pages that they form (15.4 to 15.6, and 15.8). */
#include "coding.h"

static const char SIGNATURE[] = "\x97JB2\r\n\x1A\n";
enum { SEQUENTIAL = 0x01, NO_PAGE_COUNT = 0x02 }; /* the file's flags */

/* 15.11 */
void put_jbig2_header(Bytes *file) {
    for (const char *c = SIGNATURE; *c; c++) put_byte(file, *c);
    put_byte(file, SEQUENTIAL), put_number(file, 1, 4);
}

void put_segment(Bytes *file, int number, int type, int page, Bytes data) {
    put_number(file, number, 4), put_byte(file, type), put_byte(file, 0), put_byte(file, page);
    put_number(file, data.size, 4);
    for (size_t i = 0; i < data.size; i++) put_byte(file, data.data[i]);
}

/* Fields 3 and 4 of 15.5. */
static void skip_references(Reader *bytes, uint32_t number) {
    size_t first = take_number(bytes, 1), count = first >> 5;
    if (count == 5 || count == 6) refuse("a segment's count of references is malformed");
    if (count == 7) {
        count = (first & 0x1F) << 24 | take_number(bytes, 3);
        take(bytes, count / 8 + 1);
    }
    take(bytes, count * (number <= 256 ? 1 : number <= 65536 ? 2 : 4));
}

/* 15.5 */
static Segment take_segment_header(Reader *bytes) {
    uint32_t number = take_number(bytes, 4), flags = take_number(bytes, 1);
    skip_references(bytes, number);
    Segment segment = {.type = flags & 0x3F, .page = take_number(bytes, flags & 0x40 ? 4 : 1)};
    segment.length = take_number(bytes, 4);
    return segment;
}

/* 15.8: to the end of the true height. */
static size_t found_length(Reader bytes) {
    Reader rest = bytes;
    Region region = take_region_header(&rest);
    while (take_number(&rest, 1) != 0xFF || peek(rest, 0) != 0xAC) continue;
    take(&rest, 1);
    if (take_number(&rest, 4) > region.height) refuse("a region is higher than it stated");
    return bytes_left(bytes) - bytes_left(rest);
}

static void take_data(Reader *bytes, Segment *segment, bool sequential) {
    bool is_region = segment->type == REGION || segment->type == LOSSLESS_REGION;
    bool unknown = segment->length == UNKNOWN;
    if (unknown && !(sequential && is_region)) refuse("this segment must state its length");
    segment->data = take(bytes, unknown ? found_length(*bytes) : segment->length);
}

/* 15.4 */
static Segments take_segments(Reader bytes, bool sequential) {
    Segments all = {0};
    for (bool ended = false; !ended && (!sequential || bytes_left(bytes) > 0); all.count++) {
        all.at = make_room(all.at, all.count, sizeof *all.at);
        all.at[all.count] = take_segment_header(&bytes);
        if (sequential) take_data(&bytes, &all.at[all.count], true);
        ended = all.at[all.count].type == END_OF_FILE;
    }
    for (size_t i = 0; !sequential && i < all.count; i++) take_data(&bytes, &all.at[i], false);
    if (bytes_left(bytes) > 0) refuse("bytes follow the end of the file");
    return all;
}

static bool on_a_page(Segment segment) { return segment.page != 0 && segment.type != END_OF_FILE; }

/* 15.6: lists the pages' numbers in the order of their first segments, and counts them. */
static size_t list_pages(Segments all, uint32_t *numbers) {
    size_t count = 0;
    for (size_t i = 0; i < all.count; i++) {
        if (!on_a_page(all.at[i])) continue;
        size_t unlike = count;
        while (unlike > 0 && numbers[unlike - 1] != all.at[i].page) unlike--;
        if (unlike == 0) numbers[count++] = all.at[i].page;
    }
    return count;
}

/* 15.6 and 15.10: the number in the segments of the wanted page. `stated` is -1 if unknown. */
static uint32_t page_number(Segments all, int64_t wanted, int64_t stated) {
    uint32_t *numbers = allocate(all.count, sizeof *numbers);
    int64_t count = list_pages(all, numbers);
    if (stated >= 0 && stated != count) refuse("the file has not the pages that it states");
    if (wanted == ONLY_PAGE && count != 1) refuse("the file has no page, or needs --page");
    if (wanted > count) refuse("the page does not exist");
    uint32_t number = numbers[wanted == ONLY_PAGE ? 0 : wanted - 1];
    free(numbers);
    return number;
}

/* The segments of one page. */
Segments parse_jbig2_page(Reader bytes, int64_t page) {
    if (!word_is(take(&bytes, strlen(SIGNATURE)), SIGNATURE)) refuse("the file is not JBIG2");
    int flags = take_number(&bytes, 1);
    int64_t stated = flags & NO_PAGE_COUNT ? -1 : (int64_t)take_number(&bytes, 4);
    Segments all = take_segments(bytes, flags & SEQUENTIAL), kept = {all.at, 0};
    uint32_t number = page_number(all, page, stated);
    for (size_t i = 0; i < all.count; i++)
        if (on_a_page(all.at[i]) && all.at[i].page == number) kept.at[kept.count++] = all.at[i];
    return kept;
}
