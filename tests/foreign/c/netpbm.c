/* Netpbm images, P1 to P7 (10.1 and 10.4). */
#include "inkspec.h"

enum { MAX_MAXVAL = 65535, MAX_DEPTH = 4 };
/* The depth says what a pixel holds: 1 is grey, 3 is colour, and one more adds alpha. */
typedef struct { int format, width, height, depth, maxval; } Header;

static void read_pnm_header(Reader *file, Header *header) {
    header->width = next_integer(file, 1, MAX_SIDE);
    header->height = next_integer(file, 1, MAX_SIDE);
    header->depth = header->format % 3 == 0 ? 3 : 1;
    header->maxval = header->format % 3 == 1 ? 1 : next_integer(file, 1, MAX_MAXVAL);
    skip_comment(file);
    take(file, 1); /* the one white-space byte before the raster */
}

static Reader next_line(Reader *file) {
    size_t length = 0;
    while (length < bytes_left(*file) && file->at[length] != '\n') length++;
    return take(file, length + 1);
}

/* 10.4 and 10.5 */
static void check_tuple_type(Reader type, int depth) {
    static const struct { const char *name; int depth; } TYPES[] = {
        {"", 1},              {"", 3},
        {"BLACKANDWHITE", 1}, {"BLACKANDWHITE_ALPHA", 2},
        {"GRAYSCALE", 1},     {"GRAYSCALE_ALPHA", 2},
        {"RGB", 3},           {"RGB_ALPHA", 4},
    };
    for (size_t i = 0; i < LENGTH(TYPES); i++)
        if (word_is(type, TYPES[i].name) && depth == TYPES[i].depth) return;
    refuse("the tuple type is unknown, or does not fit the depth");
}

static void read_pam_header(Reader *file, Header *header) {
    Reader type = take(file, 0);
    for (bool ended = false; !ended;) {
        Reader line = next_line(file), key = next_word(&line);
        if (word_is(key, "WIDTH")) header->width = next_integer(&line, 1, MAX_SIDE);
        else if (word_is(key, "HEIGHT")) header->height = next_integer(&line, 1, MAX_SIDE);
        else if (word_is(key, "DEPTH")) header->depth = next_integer(&line, 1, MAX_DEPTH);
        else if (word_is(key, "MAXVAL")) header->maxval = next_integer(&line, 1, MAX_MAXVAL);
        else if (word_is(key, "TUPLTYPE") && word_is(type, "")) type = next_word(&line);
        else if (word_is(key, "ENDHDR")) ended = true;
        else if (!word_is(key, "")) refuse("a line of the header is unknown");
        if (!word_is(next_word(&line), "")) refuse("a line of the header is too long");
    }
    if (header->maxval == 0) refuse("the header lacks MAXVAL");
    check_tuple_type(type, header->depth);
}

static Header read_header(Reader *file) {
    Reader magic = take(file, 2);
    Header header = {.format = magic.at[1] - '0'};
    if (magic.at[0] != 'P' || header.format < 1 || header.format > 7)
        refuse("the file is not Netpbm");
    (header.format == 7 ? read_pam_header : read_pnm_header)(file, &header);
    return header;
}

/* In a PBM 1 is ink, and plain digits need no space between them. */
static int next_plain_bit(Reader *file) {
    skip_blanks(file);
    Reader digit = take(file, 1);
    return next_integer(&digit, 0, 1);
}

static int next_sample(Reader *file, const Header *header) {
    if (header->format == 1) return !next_plain_bit(file);
    if (header->format <= 3) return next_integer(file, 0, header->maxval);
    int sample = (int)take_number(file, header->maxval > 255 ? 2 : 1);
    if (sample > header->maxval) refuse("a sample is above maxval");
    return sample;
}

/* 10.4, in whole numbers: v counts in 1 / (1000 maxval), and a in 1 / maxval. */
static uint8_t next_grey(Reader *file, const Header *header) {
    int64_t s[MAX_DEPTH] = {0}, maxval = header->maxval;
    for (int i = 0; i < header->depth; i++) s[i] = next_sample(file, header);
    int64_t v = header->depth >= 3 ? 299 * s[0] + 587 * s[1] + 114 * s[2] : 1000 * s[0];
    int64_t a = header->depth % 2 == 0 ? s[header->depth - 1] : maxval;
    int64_t white = 1000 * maxval * maxval, laid = a * v + white - a * 1000 * maxval;
    return (uint8_t)((255 * laid + white / 2) / white);
}

static void read_row(Reader *file, const Header *header, uint8_t *row) {
    if (header->format == 4) {
        const uint8_t *packed = take(file, (header->width + 7) / 8).at;
        for (int x = 0; x < header->width; x++) row[x] = grey_of(packed[x / 8] & 0x80 >> x % 8);
    } else if (header->format == 5 && header->maxval == 255) {
        memcpy(row, take(file, header->width).at, header->width);
    } else {
        for (int x = 0; x < header->width; x++) row[x] = next_grey(file, header);
    }
}

Image read_image(const char *path) {
    Bytes bytes = read_file(path);
    Reader file = reader_of(bytes);
    Header header = read_header(&file);
    Image image = new_image(header.width, header.height);
    for (int y = 0; y < image.height; y++) read_row(&file, &header, pixel(image, 0, y));
    if (!word_is(next_word(&file), "")) refuse("something follows the raster");
    free(bytes.data);
    return image;
}

Image read_bilevel(const char *path) {
    Image image = read_image(path);
    if (!is_bilevel(image)) refuse("the image is not bilevel");
    return image;
}

static void write_packed_row(FILE *file, Image image, int y) {
    for (int x = 0; x < image.width; x += 8) {
        int byte = 0;
        for (int i = 0; i < 8; i++) byte = byte << 1 | ink_at(image, x + i, y);
        putc(byte, file);
    }
}

/* 10.1 and 10.5: raw PBM under a name that ends in .pbm, and raw PGM under any other. */
void write_image(const char *path, Image image) {
    const char *suffix = strrchr(path, '.');
    bool packed = suffix && same(suffix, ".pbm");
    if (packed && !is_bilevel(image)) refuse("a PBM cannot hold a grey image");
    FILE *file = start_writing(path);
    if (packed) {
        fprintf(file, "P4\n%d %d\n", image.width, image.height);
        for (int y = 0; y < image.height; y++) write_packed_row(file, image, y);
    } else {
        fprintf(file, "P5\n%d %d\n255\n", image.width, image.height);
        fwrite(image.grey, 1, area(image), file);
    }
    finish_writing(file);
}
