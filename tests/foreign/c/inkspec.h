/* What the files share, but for the coders (coding.h). Numbers such as 1.5 are clauses of
 * docs/spec.md. Whoever is handed an Image, Bytes or a table frees it. */
#ifndef INKSPEC_H
#define INKSPEC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The floating type of the coplanar and gain-loss filters. Try -DREAL=float. */
#ifndef REAL
#define REAL double
#endif
typedef REAL Real;

__extension__ typedef unsigned __int128 Wide; /* for the products of 6.3, 6.5, 8.2 and 19.5 */

enum { MAX_SIDE = 1 << 20, MAX_PIXELS = 1 << 28 };                             /* 1.1 */
enum { MAX_BILEVEL_WINDOW = 25, MAX_GREY_WINDOW = 13, MAX_COPLANAR_SIDE = 7 }; /* 2.1, 5.1 */
enum { MAX_WINDOW = MAX_COPLANAR_SIDE * MAX_COPLANAR_SIDE, MAX_RINGS = MAX_BILEVEL_WINDOW };
enum { INK = 0, PAPER = 255 }; /* as grey values (1.4) */

#define LENGTH(array) (sizeof(array) / sizeof *(array))
static inline bool same(const char *a, const char *b) { return strcmp(a, b) == 0; }
static inline int64_t least(int64_t a, int64_t b) { return a < b ? a : b; }
static inline int64_t most(int64_t a, int64_t b) { return a > b ? a : b; }

/* exits.c */
enum { DONE = 0, REFUSED = 2, NOT_OFFERED = 3 }; /* 11.2 */
_Noreturn void stop(int status, const char *why);
_Noreturn void refuse(const char *why);
void *allocate(size_t count, size_t size); /* zeroed, and never NULL */
void *make_room(void *items, size_t count, size_t size);

/* options.c */
typedef struct { int input_count; char **inputs, *output, **options; } Call; /* 11.1 */
bool given(Call call, const char *name);
const char *option(Call call, const char *name, const char *fallback);
int64_t integer_option(Call call, const char *name, int64_t fallback, int64_t low, int64_t high);
double real_option(Call call, const char *name, double fallback);

/* operations.c */
void run_apply(Call), run_train(Call), run_costs(Call), run_decompose(Call), run_coplanar(Call),
    run_binarize(Call), run_counts(Call), run_context(Call), run_glf(Call), run_code(Call),
    run_uncode(Call), run_encode(Call), run_decode(Call), run_convert(Call),
    run_encode_jbig2(Call), run_decode_jbig2(Call), run_guarded_glf(Call), run_denoise(Call);

/* bytes.c */
typedef struct { uint8_t *data; size_t size; } Bytes;
typedef struct { const uint8_t *at, *end; } Reader; /* the bytes not yet read */
void put_byte(Bytes *bytes, int byte);
void put_number(Bytes *bytes, uint64_t value, int size);
Reader reader_of(Bytes bytes);
size_t bytes_left(Reader reader);
int peek(Reader reader, size_t ahead);
Reader take(Reader *reader, size_t size);
uint32_t take_number(Reader *reader, int size);
Bytes read_file(const char *path);
void write_file(const char *path, Bytes bytes);
FILE *start_writing(const char *path);
void finish_writing(FILE *file);

/* words.c */
void skip_blanks(Reader *text);
void skip_comment(Reader *text);
Reader next_word(Reader *text);
bool word_is(Reader word, const char *wanted);
int next_integer(Reader *text, int low, int high);

/* image.c: every image is held as grey values in raster order, even a bilevel one. */
typedef struct { int width, height; uint8_t *grey; } Image;
void check_size(int64_t width, int64_t height);
Image new_image(int64_t width, int64_t height);
Image copy_image(Image image);
bool is_bilevel(Image image);
void check_same_size(Image a, Image b);
Image rows_from(Image image, int top);
bool equals_row_above(Image image, int y);
void repeat_row_above(Image image, int y);

static inline int area(Image image) { return image.width * image.height; }
static inline uint8_t *pixel(Image image, int x, int y) { return &image.grey[y * image.width + x]; }
static inline uint8_t grey_of(bool ink) { return ink ? INK : PAPER; }
static inline bool inside(Image image, int x, int y) {
    return 0 <= x && x < image.width && 0 <= y && y < image.height;
}
/* 1.2: 1 is ink, and outside the image is 0. */
static inline int ink_at(Image image, int x, int y) {
    return inside(image, x, y) && *pixel(image, x, y) == INK;
}

