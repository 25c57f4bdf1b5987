/* Images, windows and patterns (clause 1). */
#include "inkspec.h"

#include <stdlib.h>
#include <string.h>

Image new_image(int width, int height) {
    return (Image){width, height, allocate((size_t)width * height, 1)};
}

Image copy_image(Image image) {
    Image copy = new_image(image.width, image.height);
    memcpy(copy.grey, image.grey, (size_t)image.width * image.height);
    return copy;
}

bool inside(Image image, int x, int y) {
    return 0 <= x && x < image.width && 0 <= y && y < image.height;
}

uint8_t *pixel(Image image, int x, int y) { return &image.grey[y * image.width + x]; }

/* 1.4: the pixels decide, not the file's depth. */
bool is_bilevel(Image image) {
    for (int i = 0; i < image.width * image.height; i++)
        if (image.grey[i] != INK && image.grey[i] != PAPER) return false;
    return true;
}

/* 1.2: 1 is ink, and outside the image is 0. */
int ink_at(Image image, int x, int y) { return inside(image, x, y) && *pixel(image, x, y) == INK; }

static int clamp(int i, int size) { return i < 0 ? 0 : i >= size ? size - 1 : i; }

/* 2.3: on level k, 1 is bright. Outside the image the nearest pixel repeats (1.3). */
int level_at(Image image, int x, int y, int k) {
    return *pixel(image, clamp(x, image.width), clamp(y, image.height)) >= k;
}

/* 1.5: "5x3", or a picture such as ".x./xxx/.x.". */
Window parse_window(const char *text) {
    bool picture = text[strspn(text, "x./")] == '\0';
    long width, height;
    if (picture) {
        long length = (long)strlen(text);
        width = (long)strcspn(text, "/");
        height = (length + 1) / (width + 1);
        for (long i = 0; i <= length; i++) {
            bool ends_row = text[i] == '/' || text[i] == '\0';
            if (ends_row != (i % (width + 1) == width)) refuse("the window's rows are ragged");
        }
    } else {
        char *rest;
        width = strtol(text, &rest, 10);
        if (*rest != 'x') refuse("a window is WxH or a picture");
        height = parse_integer(rest + 1, 1, MAX_WINDOW);
    }
    if (width < 1 || width % 2 == 0 || height % 2 == 0) refuse("a window's sides are odd");
    if (width > 255 || height > 255) refuse("a window's side is at most 255");

    Window window = {0};
    for (long row = 0; row < height; row++)
        for (long column = 0; column < width; column++) {
            if (picture && text[row * (width + 1) + column] != 'x') continue;
            if (window.n == MAX_WINDOW) refuse("the window is too large");
            window.at[window.n++] = (Offset){(int)(column - width / 2), (int)(row - height / 2)};
        }
    if (window.n == 0) refuse("the window is empty");
    return window;
}

size_t pattern_count(const Window *window) { return (size_t)1 << window->n; }

/* The pattern whose only 1 is the offset (0, 0), or 0 if the window lacks it. */
Pattern centre_bit(const Window *window) {
    Pattern b = 0;
    for (int i = 0; i < window->n; i++)
        b = b << 1 | (window->at[i].dx == 0 && window->at[i].dy == 0);
    return b;
}

/* 1.6, on a bilevel image. */
Pattern ink_pattern(Image image, const Window *window, int x, int y) {
    Pattern b = 0;
    for (int i = 0; i < window->n; i++)
        b = b << 1 | ink_at(image, x + window->at[i].dx, y + window->at[i].dy);
    return b;
}

/* 1.6, on level k of a grey image. */
Pattern level_pattern(Image image, const Window *window, int x, int y, int k) {
    Pattern b = 0;
    for (int i = 0; i < window->n; i++)
        b = b << 1 | level_at(image, x + window->at[i].dx, y + window->at[i].dy, k);
    return b;
}
