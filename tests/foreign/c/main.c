/* A C version of inkspec's three filters, written from docs/spec.md alone. It follows the
 * definitions plainly, and is meant to be copied. To build and check it, from this folder:
 *
 *     cc -std=c11 -O2 -Wall -Wextra -Werror *.c -lm -o mine
 *     inkspec conformance run --impl ./mine
 *     inkspec conformance fuzz --impl ./mine --runs 1500
 *
 * This file is the protocol (clause 11): arguments in, exit status out. An operation opens its
 * output last, so a refusal leaves none.
 */
#include "inkspec.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DONE = 0, REFUSED = 2, NOT_OFFERED = 3 }; /* 11.2 */

/* 11.1: the paths, of which the output is last, then the options up to a NULL. */
typedef struct { int path_count; char **paths, **options; } Call;

static _Noreturn void stop(int status, const char *why) {
    fprintf(stderr, "%s\n", why);
    _Exit(status); /* not exit(), where a leak checker would count the memory still in use */
}

_Noreturn void refuse(const char *why) { stop(REFUSED, why); }

void *allocate(size_t count, size_t size) {
    void *memory = calloc(count, size);
    if (!memory) stop(EXIT_FAILURE, "out of memory");
    return memory;
}

long parse_integer(const char *text, long least, long most) {
    char *end;
    long value = strtol(text, &end, 10);
    if (end == text || *end) refuse("a whole number is malformed");
    if (value < least || value > most) refuse("a whole number is out of range");
    return value;
}

/* 7.3 and 7.6 */
static double parse_threshold(const char *text) {
    char *end;
    double value = strtod(text, &end);
    if (end == text || *end) refuse("the threshold is malformed");
    if (!isfinite(value) || value < 0) refuse("the threshold is negative or not finite");
    return value;
}

/* 7.3: the digits after the point, of a plain decimal from 0 to 0.5. */
static const char *threshold_digits(const char *text) {
    if (parse_threshold(text) > 0.5) refuse("the threshold is over 0.5");
    if (text[strspn(text, "+-.0123456789")]) refuse("the threshold is not a plain decimal");
    const char *point = strchr(text, '.'), *digits = point ? point + 1 : "";
    size_t first = strspn(digits, "0"), end = strlen(digits);
    while (end > first && digits[end - 1] == '0') end--;
    if (end - first > 15) refuse("the threshold has over 15 significant digits");
    return digits;
}

static bool same(const char *a, const char *b) { return strcmp(a, b) == 0; }

static char **find_option(Call call, const char *name) {
    for (char **word = call.options; *word; word++)
        if (same(*word, name)) return word;
    return NULL;
}

static const char *option(Call call, const char *name, const char *fallback) {
    char **word = find_option(call, name);
    if (word && !word[1]) refuse("an option lacks its value");
    return word ? word[1] : fallback;
}

static void run_apply(Call call) {
    Filter filter = read_filter(call.paths[0]);
    Image in = filter.grey ? read_image(call.paths[1]) : read_bilevel(call.paths[1]);
    Image out = apply_filter(&filter, in);
    write_image(call.paths[2], out);
    free(filter.f), free(in.grey), free(out.grey);
}

/* 3.1 and 3.2: the counts over all pairs. Sets *grey if any image makes the design grey. */
static Counts *count_pairs(Call call, const Window *window, bool *grey) {
    int count = call.path_count - 1;
    Image *images = allocate(count, sizeof *images);
    *grey = false;
    for (int i = 0; i < count; i++) {
        images[i] = read_image(call.paths[i]);
        if (!is_bilevel(images[i])) *grey = true;
    }
    if (window->n > (*grey ? MAX_GREY_WINDOW : MAX_BILEVEL_WINDOW))
        refuse("the window is too large");

    Counts *table = allocate(pattern_count(window), sizeof *table);
    for (int i = 0; i < count; i += 2) {
        Image observed = images[i], desired = images[i + 1];
        if (observed.width != desired.width || observed.height != desired.height)
            refuse("the images of a pair differ in size");
        (*grey ? count_grey_pair : count_bilevel_pair)(table, window, observed, desired);
        free(observed.grey), free(desired.grey);
    }
    free(images);
    return table;
}

