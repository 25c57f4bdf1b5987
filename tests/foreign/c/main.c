/* A C version of inkspec, written from docs/spec.md alone. It is meant to be copied. To build and
 * check it, from this folder:
 *
 *     cc -std=c11 -O2 -Wall -Wextra -Werror *.c -lm -o mine
 *     inkspec conformance run --impl ./mine
 *     inkspec conformance fuzz --impl ./mine --runs 1500
 *
 * It needs GCC or Clang, for unsigned __int128. With -DREAL=float the coplanar and gain-loss
 * filters work in single precision. inkspec.h and coding.h list what each file does.
 *
 * This file is the protocol (clause 11): arguments in, exit status out. Take a row or an option
 * out of the table, and the suite counts its cases as not offered.
 */
#include "inkspec.h"

enum { PAIRS = 0 }; /* in place of a number of inputs: one or more pairs */
typedef struct {
    const char *name;
    void (*run)(Call);
    int inputs;
    const char *options; /* those that take a value */
    const char *flags;   /* those that take none */
} Operation;

static const Operation OPERATIONS[] = {
    {"apply", run_apply, 2, "", "--decomposed"},
    {"train", run_train, PAIRS, "--window --unseen", "--stack --reduced --blend"},
    {"costs", run_costs, PAIRS, "--window", ""},
    {"decompose", run_decompose, 1, "", ""},
    {"coplanar", run_coplanar, 1, "--window --iterations --passes", ""},
    {"binarize", run_binarize, 1, "--method --threshold --window --k", ""},
    {"counts", run_counts, 1, "--template", ""},
    {"context", run_context, 1, "--threshold", ""},
    {"glf", run_glf, 1, "--threshold --passes", ""},
    {"code", run_code, 2, "--coder", ""},
    {"uncode", run_uncode, 2, "--coder", ""},
    {"encode", run_encode, 1, "--stripe", "--two-line --typical-prediction"},
    {"decode", run_decode, 1, "", ""},
    {"convert", run_convert, 1, "", ""},
    {"encode-jbig2", run_encode_jbig2, 1, "--template", "--typical-prediction"},
    {"decode-jbig2", run_decode_jbig2, 1, "--page", ""},
    {"guarded-glf", run_guarded_glf, 1, "--threshold --passes", ""},
    {"denoise", run_denoise, 1, "--added --erased", ""},
};

static bool tracing;

static bool is_option(const char *word) { return strncmp(word, "--", 2) == 0; }

static bool listed(const char *list, const char *name) {
    Reader words = {(const uint8_t *)list, (const uint8_t *)list + strlen(list)};
    while (bytes_left(words) > 0)
        if (word_is(next_word(&words), name)) return true;
    return false;
}

static void check_options(const Operation *operation, char **words) {
    for (; *words; words++) {
        if (!is_option(*words)) refuse("a stray argument follows the options");
        if (listed(operation->flags, *words)) continue;
        if (!listed(operation->options, *words) && !(tracing && same(*words, "--rows")))
            stop(NOT_OFFERED, "the option is not offered");
        if (words[1]) words++;
    }
}

/* 11.1: the inputs, the output, then the options. A trace may lack the output (20.1). */
static Call parse_call(const Operation *operation, char **words) {
    int paths = 0;
    while (words[paths] && !is_option(words[paths])) paths++;
    check_options(operation, words + paths);
    if (tracing && paths == operation->inputs) return (Call){paths, words, "", words + paths};
    int inputs = paths - 1;
    if (operation->inputs == PAIRS ? inputs < 2 || inputs % 2 : inputs != operation->inputs)
        refuse("the number of paths is wrong");
    return (Call){inputs, words, words[inputs], words + paths};
}

int main(int argc, char **argv) {
    if (argc < 2) refuse("usage: inkspec-c OPERATION INPUT... OUTPUT [OPTION...]");
    for (size_t i = 0; i < LENGTH(OPERATIONS); i++)
        if (same(argv[1], OPERATIONS[i].name)) {
            OPERATIONS[i].run(parse_call(&OPERATIONS[i], argv + 2));
            return DONE;
        }
    tracing = same(argv[1], "trace") && argc > 2;
    for (size_t i = 0; tracing && i < LENGTH(OPERATIONS); i++)
        if (same(argv[2], OPERATIONS[i].name)) {
            Call call = parse_call(&OPERATIONS[i], argv + 3);
            start_trace(argv[2], call);
            OPERATIONS[i].run(call);
            return DONE;
        }
    stop(NOT_OFFERED, "the operation is not offered");
}
