/* The bytes of a JBIG file: its header, stripes and marker segments (clauses 9 and 14). */
#include "coding.h"

enum { ESCAPE = 0xFF, STUFF = 0, SDNORM = 2, SDRST = 3, NEWLEN = 5, ATMOVE = 6, COMMENT = 7 };
enum { HITOLO = 0x08, SEQ = 0x04 };        /* 14.2 */
enum { OWN_TABLE = 6, EARLIER_TABLE = 7 }; /* the low three bits of the options */

void put_jbig_header(Bytes *file, const JbigHeader *header) {
    put_byte(file, 0), put_byte(file, header->top_layer), put_byte(file, 1), put_byte(file, 0);
    put_number(file, header->width, 4);
    put_number(file, header->height, 4);
    put_number(file, header->stripe_rows, 4);
    put_byte(file, header->mx), put_byte(file, header->my);
    put_byte(file, header->order), put_byte(file, header->options);
}

/* 9.3 */
void put_stripe(Bytes *file, Bytes code) {
    for (size_t i = 0; i < code.size; i++) {
        put_byte(file, code.data[i]);
        if (code.data[i] == ESCAPE) put_byte(file, STUFF);
    }
    put_byte(file, ESCAPE), put_byte(file, SDNORM);
}

Bytes unstuff(const Stripe *stripe) {
    Bytes code = {0};
    for (Reader rest = stripe->stuffed; rest.at < rest.end; rest.at += 1 + (*rest.at == ESCAPE))
        put_byte(&code, *rest.at);
    return code;
}

/* 14.1: the image's width or height, as it is in layer d. */
uint32_t layer_side(const JbigHeader *header, int d, uint32_t side) {
    return ((side - 1) >> (header->top_layer - d)) + 1;
}

size_t stripes_per_layer(const JbigHeader *header) {
    return (layer_side(header, 0, header->height) - 1) / header->stripe_rows + 1;
}

/* 14.2: stripe s of layer d. */
const Stripe *find_stripe(const JbigFile *file, int d, size_t s) {
    const JbigHeader *header = &file->header;
    size_t place = header->order & HITOLO ? header->top_layer - d : d;
    if (header->order & SEQ) return &file->stripes[s * (header->top_layer + 1) + place];
    return &file->stripes[place * stripes_per_layer(header) + s];
}

/* 9.1 and 14.8 */
static JbigHeader take_header(Reader *bytes) {
    JbigHeader header;
    if (take_number(bytes, 1) != 0) refuse("the first layer is not 0");
    header.top_layer = take_number(bytes, 1);
    if (take_number(bytes, 2) != 0x0100) refuse("the file is not one plane");
    header.width = take_number(bytes, 4);
    header.height = take_number(bytes, 4);
    header.stripe_rows = take_number(bytes, 4);
    header.mx = take_number(bytes, 1), header.my = take_number(bytes, 1);
    header.order = take_number(bytes, 1), header.options = take_number(bytes, 1);
    if (header.top_layer > 31 || header.stripe_rows == 0 || header.mx > 127 ||
        header.options > 127 || header.order > 15 || header.order % 8 == 1 || header.order % 8 == 7)
        refuse("a field of the header is out of range");
    if (header.top_layer > 0 && header.options % 8 == EARLIER_TABLE)
        refuse("the file needs the table of an earlier one");
    return header;
}

static void open_stripe(JbigFile *file) {
    file->stripes = make_room(file->stripes, file->stripe_count, sizeof *file->stripes);
    file->stripes[file->stripe_count] = (Stripe){0};
}

/* 9.3 and 9.5 */
static void take_stripe(Reader *bytes, JbigFile *file) {
    const uint8_t *start = bytes->at;
    int marker = STUFF;
    while (marker == STUFF)
        if (take_number(bytes, 1) == ESCAPE) marker = take_number(bytes, 1);
    if (marker != SDNORM && marker != SDRST) refuse("a marker is unknown or out of place");
    Stripe *stripe = &file->stripes[file->stripe_count++];
    stripe->stuffed = (Reader){start, bytes->at - 2}, stripe->resets = marker == SDRST;
    open_stripe(file);
}

