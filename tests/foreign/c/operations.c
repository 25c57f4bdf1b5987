/* Each operation reads its options and inputs, does its work, and opens its output last, so that a
 * refusal leaves none (11.2). */
#include "coding.h"

/* Writes the result, and frees both images. */
static void finish(Call call, Image in, Image out) {
    write_image(call.output, out);
    free(in.grey), free(out.grey);
}

static void replace(Image *image, Image next) {
    free(image->grey);
    *image = next;
}

static int64_t count_option(Call call, const char *name, int fallback) {
    return integer_option(call, name, fallback, 1, INT64_MAX);
}

/* 2 and 4.4 */
void run_apply(Call call) {
    Filter filter = read_filter(call.inputs[0]);
    Image in = filter.grey ? read_image(call.inputs[1]) : read_bilevel(call.inputs[1]);
    finish(call, in, (given(call, "--decomposed") ? apply_decomposed : apply_filter)(&filter, in));
    free(filter.f);
}

/* 3.1 and 3.2: the counts over all pairs. Sets *grey if any image makes the design grey. */
static Counts *count_pairs(Call call, const Window *window, bool *grey) {
    Image *images = allocate(call.input_count, sizeof *images);
    *grey = false;
    for (int i = 0; i < call.input_count; i++) {
        images[i] = read_image(call.inputs[i]);
        if (!is_bilevel(images[i])) *grey = true;
    }
    if (window->n > (*grey ? MAX_GREY_WINDOW : MAX_BILEVEL_WINDOW))
        refuse("the window is too large");

    Counts *table = allocate(pattern_count(window), sizeof *table);
    for (int i = 0; i < call.input_count; i += 2) {
        Image observed = images[i], desired = images[i + 1];
        check_same_size(observed, desired);
        (*grey ? count_grey_pair : count_bilevel_pair)(table, window, observed, desired);
        free(observed.grey), free(desired.grey);
    }
    free(images);
    return table;
}

/* 3.3 to 3.6, and 18 */
void run_train(Call call) {
    const char *unseen = option(call, "--unseen", "off");
    bool keep = same(unseen, "keep");
    bool stack = given(call, "--stack"), reduced = given(call, "--reduced");
    bool blend = given(call, "--blend");
    if (!keep && !same(unseen, "off")) refuse("--unseen is off or keep");
    if (stack && (keep || reduced)) refuse("--stack goes with neither --unseen keep nor --reduced");
    if (blend && (stack || keep || reduced)) refuse("--blend goes with no other way to design");

    Filter filter = {.window = parse_window(option(call, "--window", "3x3"))};
    const Window *window = &filter.window;
    Counts *table = count_pairs(call, window, &filter.grey);
    if (blend) {
        Chain chain = design_blend(table, window);
        write_chain(call.output, filter.grey, window, &chain);
        for (int k = 1; k <= chain.rings.count; k++) free(chain.lists[k].at);
    } else {
        filter.f = stack ? design_stack(table, window) : design(table, window, keep, reduced);
        write_filter(call.output, &filter);
    }
    free(table), free(filter.f);
}

/* 3.2 */
void run_costs(Call call) {
    Window window = parse_window(option(call, "--window", "3x3"));
    bool grey;
    Counts *table = count_pairs(call, &window, &grey);
    write_table(call.output, &window, table);
    free(table);
}

/* 4 */
void run_decompose(Call call) {
    Filter filter = read_filter(call.inputs[0]);
    write_decomposition(call.output, &filter);
    free(filter.f);
}

/* 5 */
void run_coplanar(Call call) {
    Window window = parse_window(option(call, "--window", "3x3"));
    int64_t iterations = count_option(call, "--iterations", 5);
    int64_t passes = count_option(call, "--passes", 1);
    Image image = read_image(call.inputs[0]);
    while (passes-- > 0) replace(&image, coplanar_pass(image, &window, iterations)); /* 5.5 */
    write_image(call.output, image);
    free(image.grey);
}

/* 6.1 */
static void refuse_unused(Call call, const char *name) {
    if (given(call, name)) refuse("the method does not use an option");
}

/* 6.1 to 6.4 */
static int global_threshold(Call call, const char *method, Image in) {
    refuse_unused(call, "--window"), refuse_unused(call, "--k");
    if (same(method, "fixed")) return (int)integer_option(call, "--threshold", 127, 0, 255);
    refuse_unused(call, "--threshold");
    if (same(method, "otsu")) return otsu_threshold(in);
    if (same(method, "entropy")) return entropy_threshold(in);
    refuse("the method is unknown");
}

/* 6.5 to 6.7 */
static Image local_method(Call call, Image in, LocalRule *rule, double default_k) {
    refuse_unused(call, "--threshold");
    Offset reach = parse_reach(option(call, "--window", "75x75"));
    return binarize_locally(in, reach, rule, real_option(call, "--k", default_k));
}