/* window.c */
typedef struct { int dx, dy; } Offset;
typedef struct { int n; Offset at[MAX_WINDOW]; } Window; /* 1.5 */
Offset parse_reach(const char *text);
Window parse_window(const char *text);

/* patterns.c */
typedef uint32_t Pattern; /* x1 is the highest bit (1.6) */
static inline size_t pattern_count(const Window *window) { return (size_t)1 << window->n; }
Pattern centre_bit(const Window *window);
Pattern ink_pattern(Image image, const Window *window, int x, int y);

typedef struct { const uint8_t *row; int dx; Pattern bit; } Lead;
typedef struct {
    int x, width, lead_count;
    Pattern b, kept;
    Lead leads[MAX_BILEVEL_WINDOW];
} Slider;
void start_row(Slider *slider, Image image, const Window *window, int y);
Pattern slide(Slider *slider);

typedef struct { Pattern b; int above, up_to; } Band; /* the levels k with above < k <= up_to */
int level_bands(Band bands[MAX_GREY_WINDOW + 1], Image image, const Window *window, int x, int y);

/* rings.c: window k, from 1 to count, has n[k] offsets, whose bits in a pattern are mask[k]. */
typedef struct { int count, n[MAX_RINGS + 1]; Pattern mask[MAX_RINGS + 1]; } Rings;
Rings rings_of(const Window *window);
Pattern part_of(Pattern b, Pattern mask);
Pattern pattern_with(Pattern part, Pattern mask);

/* netpbm.c */
Image read_image(const char *path);
Image read_bilevel(const char *path);
void write_image(const char *path, Image image);

/* filter_file.c */
typedef struct { bool grey; Window window; bool *f; } Filter; /* f[pattern] (2.1) */
typedef int64_t Counts[2];                                    /* table[pattern][0 or 1] */
typedef struct { size_t count; Pattern *at; } Parts;
typedef struct { Rings rings; Parts lists[MAX_RINGS + 1]; } Chain; /* 18.5 */
Filter read_filter(const char *path);
void write_filter(const char *path, const Filter *filter);
void write_chain(const char *path, bool grey, const Window *window, const Chain *chain);
void write_table(const char *path, const Window *window, Counts *table);

/* boolean.c */
Image apply_filter(const Filter *filter, Image in);

/* design.c */
void count_bilevel_pair(Counts *table, const Window *window, Image observed, Image desired);
void count_grey_pair(Counts *table, const Window *window, Image observed, Image desired);
bool *design(Counts *table, const Window *window, bool keep_unseen, bool reduced);

/* stack.c */
bool *design_stack(Counts *table, const Window *window);

/* blend.c */
Chain design_blend(Counts *table, const Window *window);

/* decompose.c */
void write_decomposition(const char *path, const Filter *filter);
Image apply_decomposed(const Filter *filter, Image in);

/* coplanar.c */
Image coplanar_pass(Image in, const Window *window, int64_t iterations);

/* denoise.c */
typedef struct { int64_t part, whole; } Chance;
Chance parse_chance(const char *text);
Image denoise(Image in, const Chance *added, const Chance *erased); /* NULL: estimate it */

/* thresholds.c */
typedef double LocalRule(double m, double s, double k);
LocalRule niblack, sauvola;
int otsu_threshold(Image in);
int entropy_threshold(Image in);
Image binarize_globally(Image in, int t);
Image binarize_locally(Image in, Offset reach, LocalRule *rule, double k);

/* context.c */
Window named_template(const char *name);
Window jbig2_template(int number);
Counts *count_contexts(Image image, const Window *template);
Image simple_filter(Image in, const char *threshold_digits);

/* gain_loss.c */
Image gain_loss_pass(Image in, Real threshold, const Image *original); /* NULL: no guards */

/* guards.c */
bool guards_allow(Image original, Image so_far, int x, int y);

/* trace.c */
void start_trace(const char *operation, Call call);
Image trace_end_of_pass(Image result);
void trace_flip(Image in, int x, int y, double loss, double gain);

#endif
