/* The verdict on one case of the inkspec suite: clauses 11.2, 11.3 and 11.9 of the spec.
 *
 *     judge refused STATUS OUTPUT
 *     judge bytes|words|pixels|filter STATUS OUTPUT HASH
 *     judge between STATUS OUTPUT LOWEST HIGHEST
 *
 * STATUS is the exit status of the program under test, and HASH the SHA-256 of the right answer's
 * canonical form. The judge exits with 0 if the case passed. Otherwise it says why not, and exits
 * with 1. It is C99, and leaves it to the system to free its memory.
 */
#include <ctype.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct { unsigned char *at, *end; } Bytes; /* Reading moves `at` towards `end`. */
typedef struct { long width, height; unsigned char *grey; int is_pbm; } Image;

static void require(int condition, const char *reason, ...) {
    if (condition) return;
    va_list values;
    va_start(values, reason);
    vprintf(reason, values);
    va_end(values);
    putchar('\n');
    exit(1);
}

static int same(const char *a, const char *b) { return strcmp(a, b) == 0; }

static unsigned char *zeros(size_t count) {
    unsigned char *memory = calloc(count + 1, 1);
    require(memory != NULL, "the judge is out of memory");
    return memory;
}

/* Empty, with room for `size` bytes and a header. Writing moves `end`. */
static Bytes room_for(size_t size) {
    unsigned char *memory = zeros(size + 300);
    return (Bytes){memory, memory};
}

static Bytes read_file(const char *path) {
    FILE *file = fopen(path, "rb");
    require(file && fseek(file, 0, SEEK_END) == 0, "there is no file %s", path);
    long size = ftell(file);
    require(size >= 0, "%s cannot be read", path);
    Bytes data = room_for(size);
    rewind(file);
    data.end += fread(data.at, 1, size, file);
    fclose(file);
    return data;
}

/* ---- Words, in filter files and in Netpbm. A # starts a comment. ---- */

static void skip_comment(Bytes *in) {
    if (*in->at == '#')
        while (in->at < in->end && *in->at != '\n' && *in->at != '\r') in->at++;
}

static void skip_gap(Bytes *in) {
    for (skip_comment(in); in->at < in->end && isspace(*in->at); skip_comment(in)) in->at++;
}

/* The next word, or "" at the end. It lasts until the next call. */
static const char *word(Bytes *in) {
    static char text[40];
    size_t length = 0;
    for (skip_gap(in); in->at < in->end && !isspace(*in->at) && *in->at != '#'; in->at++) {
        require(*in->at && length + 1 < sizeof text, "the output has a malformed word");
        text[length++] = *in->at;
    }
    text[length] = 0;
    return text;
}

static void expect(Bytes *in, const char *wanted) {
    const char *found = word(in);
    require(same(found, wanted), "the output has '%s' in place of '%s'", found, wanted);
}

/* 0 if the next word is `first`, and 1 if it is `second`. */
static int either(Bytes *in, const char *first, const char *second) {
    const char *found = word(in);
    require(same(found, first) || same(found, second), "the output lacks %s or %s", first, second);
    return same(found, second);
}

static long number(Bytes *in, long low, long high) {
    const char *text = word(in);
    char *end;
    long value = strtol(text, &end, 10);
    require(end > text && !*end && *text != '+' && low <= value && value <= high,
            "the output has '%s' in place of a number from %ld to %ld", text, low, high);
    return value;
}

/* ---- Images: any Netpbm form, as grey levels (10.4). ---- */

typedef struct { int kind; long width, height, depth, maxval; } Header;

static Header pam_header(Bytes *in) {
    Header h = {7, 0, 0, 0, 0};
    int colours = 0, alpha = 0;
    for (const char *name; !same(name = word(in), "ENDHDR");)
        if (same(name, "WIDTH")) h.width = number(in, 1, 1L << 20);
        else if (same(name, "HEIGHT")) h.height = number(in, 1, 1L << 20);
        else if (same(name, "DEPTH")) h.depth = number(in, 1, 4);
        else if (same(name, "MAXVAL")) h.maxval = number(in, 1, 65535);
        else {
            require(same(name, "TUPLTYPE"), "the output has '%s' in its PAM header", name);
            const char *types[] = {"BLACKANDWHITE", "BLACKANDWHITE_ALPHA", "GRAYSCALE",
                                   "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA"}, *type = word(in);
            for (int i = 0; i < 6; i++)
                if (same(type, types[i])) colours = i < 4 ? 1 : 3, alpha = i % 2;
            require(colours, "the output is a PAM of type %s", type);
        }
    require(h.width && h.height && h.maxval && (colours ? h.depth == colours + alpha : h.depth % 2),
            "the output's PAM header is incomplete, or its depth does not fit its type");
    return h;
}

