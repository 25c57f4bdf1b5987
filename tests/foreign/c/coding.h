/* What the coders share.
 *
 * A decoder follows its encoder step by step (8.5), so one function serves both. It is given the
 * decision, and returns it; when decoding, it ignores what it is given and returns what it reads.
 */
#ifndef CODING_H
#define CODING_H

#include "inkspec.h"

/* interval.c: the interval [C, C + A) of 8.1, where C has `length` bits. */
typedef struct {
    bool decoding;
    uint64_t a, length;
    uint64_t low;    /* the low bits of C */
    uint64_t offset; /* decoding: the code's first `length` bits, less C */
    Bytes code;      /* encoding: C, from its top bit down. Decoding: the code, borrowed. */
} Interval;
Interval start_interval(int length, const Bytes *code); /* to encode, code is NULL */
bool choose_part(Interval *interval, uint64_t lower_size, bool upper);
void double_interval(Interval *interval);
Bytes finish_interval(Interval *interval, uint64_t step);

/* 8.1: returns the code of `bits`; or, if given a code, fills `bits` and returns no bytes. */
typedef Bytes BareCoder(Image contexts, Image bits, const Bytes *code);
BareCoder run_counting_coder, run_qm_coder;

/* qm.c */
typedef struct { uint8_t state, mps; } Estimate; /* of one context; all zero at the start */
Interval start_qm(const Bytes *code);
bool qm_decide(Interval *interval, Estimate *estimate, bool bit);
Bytes finish_qm(Interval *interval);

/* jbig_file.c */
enum { TWO_LINE = 0x40, VLENGTH = 0x20, TYPICAL_PREDICTION = 0x08 }; /* 9.1 */
typedef struct { uint32_t width, height, stripe_rows; int mx, my, order, options; } JbigHeader;
typedef struct { size_t stripe; uint32_t row; int tx, ty; } Move; /* 9.6 */
typedef struct { Reader stuffed; bool resets; } Stripe;           /* 9.3 and 9.5 */
typedef struct {
    JbigHeader header; /* with the height after any NEWLEN */
    size_t stripe_count, move_count;
    Stripe *stripes;
    Move *moves;
} JbigFile;
JbigFile parse_jbig(Reader bytes);
Bytes unstuff(Stripe stripe);
void put_jbig_header(Bytes *file, const JbigHeader *header);
void put_stripe(Bytes *file, Bytes code);

/* jbig.c */
Bytes jbig_encode(Image image, uint32_t stripe_rows, int options);
Image jbig_decode(Reader bytes);

#endif
