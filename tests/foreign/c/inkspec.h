/* What the files share. Numbers such as (1.5) are clauses of docs/spec.md. */
#ifndef INKSPEC_H
#define INKSPEC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_BILEVEL_WINDOW = 25, MAX_GREY_WINDOW = 13, MAX_COPLANAR_SIDE = 7 }; /* 2.1, 5.1 */
enum { MAX_WINDOW = MAX_COPLANAR_SIDE * MAX_COPLANAR_SIDE };
enum { INK = 0, PAPER = 255 }; /* as grey values (1.4) */

/* Every image is held as grey values in raster order, even a bilevel one. */
typedef struct { int width, height; uint8_t *grey; } Image;

typedef struct { int dx, dy; } Offset;
typedef struct { int n; Offset at[MAX_WINDOW]; } Window; /* in raster order (1.5) */
typedef uint32_t Pattern;                                /* x1 is the highest bit (1.6) */

typedef struct { bool grey; Window window; bool *f; } Filter; /* f[pattern] (2.1) */
typedef int64_t Counts[2];                                    /* table[pattern][0 or 1] */

/* main.c */
_Noreturn void refuse(const char *why);
void *allocate(size_t count, size_t size); /* zeroed, and never NULL */
long parse_integer(const char *text, long least, long most);

/* image.c */
Image new_image(int width, int height);
Image copy_image(Image image);
bool inside(Image image, int x, int y);
uint8_t *pixel(Image image, int x, int y);
bool is_bilevel(Image image);
int ink_at(Image image, int x, int y);
int level_at(Image image, int x, int y, int k);
Window parse_window(const char *text);
size_t pattern_count(const Window *window);
Pattern centre_bit(const Window *window);
Pattern ink_pattern(Image image, const Window *window, int x, int y);
Pattern level_pattern(Image image, const Window *window, int x, int y, int k);

/* files.c */
Image read_image(const char *path);
Image read_bilevel(const char *path);
Filter read_filter(const char *path);
void write_image(const char *path, Image image);
void write_filter(const char *path, const Filter *filter);
void write_table(const char *path, const Window *window, Counts *table);

/* boolean.c */
Image apply_filter(const Filter *filter, Image in);
void count_bilevel_pair(Counts *table, const Window *window, Image observed, Image desired);
void count_grey_pair(Counts *table, const Window *window, Image observed, Image desired);
bool *design(Counts *table, const Window *window, bool keep_unseen, bool reduced);

/* coplanar.c */
Image coplanar_pass(Image in, const Window *window, long iterations);

/* context.c */
Window named_template(const char *name);
Counts *count_contexts(Image image, const Window *template);
Image simple_filter(Image in, const char *threshold_digits);
Image gain_loss_pass(Image in, double threshold);

#endif
