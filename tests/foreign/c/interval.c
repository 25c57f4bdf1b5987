/* The interval that the counting and QM coders keep (8.1 and 8.5). */
#include "coding.h"

/* 8.1: a decoder reads zeros after the end. */
static int code_bit(Bytes code, uint64_t i) {
    return i / 8 < code.size && code.data[i / 8] & 0x80 >> i % 8;
}

void double_interval(Interval *interval) {
    interval->a *= 2, interval->low *= 2;
    if (interval->decoding)
        interval->offset = 2 * interval->offset + code_bit(interval->code, interval->length);
    else if (interval->length % 8 == 0)
        put_byte(&interval->code, 0);
    interval->length++;
}

/* C = 0 and A = 2^length. */
Interval start_interval(int length, const Bytes *code) {
    Interval interval = {.decoding = code, .a = 1, .code = code ? *code : (Bytes){0}};
    while (length-- > 0) double_interval(&interval);
    return interval;
}

/* Adds to C. The carry runs as far back through the bytes as it must. */
static void raise_base(Interval *interval, uint64_t step) {
    interval->low += step;
    uint64_t carry = step << (8 * interval->code.size - interval->length);
    for (size_t i = interval->code.size; carry > 0; carry >>= 8) {
        carry += interval->code.data[--i];
        interval->code.data[i] = carry & 0xFF;
    }
}

/* Keeps the lower or the upper part, and returns whether it was the upper. */
bool choose_part(Interval *interval, uint64_t lower_size, bool upper) {
    if (interval->decoding) upper = interval->offset >= lower_size;
    interval->a = upper ? interval->a - lower_size : lower_size;
    if (upper && interval->decoding) interval->offset -= lower_size;
    else if (upper) raise_base(interval, lower_size);
    return upper;
}

/* The code C + step, without trailing zeros (8.1). A decoder has none to give. */
Bytes finish_interval(Interval *interval, uint64_t step) {
    if (interval->decoding) return (Bytes){0};
    raise_base(interval, step);
    Bytes code = interval->code;
    while (code.size > 0 && code.data[code.size - 1] == 0) code.size--;
    return code;
}
