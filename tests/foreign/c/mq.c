/* The MQ coder (8.6 to 8.9). */
#include "coding.h"

/* Clause 17, four states to a line. */
static const State STATES[] = {
    {0x5601,  1,  1, 1}, {0x3401,  6,  2, 0}, {0x1801,  9,  3, 0}, {0x0AC1, 12,  4, 0},
    {0x0521, 29,  5, 0}, {0x0221, 33, 38, 0}, {0x5601,  6,  7, 1}, {0x5401, 14,  8, 0},
    {0x4801, 14,  9, 0}, {0x3801, 14, 10, 0}, {0x3001, 17, 11, 0}, {0x2401, 18, 12, 0},
    {0x1C01, 20, 13, 0}, {0x1601, 21, 29, 0}, {0x5601, 14, 15, 1}, {0x5401, 14, 16, 0},
    {0x5101, 15, 17, 0}, {0x4801, 16, 18, 0}, {0x3801, 17, 19, 0}, {0x3401, 18, 20, 0},
    {0x3001, 19, 21, 0}, {0x2801, 19, 22, 0}, {0x2401, 20, 23, 0}, {0x2201, 21, 24, 0},
    {0x1C01, 22, 25, 0}, {0x1801, 23, 26, 0}, {0x1601, 24, 27, 0}, {0x1401, 25, 28, 0},
    {0x1201, 26, 29, 0}, {0x1101, 27, 30, 0}, {0x0AC1, 28, 31, 0}, {0x09C1, 29, 32, 0},
    {0x08A1, 30, 33, 0}, {0x0521, 31, 34, 0}, {0x0441, 32, 35, 0}, {0x02A1, 33, 36, 0},
    {0x0221, 34, 37, 0}, {0x0141, 35, 38, 0}, {0x0111, 36, 39, 0}, {0x0085, 37, 40, 0},
    {0x0049, 38, 41, 0}, {0x0025, 39, 42, 0}, {0x0015, 40, 43, 0}, {0x0009, 41, 44, 0},
    {0x0005, 42, 45, 0}, {0x0001, 43, 45, 0}, {0x5601, 46, 46, 0},
};

static int last_sent(const Mq *mq) {
    return mq->sent.size > 0 ? mq->sent.data[mq->sent.size - 1] : EOF;
}

/* 8.7 */
static void send_byte(Mq *mq) {
    if (last_sent(mq) != 0xFF && mq->c >> 27 & 1) {
        mq->sent.data[mq->sent.size - 1]++;
        mq->c -= 1 << 27;
    }
    mq->ct = last_sent(mq) == 0xFF ? 7 : 8;
    int kept_bits = 27 - mq->ct;
    put_byte(&mq->sent, mq->c >> kept_bits);
    mq->c &= (1u << kept_bits) - 1;
}

/* 8.9: the end is never passed, and reads as bytes of eight ones. */
static void load_byte(Mq *mq) {
    int next = peek(mq->unread, 0);
    bool after_ff = mq->byte == 0xFF, ended = next == EOF || (after_ff && next > 0x8F);
    mq->byte = ended ? 0xFF : *mq->unread.at++;
    mq->digits_left = after_ff && !ended ? 7 : 8;
    if (mq->digits_left == 7) mq->d += next >> 7; /* a first digit of 2, before D is doubled */
}

static void take_digit(Mq *mq) {
    if (mq->digits_left == 0) load_byte(mq);
    mq->d = 2 * mq->d + (mq->byte >> --mq->digits_left & 1);
}

Mq start_mq(const Reader *code) {
    Mq mq = {.decoding = code, .a = HALF, .ct = 12, .unread = code ? *code : (Reader){0}};
    for (int i = 0; code && i < 15; i++) take_digit(&mq);
    return mq;
}

/* Step 4 of 8.6. */
static void double_size(Mq *mq) {
    mq->a *= 2, mq->c *= 2;
    if (mq->decoding) take_digit(mq);
    else if (--mq->ct == 0) send_byte(mq);
}

/* 8.6 and 8.9 */
bool mq_decide(Mq *mq, Estimate *estimate, bool bit) {
    uint32_t qe = STATES[estimate->state].size, upper_size = mq->a - qe;
    bool upper_owner = upper_size < qe ? !estimate->mps : estimate->mps;
    bool upper = mq->decoding ? mq->d >= qe : bit == upper_owner;
    if (upper && mq->decoding) mq->d -= qe;
    else if (upper) mq->c += qe;
    mq->a = upper ? upper_size : qe;

    bit = upper ? upper_owner : !upper_owner;
    if (mq->a < HALF) adapt(estimate, STATES, bit);
    while (mq->a < HALF) double_size(mq);
    return bit;
}

/* 8.8. A decoder has no code to give. */
Bytes finish_mq(Mq *mq) {
    if (mq->decoding) return (Bytes){0};
    uint32_t end = mq->c + mq->a;
    mq->c |= 0xFFFF;
    if (mq->c >= end) mq->c -= HALF;
    for (int i = 0; i < 2; i++) mq->c <<= mq->ct, send_byte(mq);
    if (last_sent(mq) != 0xFF) put_byte(&mq->sent, 0xFF);
    put_byte(&mq->sent, 0xAC);
    return mq->sent;
}

Bytes run_mq_coder(Image contexts, Image bits, const Bytes *code) {
    Estimate estimates[256] = {{0}};
    Reader unread = reader_of(code ? *code : (Bytes){0});
    Mq mq = start_mq(code ? &unread : NULL);
    for (int i = 0; i < area(bits); i++)
        bits.grey[i] = grey_of(mq_decide(&mq, &estimates[contexts.grey[i]], bits.grey[i] == INK));
    return finish_mq(&mq);
}
