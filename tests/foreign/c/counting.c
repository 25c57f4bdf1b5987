/* The counting coder (8.2). */
#include "coding.h"

enum { LEAST_SIZE = 1 << 24 };

static bool decide(Interval *interval, Counts n, bool bit) {
    uint64_t z = (Wide)interval->a * (20 * n[0] + 9) / (20 * (n[0] + n[1]) + 18);
    bit = choose_part(interval, most(1, z), bit);
    n[bit]++;
    while (interval->a <= LEAST_SIZE)
        for (int i = 0; i < 8; i++) double_interval(interval);
    return bit;
}

Bytes run_counting_coder(Image contexts, Image bits, const Bytes *code) {
    Counts counts[256] = {{0}};
    Interval interval = start_interval(32, code);
    for (int i = 0; i < area(bits); i++)
        bits.grey[i] = grey_of(decide(&interval, counts[contexts.grey[i]], bits.grey[i] == INK));
    return finish_interval(&interval, -interval.low % LEAST_SIZE); /* up to a multiple */
}
