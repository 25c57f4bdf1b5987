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
BareCoder run_counting_coder, run_qm_coder, run_mq_coder;

/* qm.c */
enum { HALF = 0x8000 }; /* the least A, here and in the MQ coder */
typedef struct { uint16_t size; uint8_t nlps, nmps, switches; } State; /* size is LSZ or Qe */
typedef struct { uint8_t state, mps; } Estimate; /* of one context; all zero at the start */
void adapt(Estimate *estimate, const State *states, bool bit);
Interval start_qm(const Bytes *code);
bool qm_decide(Interval *interval, Estimate *estimate, bool bit);
Bytes finish_qm(Interval *interval);

/* trace.c: `qm_decide` in a context, which also prints a line if the call is a trace. */
enum { NO_PIXEL = -1 }; /* the x of a decision of typical prediction */
bool traced_decision(int x, int y, Interval *interval, Estimate *all, int context, bool bit);

/* mq.c */
typedef struct {
    bool decoding;
    uint32_t a, c, ct; /* encoding */
    Bytes sent;
    uint16_t d; /* decoding */
    int byte, digits_left;
    Reader unread;
} Mq;
Mq start_mq(const Reader *code); /* to encode, code is NULL */
bool mq_decide(Mq *mq, Estimate *estimate, bool bit);
Bytes finish_mq(Mq *mq);

/* jbig_file.c */
enum { TWO_LINE = 0x40, VLENGTH = 0x20, TYPICAL_PREDICTION = 0x08 }; /* the options of 9.1 */
enum { TPDON = 0x10, DPON = 0x04, TABLE_SIZE = 1728 };               /* 14.4 and 14.5 */
typedef struct {
    int top_layer; /* D */
    uint32_t width, height, stripe_rows;
    int mx, my, order, options;
} JbigHeader;
typedef struct { uint32_t row; int tx, ty; } Move; /* 9.6 */
typedef struct { Reader stuffed; bool resets; Move *moves; size_t move_count; } Stripe;
typedef struct {
    JbigHeader header;    /* with the height after any NEWLEN */
    const uint8_t *table; /* of 14.5 */
    Stripe *stripes;      /* in the file's order, and one more for the moves after the last */
    size_t stripe_count;
} JbigFile;
JbigFile parse_jbig(Reader bytes);
void free_jbig(JbigFile file);
uint32_t layer_side(const JbigHeader *header, int d, uint32_t side);
size_t stripes_per_layer(const JbigHeader *header);
const Stripe *find_stripe(const JbigFile *file, int d, size_t s);
Bytes unstuff(const Stripe *stripe);
void put_jbig_header(Bytes *file, const JbigHeader *header);
void put_stripe(Bytes *file, Bytes code);

/* jbig.c: what carries on from one stripe of a layer to its next (9.3 and 14.1). */
typedef struct {
    int d, options, top; /* rows count from `top`, where the layer last started afresh */
    Image image, parents; /* H and L of 14.3, from there down */
    const uint8_t *table;
    Window template;
    bool typical; /* the last row (9.4), or pair of rows (14.4) */
    Estimate estimates[1 << 12];
} Layer;
Bytes jbig_encode(Image image, uint32_t stripe_rows, int options);
Image jbig_decode(Reader bytes);

/* jbig_progressive.c */
extern const Window DIFFERENTIAL_TEMPLATE;
void decode_differential_row(Layer *layer, Interval *interval, int y, int stripe_end);

/* jbig_table.c */
extern const uint8_t DEFAULT_TABLE[TABLE_SIZE];

/* jbig2_region.c */
typedef struct {
    uint32_t width, height, x, y;
    int operator, template;
    bool predicts;
    Window window;
} Region; /* 15.7 */
Region take_region_header(Reader *data);
void put_region_header(Bytes *data, const Region *region);
void check_region(const Region *region);
Bytes code_region(const Region *region, Image image, const Reader *code); /* as a BareCoder */

/* jbig2_file.c */
enum { /* the types of 15.6 */
    REGION = 38, LOSSLESS_REGION = 39, PAGE_INFORMATION = 48, END_OF_PAGE = 49,
    END_OF_STRIPE = 50, END_OF_FILE = 51, PROFILES = 52, EXTENSION = 62
};
enum { ONLY_PAGE = 0 }; /* in place of the page to read */
#define UNKNOWN UINT32_MAX /* a height (15.6) or a length (15.8) */
typedef struct { int type; uint32_t page, length; Reader data; } Segment;
typedef struct { Segment *at; size_t count; } Segments;
Segments parse_jbig2_page(Reader bytes, int64_t page);
void put_jbig2_header(Bytes *file);
void put_segment(Bytes *file, int number, int type, int page, Bytes data);

/* jbig2.c */
Bytes jbig2_encode(Image image, int template, bool predicts);
Image jbig2_decode(Reader bytes, int64_t page);

#endif
