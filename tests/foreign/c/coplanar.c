/* The coplanar filter (clause 5). */
#include "inkspec.h"

#include <math.h>
#include <stdlib.h>

#define PI 3.14159265358979323846

enum { X, Y, GREY }; /* the axes of a point p = (x, y, I) */
typedef struct { double inverse[3][3], det; } Matrix;

/* 5.1: lists the offsets from (x, y) to its neighbours. */
static Window neighbours(Image in, const Window *window, int x, int y) {
    Window found = {0};
    for (int i = 0; i < window->n; i++) {
        Offset at = window->at[i];
        if ((at.dx || at.dy) && inside(in, x + at.dx, y + at.dy)) found.at[found.n++] = at;
    }
    return found;
}

/* With the indices taken round in a cycle, a cofactor needs no sign. */
static double cofactor(double c[3][3], int row, int column) {
    int r1 = (row + 1) % 3, r2 = (row + 2) % 3, c1 = (column + 1) % 3, c2 = (column + 2) % 3;
    return c[r1][c1] * c[r2][c2] - c[r1][c2] * c[r2][c1];
}

static Matrix invert(double c[3][3]) {
    Matrix m = {.det = 0};
    for (int s = 0; s < 3; s++) m.det += c[0][s] * cofactor(c, 0, s);
    for (int r = 0; r < 3; r++)
        for (int s = 0; s < 3; s++) m.inverse[r][s] = cofactor(c, s, r) / m.det;
    return m;
}

/* 5.2 and 5.3: the inverse and the determinant of this pixel's C_i. */
static Matrix matrix_at(Image in, const Window *window, int x, int y) {
    Window near = neighbours(in, window, x, y);
    double c[3][3] = {{0}};
    for (int j = 0; j < near.n; j++) {
        int xj = x + near.at[j].dx, yj = y + near.at[j].dy;
        double d[3] = {x - xj, y - yj, *pixel(in, x, y) - *pixel(in, xj, yj)};
        for (int r = 0; r < 3; r++)
            for (int s = 0; s < 3; s++) c[r][s] += d[r] * d[s] / near.n;
    }
    c[GREY][GREY] += 1.0 / 12;
    if (c[X][X] == 0) c[X][X] = 1;
    if (c[Y][Y] == 0) c[Y][Y] = 1;
    return invert(c);
}

/* 5.4: w_i */
static double weight(const Matrix *m, const double d[3]) {
    double distance = 0;
    for (int r = 0; r < 3; r++)
        for (int s = 0; s < 3; s++) distance += d[r] * m->inverse[r][s] * d[s];
    return exp(-distance / 2) / sqrt(pow(2 * PI, 3) * m->det);
}

/* 5.4: the next estimate after e, for the pixel at (x, y). */
static double iterate(Image in, const Matrix *all, const Window *near, int x, int y, double e) {
    double sum = 0, divisor = 0;
    for (int i = 0; i < near->n; i++) {
        int xi = x + near->at[i].dx, yi = y + near->at[i].dy, grey = *pixel(in, xi, yi);
        const Matrix *matrix = &all[yi * in.width + xi];
        const double *v = matrix->inverse[GREY];
        double d[3] = {x - xi, y - yi, e - grey};
        double w = weight(matrix, d);
        double m = grey - (d[X] * v[X] + d[Y] * v[Y]) / v[GREY];
        sum += w * v[GREY] * m;
        divisor += w * v[GREY];
    }
    return sum / divisor;
}

/* 1.7 */
static uint8_t round_to_grey(double v) {
    return (uint8_t)fmin(fmax(floor(v + 0.5 + 1e-9), 0), 255);
}

/* 5.1: a rectangle is as large as its first offset, the top left corner, says. */
static void check_rectangle(const Window *window) {
    int rx = -window->at[0].dx, ry = -window->at[0].dy, width = 2 * rx + 1, height = 2 * ry + 1;
    if (width > MAX_COPLANAR_SIDE || height > MAX_COPLANAR_SIDE) refuse("the window is too large");
    bool full = window->n == width * height;
    for (int i = 0; i < window->n; i++)
        full = full && abs(window->at[i].dx) <= rx && abs(window->at[i].dy) <= ry;
    if (!full) refuse("the window is not a rectangle");
}

/* 5.5: every matrix and every neighbour's value comes from the pass's input. */
Image coplanar_pass(Image in, const Window *window, long iterations) {
    check_rectangle(window);
    Matrix *all = allocate((size_t)in.width * in.height, sizeof *all);
    for (int y = 0; y < in.height; y++)
        for (int x = 0; x < in.width; x++) all[y * in.width + x] = matrix_at(in, window, x, y);

    Image out = new_image(in.width, in.height);
    for (int y = 0; y < in.height; y++)
        for (int x = 0; x < in.width; x++) {
            Window near = neighbours(in, window, x, y);
            double e = *pixel(in, x, y);
            for (long i = 0; near.n > 0 && i < iterations; i++)
                e = iterate(in, all, &near, x, y, e);
            *pixel(out, x, y) = round_to_grey(e);
        }
    free(all);
    return out;
}