/* 9.6: a move belongs to the next stripe. */
static void take_move(Reader *bytes, JbigFile *file) {
    Stripe *stripe = &file->stripes[file->stripe_count];
    Move move = {.row = take_number(bytes, 4)};
    move.tx = (int8_t)take_number(bytes, 1), move.ty = take_number(bytes, 1);
    if (abs(move.tx) > file->header.mx || move.ty > file->header.my || (move.tx < 0 && !move.ty))
        refuse("an ATMOVE is out of range");
    if (stripe->move_count > 0 && stripe->moves[stripe->move_count - 1].row > move.row)
        refuse("the rows of the ATMOVEs descend");
    stripe->moves = make_room(stripe->moves, stripe->move_count, sizeof *stripe->moves);
    stripe->moves[stripe->move_count++] = move;
}

/* 9.7 */
static void take_new_height(Reader *bytes, JbigHeader *header) {
    uint32_t height = take_number(bytes, 4);
    if (!(header->options & VLENGTH)) refuse("a NEWLEN needs VLENGTH");
    if (height > header->height) refuse("a NEWLEN raises the height");
    header->height = height;
}

/* 9.10 */
static bool is_padding(Reader rest) {
    while (peek(rest, 0) == 0) rest.at++;
    return bytes_left(rest) == 0;
}

/* 9.6 and 14.7: the last move has the highest row. */
static void check_move_rows(const JbigHeader *header, const Stripe *stripe, int d) {
    if (stripe->move_count == 0) return;
    if (stripe->moves[stripe->move_count - 1].row >> d >= header->stripe_rows)
        refuse("an ATMOVE's row is past its stripe");
}

/* 9.7, 9.9 and 14.8 */
static void check_stripes(const JbigFile *file, bool has_newlen) {
    const JbigHeader *header = &file->header;
    size_t needed = stripes_per_layer(header) * (header->top_layer + 1);
    bool spare = has_newlen && header->top_layer == 0 && file->stripe_count > needed &&
                 bytes_left(file->stripes[needed].stuffed) == 0;
    if (file->stripe_count != needed + spare) refuse("the stripes do not fit the height");

    for (int d = 0; d <= header->top_layer; d++)
        for (size_t s = 0; s < stripes_per_layer(header); s++)
            check_move_rows(header, find_stripe(file, d, s), d);
    for (size_t i = needed; i <= file->stripe_count; i++)
        check_move_rows(header, &file->stripes[i], header->top_layer);
}

/* All of the file is parsed before any is decoded, since the height may come last (9.7). */
JbigFile parse_jbig(Reader bytes) {
    JbigFile file = {.header = take_header(&bytes), .table = DEFAULT_TABLE};
    if (file.header.options % 8 == OWN_TABLE) file.table = take(&bytes, TABLE_SIZE).at;
    bool has_newlen = false;
    open_stripe(&file);
    while (!is_padding(bytes)) {
        int marker = peek(bytes, 0) == ESCAPE ? peek(bytes, 1) : STUFF;
        if (marker == NEWLEN || marker == ATMOVE || marker == COMMENT) take(&bytes, 2);
        if (marker == NEWLEN) take_new_height(&bytes, &file.header), has_newlen = true;
        else if (marker == ATMOVE) take_move(&bytes, &file);
        else if (marker == COMMENT) take(&bytes, take_number(&bytes, 4)); /* 9.8 */
        else take_stripe(&bytes, &file);
    }
    check_size(file.header.width, file.header.height);
    check_stripes(&file, has_newlen);
    return file;
}

void free_jbig(JbigFile file) {
    for (size_t i = 0; i <= file.stripe_count; i++) free(file.stripes[i].moves);
    free(file.stripes);
}
