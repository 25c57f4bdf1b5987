/* The three conditions of the guarded filter (16.2 to 16.4). */
#include "inkspec.h"

/* From the east, round by the north. */
static const Offset CIRCLE[8] = {{1, 0},  {1, -1}, {0, -1}, {-1, -1},
                                 {-1, 0}, {-1, 1}, {0, 1},  {1, 1}};

static int paper_at(Image image, int x, int y, int k) {
    return !ink_at(image, x + CIRCLE[k % 8].dx, y + CIRCLE[k % 8].dy);
}

/* 16.2 */
static bool is_simple(Image image, int x, int y) {
    int sum = 0;
    for (int k = 0; k < 8; k += 2)
        sum += paper_at(image, x, y, k) *
               (1 - paper_at(image, x, y, k + 1) * paper_at(image, x, y, k + 2));
    return sum == 1;
}

/* 16.3 */
static bool on_outline(Image image, int x, int y) {
    int inked = ink_at(image, x - 1, y) + ink_at(image, x + 1, y) + ink_at(image, x, y - 1) +
                ink_at(image, x, y + 1);
    return inked != 4 * ink_at(image, x, y);
}

/* Whether the 3x3 block around (x, y) holds the colour, once the pixel at `flipped` is flipped. */
static bool block_holds(Image image, int x, int y, int colour, Offset flipped) {
    for (int v = y - 1; v <= y + 1; v++)
        for (int u = x - 1; u <= x + 1; u++)
            if ((ink_at(image, u, v) ^ (u == flipped.dx && v == flipped.dy)) == colour) return true;
    return false;
}

/* 16.4 */
static bool leaves_no_outline(Image original, Image so_far, int x, int y) {
    for (int v = y - 1; v <= y + 1; v++)
        for (int u = x - 1; u <= x + 1; u++)
            if (!block_holds(so_far, u, v, ink_at(original, u, v), (Offset){x, y})) return false;
    return true;
}

bool guards_allow(Image original, Image so_far, int x, int y) {
    return on_outline(original, x, y) && is_simple(so_far, x, y) &&
           leaves_no_outline(original, so_far, x, y);
}
