/* Words, numbers and comments, as filter files (10.2) and Netpbm files (10.4) have them. */
#include "inkspec.h"

#include <ctype.h>

/* If a comment starts here, moves to the line end that closes it. */
void skip_comment(Reader *text) {
    if (peek(*text, 0) != '#') return;
    while (text->at < text->end && *text->at != '\n' && *text->at != '\r') text->at++;
}

void skip_blanks(Reader *text) {
    for (skip_comment(text); isspace(peek(*text, 0)); skip_comment(text)) text->at++;
}

/* The next word, which is empty at the end of the text. */
Reader next_word(Reader *text) {
    skip_blanks(text);
    const uint8_t *start = text->at;
    while (text->at < text->end && !isspace(*text->at) && *text->at != '#') text->at++;
    return (Reader){start, text->at};
}

bool word_is(Reader word, const char *wanted) {
    return bytes_left(word) == strlen(wanted) && memcmp(word.at, wanted, bytes_left(word)) == 0;
}

int next_integer(Reader *text, int low, int high) {
    Reader word = next_word(text);
    bool negative = low < 0 && peek(word, 0) == '-';
    if (negative) word.at++;
    int64_t value = 0;
    do {
        if (!isdigit(peek(word, 0))) refuse("a number is missing or malformed");
        value = 10 * value + (*word.at++ - '0');
        if (value > (negative ? -low : high)) refuse("a number is out of range");
    } while (word.at < word.end);
    if (value < low) refuse("a number is out of range");
    return (int)(negative ? -value : value);
}