static void run_train(Call call) {
    const char *unseen = option(call, "--unseen", "off");
    if (!same(unseen, "off") && !same(unseen, "keep")) refuse("--unseen is off or keep");
    Filter filter = {.window = parse_window(option(call, "--window", "3x3"))};
    for (int i = 0; i < filter.window.n; i++)
        if (abs(filter.window.at[i].dx) > 127 || abs(filter.window.at[i].dy) > 127)
            refuse("the window reaches too far for a filter file"); /* 10.2 */
    Counts *table = count_pairs(call, &filter.window, &filter.grey);
    filter.f = design(table, &filter.window, same(unseen, "keep"), find_option(call, "--reduced"));
    write_filter(call.paths[call.path_count - 1], &filter);
    free(table), free(filter.f);
}

static void run_costs(Call call) {
    Window window = parse_window(option(call, "--window", "3x3"));
    bool grey;
    Counts *table = count_pairs(call, &window, &grey);
    write_table(call.paths[call.path_count - 1], &window, table);
    free(table);
}

static void run_coplanar(Call call) {
    Window window = parse_window(option(call, "--window", "3x3"));
    long iterations = parse_integer(option(call, "--iterations", "5"), 1, LONG_MAX);
    long passes = parse_integer(option(call, "--passes", "1"), 1, LONG_MAX);
    Image image = read_image(call.paths[0]);
    while (passes-- > 0) { /* 5.5 */
        Image next = coplanar_pass(image, &window, iterations);
        free(image.grey);
        image = next;
    }
    write_image(call.paths[1], image);
    free(image.grey);
}

static void run_counts(Call call) {
    Window template = named_template(option(call, "--template", "filtering"));
    Image in = read_bilevel(call.paths[0]);
    Counts *table = count_contexts(in, &template);
    write_table(call.paths[1], &template, table);
    free(in.grey), free(table);
}

static void run_context(Call call) {
    const char *digits = threshold_digits(option(call, "--threshold", "0.1"));
    Image in = read_bilevel(call.paths[0]);
    Image out = simple_filter(in, digits);
    write_image(call.paths[1], out);
    free(in.grey), free(out.grey);
}

static void run_glf(Call call) {
    double threshold = parse_threshold(option(call, "--threshold", "0.3"));
    long passes = parse_integer(option(call, "--passes", "1"), 1, LONG_MAX);
    Image image = read_bilevel(call.paths[0]);
    while (passes-- > 0) { /* 7.7 */
        Image next = gain_loss_pass(image, threshold);
        free(image.grey);
        image = next;
    }
    write_image(call.paths[1], image);
    free(image.grey);
}

enum { PAIRS = 0 }; /* in place of a number of paths: one or more pairs, then the output */
typedef struct {
    const char *name;
    void (*run)(Call);
    int paths;
    const char *options[4]; /* up to a NULL */
} Operation;

static const Operation OPERATIONS[] = {
    {"apply", run_apply, 3, {NULL}},
    {"train", run_train, PAIRS, {"--window", "--unseen", "--reduced"}},
    {"costs", run_costs, PAIRS, {"--window"}},
    {"coplanar", run_coplanar, 2, {"--window", "--iterations", "--passes"}},
    {"counts", run_counts, 2, {"--template"}},
    {"context", run_context, 2, {"--threshold"}},
    {"glf", run_glf, 2, {"--threshold", "--passes"}},
};

static bool is_option(const char *word) { return strncmp(word, "--", 2) == 0; }

static bool offers(const Operation *operation, const char *name) {
    for (int i = 0; operation->options[i]; i++)
        if (same(operation->options[i], name)) return true;
    return false;
}

static Call parse_call(const Operation *operation, char **words) {
    int n = 0;
    while (words[n] && !is_option(words[n])) n++;
    for (char **word = words + n; *word; word++) {
        if (!is_option(*word)) refuse("a stray argument follows the options");
        if (!offers(operation, *word)) stop(NOT_OFFERED, "the option is not offered");
        if (!same(*word, "--reduced") && word[1]) word++; /* all others take a value */
    }
    if (operation->paths == PAIRS ? n < 3 || n % 2 == 0 : n != operation->paths)
        refuse("the number of paths is wrong");
    return (Call){n, words, words + n};
}

int main(int argc, char **argv) {
    if (argc < 2) refuse("usage: inkspec-c OPERATION INPUT... OUTPUT [OPTION...]");
    for (size_t i = 0; i < sizeof OPERATIONS / sizeof *OPERATIONS; i++)
        if (same(argv[1], OPERATIONS[i].name)) {
            OPERATIONS[i].run(parse_call(&OPERATIONS[i], argv + 2));
            return DONE;
        }
    stop(NOT_OFFERED, "the operation is not offered");
}