/* 6 */
void run_binarize(Call call) {
    const char *method = option(call, "--method", given(call, "--threshold") ? "fixed" : "sauvola");
    Image in = read_image(call.inputs[0]);
    if (same(method, "niblack")) finish(call, in, local_method(call, in, niblack, -0.2));
    else if (same(method, "sauvola")) finish(call, in, local_method(call, in, sauvola, 0.2));
    else finish(call, in, binarize_globally(in, global_threshold(call, method, in)));
}

/* 7.2 */
void run_counts(Call call) {
    Window template = named_template(option(call, "--template", "filtering"));
    Image in = read_bilevel(call.inputs[0]);
    Counts *table = count_contexts(in, &template);
    write_table(call.output, &template, table);
    free(in.grey), free(table);
}

/* 7.3 */
void run_context(Call call) {
    double threshold = real_option(call, "--threshold", 0.1);
    if (threshold < 0 || threshold > 0.5) refuse("the threshold is not from 0 to 0.5");
    const char *text = option(call, "--threshold", "0.1"), *point = strchr(text, '.');
    if (text[strspn(text, "+-.0123456789")]) refuse("the threshold is not a plain decimal");
    Image in = read_bilevel(call.inputs[0]);
    finish(call, in, simple_filter(in, point ? point + 1 : ""));
}

/* 7.6, 7.7 and 16.1 */
static void run_gain_loss(Call call, double default_threshold, int default_passes, bool guarded) {
    double threshold = real_option(call, "--threshold", default_threshold);
    if (threshold < 0) refuse("the threshold is negative");
    int64_t passes = count_option(call, "--passes", default_passes);
    Image in = read_bilevel(call.inputs[0]), out = copy_image(in);
    while (passes-- > 0) replace(&out, gain_loss_pass(out, (Real)threshold, guarded ? &in : NULL));
    finish(call, in, out);
}

void run_glf(Call call) { run_gain_loss(call, 0.3, 1, false); }
void run_guarded_glf(Call call) { run_gain_loss(call, 1, 4, true); }

static BareCoder *chosen_coder(Call call) {
    const char *name = option(call, "--coder", "qm");
    if (same(name, "qm")) return run_qm_coder;
    if (same(name, "counting")) return run_counting_coder;
    if (same(name, "mq")) return run_mq_coder;
    refuse("the coder is unknown");
}

/* 8.1 */
void run_code(Call call) {
    Image contexts = read_image(call.inputs[0]), bits = read_bilevel(call.inputs[1]);
    check_same_size(contexts, bits);
    Bytes code = chosen_coder(call)(contexts, bits, NULL);
    write_file(call.output, code);
    free(contexts.grey), free(bits.grey), free(code.data);
}

/* 8.5 */
void run_uncode(Call call) {
    Image contexts = read_image(call.inputs[0]), bits = new_image(contexts.width, contexts.height);
    Bytes code = read_file(call.inputs[1]);
    chosen_coder(call)(contexts, bits, &code);
    finish(call, contexts, bits);
    free(code.data);
}

/* 9 */
void run_encode(Call call) {
    Image in = read_bilevel(call.inputs[0]);
    uint32_t stripe_rows = (uint32_t)integer_option(call, "--stripe", in.height, 1, UINT32_MAX);
    int options = (given(call, "--two-line") ? TWO_LINE : 0) |
                  (given(call, "--typical-prediction") ? TYPICAL_PREDICTION : 0);
    Bytes file = jbig_encode(in, stripe_rows, options);
    write_file(call.output, file);
    free(in.grey), free(file.data);
}

/* 9 and 14 */
void run_decode(Call call) {
    Bytes file = read_file(call.inputs[0]);
    Image image = jbig_decode(reader_of(file));
    write_image(call.output, image);
    free(file.data), free(image.grey);
}

/* 15.11 */
void run_encode_jbig2(Call call) {
    int template = (int)integer_option(call, "--template", 0, 0, 3);
    Image in = read_bilevel(call.inputs[0]);
    Bytes file = jbig2_encode(in, template, given(call, "--typical-prediction"));
    write_file(call.output, file);
    free(in.grey), free(file.data);
}

/* 15 */
void run_decode_jbig2(Call call) {
    Bytes file = read_file(call.inputs[0]);
    Image image = jbig2_decode(reader_of(file), count_option(call, "--page", ONLY_PAGE));
    write_image(call.output, image);
    free(file.data), free(image.grey);
}

/* 10.4 */
void run_convert(Call call) {
    Image image = read_image(call.inputs[0]);
    write_image(call.output, image);
    free(image.grey);
}

/* 19.2: reads the option into *chance and returns that, or NULL if the option is not given. */
static const Chance *chance_option(Call call, const char *name, Chance *chance) {
    if (!given(call, name)) return NULL;
    double value = real_option(call, name, 0);
    if (value < 0 || value > 0.5) refuse("a chance is not from 0 to 0.5");
    *chance = parse_chance(option(call, name, NULL));
    return chance;
}

/* 19 */
void run_denoise(Call call) {
    const Chance *added = chance_option(call, "--added", &(Chance){0});
    const Chance *erased = chance_option(call, "--erased", &(Chance){0});
    Image in = read_bilevel(call.inputs[0]);
    finish(call, in, denoise(in, added, erased));
}
