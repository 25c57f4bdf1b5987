/* The values of a call's options (11.1). */
#include "inkspec.h"

#include <math.h>

static char **find_option(Call call, const char *name) {
    for (char **word = call.options; *word; word++)
        if (same(*word, name)) return word;
    return NULL;
}

bool given(Call call, const char *name) { return find_option(call, name); }

const char *option(Call call, const char *name, const char *fallback) {
    char **word = find_option(call, name);
    if (word && !word[1]) refuse("an option lacks its value");
    return word ? word[1] : fallback;
}

int64_t integer_option(Call call, const char *name, int64_t fallback, int64_t low, int64_t high) {
    const char *text = option(call, name, NULL);
    if (!text) return fallback;
    char *end;
    int64_t value = strtoll(text, &end, 10);
    if (end == text || *end) refuse("a whole number is malformed");
    if (value < low || value > high) refuse("a whole number is out of range");
    return value;
}

double real_option(Call call, const char *name, double fallback) {
    const char *text = option(call, name, NULL);
    if (!text) return fallback;
    char *end;
    double value = strtod(text, &end);
    if (end == text || *end || !isfinite(value)) refuse("a number is malformed or not finite");
    return value;
}
