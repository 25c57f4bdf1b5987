/* The gain-loss filter (7.4 to 7.6), and its guarded form (16.1). */
#include "inkspec.h"

#include <tgmath.h>

/* The image as filtered so far, as the coder of 7.5 sees it. A pixel's event is its context with
 * its colour as one more, lowest, bit. That is its pattern under the template and the pixel. */
typedef struct {
    Image image;
    Window window;
    Pattern *events; /* of each pixel */
    int64_t *counts; /* of each event */
    Real *lengths;   /* of each event */
} Model;

/* 7.5: the code lengths of both colours in this event's context. */
static void update_lengths(Model *model, Pattern event) {
    Real total = (Real)(model->counts[event] + model->counts[event ^ 1]) + (Real)0.9;
    for (int z = 0; z < 2; z++)
        model->lengths[event ^ z] = -log2(((Real)model->counts[event ^ z] + (Real)0.45) / total);
}

static Model start_model(Image in, Window window) {
    window.at[window.n++] = (Offset){0, 0};
    size_t kinds = pattern_count(&window);
    Model model = {copy_image(in), window, allocate(area(in), sizeof(Pattern)),
                   allocate(kinds, sizeof(int64_t)), allocate(kinds, sizeof(Real))};
    for (int y = 0, i = 0; y < in.height; y++) {
        Slider slider;
        start_row(&slider, in, &window, y);
        for (int x = 0; x < in.width; x++) model.counts[model.events[i++] = slide(&slider)]++;
    }
    for (Pattern event = 0; event < kinds; event += 2) update_lengths(&model, event);
    return model;
}

/* 7.5: the event whose given bit is the pixel (x, y), or NULL if that is outside the image. */
static Pattern *affected(const Model *model, int x, int y, int bit) {
    Offset at = model->window.at[model->window.n - 1 - bit];
    x -= at.dx, y -= at.dy;
    return inside(model->image, x, y) ? &model->events[y * model->image.width + x] : NULL;
}

/* 7.5 */
static Real gain(const Model *model, int x, int y) {
    Real saved = 0;
    for (int bit = 0; bit < model->window.n; bit++) {
        const Pattern *event = affected(model, x, y, bit);
        if (event) saved += model->lengths[*event] - model->lengths[*event ^ 1 << bit];
    }
    return saved;
}

/* 7.4 */
static Real loss(const Counts n, int z) {
    return n[1 - z] == 0 ? INFINITY : -log2((Real)n[1 - z] / (Real)(n[0] + n[1]));
}

/* 7.6 */
static void flip(Model *model, int x, int y) {
    *pixel(model->image, x, y) = grey_of(!ink_at(model->image, x, y));
    for (int bit = 0; bit < model->window.n; bit++) {
        Pattern *event = affected(model, x, y, bit);
        if (!event) continue;
        model->counts[*event]--, update_lengths(model, *event);
        *event ^= 1 << bit;
        model->counts[*event]++, update_lengths(model, *event);
    }
}

/* 7.6: Loss looks at the pass's input, and Gain at the image as filtered so far. */
Image gain_loss_pass(Image in, Real threshold, const Image *original) {
    Window filtering = named_template("filtering");
    Counts *fixed = count_contexts(in, &filtering);
    Model model = start_model(in, original ? jbig2_template(0) : named_template("three-line"));
    for (int y = 0; y < in.height; y++)
        for (int x = 0; x < in.width; x++) {
            if (original && !guards_allow(*original, model.image, x, y)) continue;
            Real gained = gain(&model, x, y);
            if (gained <= 0) continue;
            Real lost = loss(fixed[ink_pattern(in, &filtering, x, y)], ink_at(in, x, y));
            if (lost < threshold * gained) trace_flip(in, x, y, lost, gained), flip(&model, x, y);
        }
    free(fixed), free(model.events), free(model.counts), free(model.lengths);
    return trace_end_of_pass(model.image);
}
