/* Windows, as options give them (1.5). */
#include "inkspec.h"

enum { MAX_REACH = 127 }; /* of a side of 255 */

/* Reads an odd side that `end` follows, and gives its half, though no more than any image needs. */
static int half_side(const char *text, char end) {
    size_t digits = strspn(text, "0123456789");
    if (digits == 0 || text[digits] != end) refuse("the window is malformed");
    if ((text[digits - 1] - '0') % 2 == 0) refuse("a window's sides are odd");
    return (int)least(strtoll(text, NULL, 10) / 2, MAX_SIDE);
}

/* How far the rectangle "WxH" reaches from its centre. */
Offset parse_reach(const char *text) {
    int dx = half_side(text, 'x');
    return (Offset){dx, half_side(strchr(text, 'x') + 1, '\0')};
}

/* The same for a picture. */
static Offset picture_reach(const char *text) {
    int length = (int)strlen(text), width = (int)strcspn(text, "/");
    for (int i = 0; i <= length; i++) {
        bool ends_row = text[i] == '/' || text[i] == '\0';
        if (ends_row != (i % (width + 1) == width)) refuse("the window's rows are ragged");
    }
    int height = (length + 1) / (width + 1);
    if (width % 2 == 0 || height % 2 == 0) refuse("a window's sides are odd");
    return (Offset){width / 2, height / 2};
}

/* "5x3", or a picture such as ".x./xxx/.x.". */
Window parse_window(const char *text) {
    bool picture = text[strspn(text, "x./")] == '\0';
    Offset reach = picture ? picture_reach(text) : parse_reach(text);
    if (reach.dx > MAX_REACH || reach.dy > MAX_REACH) refuse("a window's side is at most 255");

    Window window = {0};
    for (int dy = -reach.dy; dy <= reach.dy; dy++)
        for (int dx = -reach.dx; dx <= reach.dx; dx++) {
            if (picture && text[(dy + reach.dy) * (2 * reach.dx + 2) + dx + reach.dx] != 'x')
                continue;
            if (window.n == MAX_WINDOW) refuse("the window is too large");
            window.at[window.n++] = (Offset){dx, dy};
        }
    if (window.n == 0) refuse("the window is empty");
    return window;
}