static Header header(Bytes *in) {
    require(in->at[0] == 'P' && '1' <= in->at[1] && in->at[1] <= '7' && strlen(word(in)) == 2,
            "the output is not Netpbm");
    Header h = {in->at[-1] - '0', 0, 0, 1, 1};
    if (h.kind == 7) return pam_header(in);
    h.width = number(in, 1, 1L << 20);
    h.height = number(in, 1, 1L << 20);
    if (h.kind != 1 && h.kind != 4) h.maxval = number(in, 1, 65535);
    if (h.kind == 3 || h.kind == 6) h.depth = 3;
    return h;
}

static int byte(Bytes *in) {
    require(in->at < in->end, "the output is cut short");
    return *in->at++;
}

/* The next sample, of a pixel in column x. Black is 0, even in a PBM. */
static int64_t sample(Bytes *in, const Header *h, long x) {
    long value;
    if (h->kind == 1) skip_gap(in), value = '1' - byte(in);
    else if (h->kind <= 3) value = number(in, 0, h->maxval);
    else if (h->kind == 4) value = !((x % 8 ? in->at[-1] : byte(in)) & 0x80 >> x % 8);
    else if (h->maxval <= 255) value = byte(in);
    else value = 256 * byte(in), value += byte(in);
    require(0 <= value && value <= h->maxval, "the output has a sample out of range");
    return value;
}

static int grey_level(Bytes *in, const Header *h, long x) {
    int64_t max = h->maxval, luma = sample(in, h, x);
    if (h->depth == 1 && max == 255) return luma;
    if (h->depth < 3) luma *= 1000;
    else luma *= 299, luma += 587 * sample(in, h, x), luma += 114 * sample(in, h, x);
    int64_t alpha = h->depth % 2 ? max : sample(in, h, x), white = 1000 * max * max;
    return (510 * (alpha * luma + (max - alpha) * 1000 * max) + white) / (2 * white);
}

static Image read_image(Bytes in) {
    Header h = header(&in);
    require((int64_t)h.width * h.height <= 1L << 28, "the output has too many pixels");
    if (h.kind >= 4) skip_comment(&in), byte(&in); /* One white-space byte ends the header. */
    Image image = {h.width, h.height, zeros(h.width * h.height), h.kind == 1 || h.kind == 4};
    for (long y = 0; y < h.height; y++)
        for (long x = 0; x < h.width; x++) image.grey[y * h.width + x] = grey_level(&in, &h, x);
    skip_gap(&in);
    require(in.at == in.end, "the output goes on after its last pixel");
    return image;
}

static void print_level(int level, int bilevel) {
    if (bilevel && level % 255 == 0) fputs(level ? "paper" : "ink", stdout);
    else printf("%d", level);
}

static void require_between(Image got, Image lowest, Image highest) {
    require(got.width == lowest.width && got.height == lowest.height,
            "the size is %ldx%ld, not %ldx%ld", got.width, got.height, lowest.width, lowest.height);
    for (long i = 0; i < got.width * got.height; i++) {
        int level = got.grey[i], low = lowest.grey[i], high = highest.grey[i];
        if (low <= level && level <= high) continue;
        printf("pixel %ld,%ld is ", i % got.width, i / got.width);
        print_level(level, lowest.is_pbm);
        printf(", not ");
        if (low < high) printf("from %d to ", low);
        print_level(high, lowest.is_pbm);
        putchar('\n');
        exit(1);
    }
}

/* ---- The canonical forms (11.9). ---- */

