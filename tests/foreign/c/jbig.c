/* The pixels of a JBIG file (9.2 to 9.6). */
#include "coding.h"

/* What carries on from stripe to stripe (9.3). */
typedef struct {
    Image image; /* from row `top` down; above it is paper (9.5) */
    int top, options;
    Window template;
    bool was_typical;
    Estimate estimates[1 << 10];
} Layer;

static Window home_template(int options) {
    return named_template(options & TWO_LINE ? "two-line" : "three-line");
}

/* The start of an image, or of what follows SDRST (9.5). */
static Layer start_layer(Image image, int top, int options) {
    Image rest = {image.width, image.height - top, pixel(image, 0, top)};
    return (Layer){.image = rest, .top = top, .options = options, .template = home_template(options)};
}

/* 9.6 */
static void move_pixel(Layer *layer, Move move) {
    int place = layer->options & TWO_LINE ? 5 : 7; /* of A in its template (7.1) */
    layer->template = home_template(layer->options);
    if (move.tx || move.ty) layer->template.at[place] = (Offset){-move.tx, -move.ty};
}

static bool equals_row_above(Image image, int y) {
    for (int x = 0; x < image.width; x++)
        if (ink_at(image, x, y) != ink_at(image, x, y - 1)) return false;
    return true;
}

/* 9.4: codes whether the row is typical, and returns that. */
static bool code_typical(Layer *layer, Interval *interval, int y) {
    bool typical = !interval->decoding && equals_row_above(layer->image, y);
    Estimate *estimate = &layer->estimates[layer->options & TWO_LINE ? 0x195 : 0x0E5];
    if (!qm_decide(interval, estimate, typical == layer->was_typical))
        layer->was_typical = !layer->was_typical;
    return layer->was_typical;
}

/* 9.2 */
static void code_row(Layer *layer, Interval *interval, int y) {
    Image image = layer->image;
    y -= layer->top;
    uint8_t *row = pixel(image, 0, y);
    if (layer->options & TYPICAL_PREDICTION && code_typical(layer, interval, y)) {
        for (int x = 0; x < image.width; x++) row[x] = grey_of(ink_at(image, x, y - 1));
        return;
    }
    Slider slider;
    start_row(&slider, image, &layer->template, y);
    for (int x = 0; x < image.width; x++)
        row[x] = grey_of(qm_decide(interval, &layer->estimates[slide(&slider)], row[x] == INK));
}

Bytes jbig_encode(Image image, uint32_t stripe_rows, int options) {
    Bytes file = {0};
    put_jbig_header(&file, &(JbigHeader){image.width, image.height, stripe_rows, 0, 0, 0, options});
    Layer layer = start_layer(image, 0, options);
    for (int64_t top = 0; top < image.height; top += stripe_rows) {
        Interval interval = start_qm(NULL);
        for (int y = top; y < least(top + stripe_rows, image.height); y++)
            code_row(&layer, &interval, y);
        Bytes code = finish_qm(&interval);
        put_stripe(&file, code);
        free(code.data);
    }
    return file;
}

/* Decodes stripe s. *move counts the moves that are made. */
static void decode_stripe(Layer *layer, const JbigFile *file, size_t s, size_t *move) {
    Bytes code = unstuff(file->stripes[s]);
    Interval interval = start_qm(&code);
    uint32_t top = s * file->header.stripe_rows;
    for (uint32_t row = 0; row < least(file->header.stripe_rows, file->header.height - top); row++) {
        while (*move < file->move_count && file->moves[*move].stripe == s &&
               file->moves[*move].row == row)
            move_pixel(layer, file->moves[(*move)++]);
        code_row(layer, &interval, top + row);
    }
    free(code.data);
}

Image jbig_decode(Reader bytes) {
    JbigFile file = parse_jbig(bytes);
    Image image = new_image(file.header.width, file.header.height);
    Layer layer = start_layer(image, 0, file.header.options);
    for (size_t s = 0, move = 0; s < file.stripe_count; s++) {
        if (s > 0 && file.stripes[s - 1].resets)
            layer = start_layer(image, s * file.header.stripe_rows, file.header.options);
        decode_stripe(&layer, &file, s, &move);
    }
    free(file.stripes), free(file.moves);
    return image;
}
