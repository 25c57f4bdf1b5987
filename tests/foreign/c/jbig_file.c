/* The bytes of a JBIG file: its header, stripes and marker segments (9.1, 9.3 and 9.5 to 9.9). */
#include "coding.h"

enum { ESCAPE = 0xFF, STUFF = 0, SDNORM = 2, SDRST = 3, NEWLEN = 5, ATMOVE = 6, COMMENT = 7 };
enum { TABLE_SIZE = 1728 };

void put_jbig_header(Bytes *file, const JbigHeader *header) {
    put_number(file, 0x00000100, 4); /* one layer and one plane */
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

Bytes unstuff(Stripe stripe) {
    Bytes code = {0};
    for (const uint8_t *at = stripe.stuffed.at; at < stripe.stuffed.end; at += 1 + (*at == ESCAPE))
        put_byte(&code, *at);
    return code;
}

/* 9.1 */
static JbigHeader take_header(Reader *bytes) {
    if (take_number(bytes, 4) != 0x00000100) refuse("the file is not one layer and one plane");
    JbigHeader header;
    header.width = take_number(bytes, 4);
    header.height = take_number(bytes, 4);
    header.stripe_rows = take_number(bytes, 4);
    header.mx = take_number(bytes, 1), header.my = take_number(bytes, 1);
    header.order = take_number(bytes, 1), header.options = take_number(bytes, 1);
    if (header.stripe_rows == 0 || header.mx > 127 || header.options > 127 || header.order > 15 ||
        header.order % 8 == 1 || header.order % 8 == 7)
        refuse("a field of the header is out of range");
    if (header.options % 8 == 6) take(bytes, TABLE_SIZE);
    return header;
}

/* 9.3 and 9.5 */
static void take_stripe(Reader *bytes, JbigFile *file) {
    const uint8_t *start = bytes->at;
    int marker = STUFF;
    while (marker == STUFF)
        if (take_number(bytes, 1) == ESCAPE) marker = take_number(bytes, 1);
    if (marker != SDNORM && marker != SDRST) refuse("a marker is unknown or out of place");
    file->stripes = make_room(file->stripes, file->stripe_count, sizeof *file->stripes);
    file->stripes[file->stripe_count++] = (Stripe){{start, bytes->at - 2}, marker == SDRST};
}

/* 9.6 */
static void take_move(Reader *bytes, JbigFile *file) {
    Move move = {.stripe = file->stripe_count, .row = take_number(bytes, 4)};
    move.tx = (int8_t)take_number(bytes, 1), move.ty = take_number(bytes, 1);
    if (move.row >= file->header.stripe_rows || abs(move.tx) > file->header.mx ||
        move.ty > file->header.my || (move.tx < 0 && move.ty == 0))
        refuse("an ATMOVE is out of range");
    const Move *last = file->move_count ? &file->moves[file->move_count - 1] : NULL;
    if (last && last->stripe == move.stripe && last->row > move.row)
        refuse("the rows of the ATMOVEs descend");
    file->moves = make_room(file->moves, file->move_count, sizeof *file->moves);
    file->moves[file->move_count++] = move;
}

/* 9.7 */
static void take_new_height(Reader *bytes, JbigHeader *header) {
    uint32_t height = take_number(bytes, 4);
    if (!(header->options & VLENGTH)) refuse("a NEWLEN needs VLENGTH");
    if (height > header->height) refuse("a NEWLEN raises the height");
    header->height = height;
}

/* 9.3, 9.7 and 9.9 */
static void check_stripe_count(JbigFile *file, bool has_newlen) {
    size_t needed = (file->header.height - 1) / file->header.stripe_rows + 1;
    if (has_newlen && file->stripe_count == needed + 1 &&
        bytes_left(file->stripes[needed].stuffed) == 0)
        file->stripe_count--;
    if (file->stripe_count != needed) refuse("the number of stripes does not fit the height");
}

/* All of the file is parsed before any is decoded, since the height may come last (9.7). */
JbigFile parse_jbig(Reader bytes) {
    JbigFile file = {.header = take_header(&bytes)};
    bool has_newlen = false;
    while (bytes_left(bytes) > 0) {
        int marker = peek(bytes, 0) == ESCAPE ? peek(bytes, 1) : STUFF;
        if (marker == NEWLEN || marker == ATMOVE || marker == COMMENT) take(&bytes, 2);
        if (marker == NEWLEN) take_new_height(&bytes, &file.header), has_newlen = true;
        else if (marker == ATMOVE) take_move(&bytes, &file);
        else if (marker == COMMENT) take(&bytes, take_number(&bytes, 4)); /* 9.8 */
        else take_stripe(&bytes, &file);
    }
    check_size(file.header.width, file.header.height);
    check_stripe_count(&file, has_newlen);
    return file;
}