/* A raw PBM whose rows are filled with zeros, or a raw PGM. */
static Bytes canonical_image(Image image, int bilevel) {
    Bytes out = room_for(image.width * image.height);
    out.end += sprintf((char *)out.end, bilevel ? "P4\n%ld %ld\n" : "P5\n%ld %ld\n255\n",
                       image.width, image.height);
    for (long y = 0; y < image.height; y++)
        for (long x = 0; x < image.width; x++) {
            int level = image.grey[y * image.width + x];
            if (!bilevel) *out.end++ = level;
            else if (x % 8 == 0) out.end++;
            if (!bilevel || level == 255) continue;
            require(level == 0, "pixel %ld,%ld is grey", x, y);
            out.end[-1] |= 0x80 >> x % 8;
        }
    return out;
}

/* One space between words, LF after every line, and no blank line at the end. */
static Bytes canonical_words(Bytes in) {
    Bytes out = room_for(in.end - in.at);
    while (in.end > in.at && isspace(in.end[-1])) in.end--;
    for (int gap = 0; in.at < in.end; in.at++)
        if (*in.at == '\n' || (*in.at == '\r' && in.at[1] != '\n')) *out.end++ = '\n', gap = 0;
        else if (isspace(*in.at)) gap = out.end > out.at && out.end[-1] != '\n';
        else {
            if (gap) *out.end++ = ' ';
            *out.end++ = *in.at, gap = 0;
        }
    *out.end++ = '\n';
    return out;
}

/* Flips f(b) for each pattern b that equals `part` but for the bits of `others`. */
static void flip(unsigned char *table, long part, long others) {
    long rest = 0;
    do table[(part | rest) / 8] ^= 1 << (part | rest) % 8;
    while ((rest = (rest - others) & others) != 0);
}

/* An `except` list, whose parts have a digit for each of the n bits that is not among `others`. */
static void flip_listed(Bytes *in, unsigned char *table, int n, long others) {
    unsigned char *listed = zeros(1L << n);
    expect(in, "except");
    for (long count = number(in, 0, 1L << n); count > 0; count--) {
        const char *digit = word(in);
        long part = 0;
        for (long bit = 1L << (n - 1); bit; bit /= 2) {
            if (bit & others) continue;
            require(*digit == '0' || *digit == '1', "the output has a short or malformed pattern");
            if (*digit++ == '1') part |= bit;
        }
        require(!*digit && !listed[part]++, "the output has a pattern that is too long or repeats");
        flip(table, part, others);
    }
    free(listed);
}

/* The bits of the offsets whose dx^2 + dy^2 is above the limit. */
static long beyond(const long *distances, int n, long limit) {
    long bits = 0;
    for (int i = 0; i < n; i++) bits = 2 * bits + (distances[i] > limit);
    return bits;
}

/* A line with the kind and the offsets, then the truth table. Reads formats 1 (10.2) and 2 (18.5). */
static Bytes canonical_filter(Bytes in) {
    expect(&in, "inkspec-filter");
    long format = number(&in, 1, 2), distances[25];
    expect(&in, "images");
    int grey = either(&in, "bilevel", "grey");
    expect(&in, "window");
    int n = number(&in, 1, 25);
    Bytes out = room_for((1L << n) / 8);
    out.end += sprintf((char *)out.end, grey ? "grey" : "bilevel");
    for (int i = 0; i < n; i++) {
        long dx = number(&in, -127, 127), dy = number(&in, -127, 127);
        out.end += sprintf((char *)out.end, " %ld %ld", dx, dy);
        distances[i] = dx * dx + dy * dy;
    }
    *out.end++ = '\n';
    long all = (1L << n) - 1, centre = all ^ beyond(distances, n, 0);
    if (format == 1) {
        expect(&in, "default");
        if (either(&in, "off", "centre") && centre) flip(out.end, centre, all ^ centre);
        flip_listed(&in, out.end, n, 0);
    } else {
        expect(&in, "rings");
        long rings = number(&in, 1, n), limit = 0;
        for (long outside = all; outside; limit++)
            if (beyond(distances, n, limit) != outside)
                flip_listed(&in, out.end, n, outside = beyond(distances, n, limit)), rings--;
        require(centre && rings == 0, "the output's rings do not fit its window");
    }
    expect(&in, "");
    out.end += all / 8 + 1;
    return out;
}

