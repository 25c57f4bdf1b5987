/* The layers of a JBIG file, stripe by stripe (9.2 to 9.6, 14.1 and 14.7). */
#include "coding.h"

/* 9.6: tx = ty = 0 is the adaptive pixel's home. */
static void place_adaptive_pixel(Layer *layer, Move move) {
    bool two_line = layer->options & TWO_LINE;
    int place = layer->d > 0 ? 1 : two_line ? 5 : 7; /* of A in its template (7.1 and 14.6) */
    layer->template = layer->d > 0 ? DIFFERENTIAL_TEMPLATE
                                   : named_template(two_line ? "two-line" : "three-line");
    if (move.tx || move.ty) layer->template.at[place] = (Offset){-move.tx, -move.ty};
}

/* 9.5 and 14.7: from this row on, the layer is as the top of an image. */
static void start_afresh(Layer *layer, int top) {
    layer->image = rows_from(layer->image, top - layer->top);
    if (layer->d > 0) layer->parents = rows_from(layer->parents, (top - layer->top) / 2);
    layer->top = top, layer->typical = false;
    memset(layer->estimates, 0, sizeof layer->estimates);
    place_adaptive_pixel(layer, (Move){0});
}

/* 9.4: codes whether the row is typical, and returns that. */
static bool code_typical(Layer *layer, Interval *interval, int y) {
    bool typical = !interval->decoding && equals_row_above(layer->image, y);
    int context = layer->options & TWO_LINE ? 0x195 : 0x0E5;
    if (!traced_decision(NO_PIXEL, y, interval, layer->estimates, context, typical == layer->typical))
        layer->typical = !layer->typical;
    return layer->typical;
}

/* 9.2: a row of layer 0. */
static void code_row(Layer *layer, Interval *interval, int y) {
    if (layer->options & TYPICAL_PREDICTION && code_typical(layer, interval, y)) {
        repeat_row_above(layer->image, y);
        return;
    }
    uint8_t *row = pixel(layer->image, 0, y);
    Slider slider;
    start_row(&slider, layer->image, &layer->template, y);
    for (int x = 0; x < layer->image.width; x++)
        row[x] = grey_of(
            traced_decision(x, y, interval, layer->estimates, slide(&slider), row[x] == INK));
}

Bytes jbig_encode(Image image, uint32_t stripe_rows, int options) {
    Bytes file = {0};
    put_jbig_header(&file, &(JbigHeader){.width = image.width, .height = image.height,
                                         .stripe_rows = stripe_rows, .options = options});
    Layer layer = {.options = options, .image = image};
    start_afresh(&layer, 0);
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

/* The rows from `first` to before `end`. */
static void decode_stripe(Layer *layer, const Stripe *stripe, int first, int end) {
    Bytes code = unstuff(stripe);
    Interval interval = start_qm(&code);
    size_t moved = 0;
    for (int y = first; y < end; y++) {
        while (moved < stripe->move_count && stripe->moves[moved].row == (uint32_t)(y - first))
            place_adaptive_pixel(layer, stripe->moves[moved++]);
        if (layer->d == 0) code_row(layer, &interval, y);
        else decode_differential_row(layer, &interval, y, end);
    }
    free(code.data);
}

/* 14.1 */
static Image decode_layer(const JbigFile *file, int d, Image parents) {
    const JbigHeader *header = &file->header;
    Image image =
        new_image(layer_side(header, d, header->width), layer_side(header, d, header->height));
    int rows = least((int64_t)header->stripe_rows << d, image.height);
    Layer layer = {d, header->options, .image = image, .parents = parents, .table = file->table};
    for (int s = 0, top = 0; top < image.height; s++, top += rows) {
        if (s == 0 || find_stripe(file, d, s - 1)->resets) start_afresh(&layer, top);
        int end = least(top + rows, image.height);
        decode_stripe(&layer, find_stripe(file, d, s), top - layer.top, end - layer.top);
    }
    return image;
}

Image jbig_decode(Reader bytes) {
    JbigFile file = parse_jbig(bytes);
    Image image = {0};
    for (int d = 0; d <= file.header.top_layer; d++) {
        Image parents = image;
        image = decode_layer(&file, d, parents);
        free(parents.grey);
    }
    free_jbig(file);
    return image;
}