/* ---- SHA-256, of FIPS 180-4. ---- */

static const uint32_t ROUND_CONSTANTS[64] = {
    0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
    0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
    0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
    0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
    0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
    0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
    0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
    0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2,
};

static uint32_t turn(uint32_t x, int bits) { return x >> bits | x << (32 - bits); }

static void absorb(uint32_t state[8], const unsigned char *p) {
    uint32_t w[64], a = state[0], b = state[1], c = state[2], d = state[3];
    uint32_t e = state[4], f = state[5], g = state[6], h = state[7];
    for (int i = 0; i < 16; i++, p += 4) w[i] = (uint32_t)p[0] << 24 | p[1] << 16 | p[2] << 8 | p[3];
    for (int i = 16; i < 64; i++)
        w[i] = w[i - 16] + (turn(w[i - 15], 7) ^ turn(w[i - 15], 18) ^ w[i - 15] >> 3) + w[i - 7] +
               (turn(w[i - 2], 17) ^ turn(w[i - 2], 19) ^ w[i - 2] >> 10);
    for (int i = 0; i < 64; i++) {
        uint32_t t = h + (turn(e, 6) ^ turn(e, 11) ^ turn(e, 25)) + ((e & f) ^ (~e & g)) +
                     ROUND_CONSTANTS[i] + w[i];
        uint32_t u = (turn(a, 2) ^ turn(a, 13) ^ turn(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
        h = g, g = f, f = e, e = d + t, d = c, c = b, b = a, a = t + u;
    }
    state[0] += a, state[1] += b, state[2] += c, state[3] += d;
    state[4] += e, state[5] += f, state[6] += g, state[7] += h;
}

static int has_hash(Bytes in, const char *wanted) {
    uint32_t state[8] = {0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a,
                         0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19};
    uint64_t bits = 8 * (uint64_t)(in.end - in.at);
    for (; in.end - in.at >= 64; in.at += 64) absorb(state, in.at);
    unsigned char last[128] = {0};
    size_t left = in.end - in.at, size = left < 56 ? 64 : 128;
    memcpy(last, in.at, left);
    last[left] = 0x80;
    for (int i = 0; i < 8; i++) last[size - 1 - i] = bits >> 8 * i & 0xFF;
    for (size_t i = 0; i < size; i += 64) absorb(state, last + i);
    char hex[65];
    for (int i = 0; i < 8; i++) sprintf(hex + 8 * i, "%08lx", (unsigned long)state[i]);
    return same(hex, wanted);
}

/* ---- The verdict. ---- */

int main(int count, char **arguments) {
    const char *rule = count > 1 ? arguments[1] : "";
    require(count == (same(rule, "refused") ? 4 : same(rule, "between") ? 6 : 5),
            "usage: judge RULE STATUS OUTPUT [HASH | LOWEST HIGHEST]");
    const char *status = arguments[2], *path = arguments[3], *answer = arguments[4];
    if (same(rule, "refused")) {
        require(same(status, "2"), "exit status %s, but this input must be refused with 2", status);
        require(!fopen(path, "rb"), "refused, but left an output behind");
        return 0;
    }
    require(same(status, "0"), "exit status %s on valid input", status);
    Bytes output = read_file(path);
    if (same(rule, "between")) {
        Image lowest = read_image(read_file(answer)), highest = read_image(read_file(arguments[5]));
        require_between(read_image(output), lowest, highest);
        return 0;
    }
    if (!same(rule, "filter") && has_hash(output, answer)) return 0; /* It is canonical already. */
    if (same(rule, "pixels")) {
        const char *ending = strrchr(path, '.');
        output = canonical_image(read_image(output), ending && same(ending, ".pbm"));
    } else if (!same(rule, "bytes")) {
        if (memcmp(output.at, "\xEF\xBB\xBF", 3) == 0) output.at += 3; /* a byte-order mark */
        output = same(rule, "words") ? canonical_words(output) : canonical_filter(output);
    }
    require(has_hash(output, answer), "the output is not the expected one, compared as %s", rule);
    return 0;
}
