/* Thresholds (clause 6). Their ties and margins need doubles, so Real has no part here. */
#include "inkspec.h"

#include <math.h>

enum { LEVELS = 256 };
static const double TOLERANCE = 1e-9; /* 6.4 and 6.5 */

/* The number of some pixels, their sum, and the sum of their squares. */
typedef struct { int64_t n, s, q; } Sums;

/* 6.1 */
Image binarize_globally(Image in, int t) {
    Image out = new_image(in.width, in.height);
    for (int i = 0; i < area(in); i++) out.grey[i] = grey_of(in.grey[i] <= t);
    return out;
}

static void count_levels(Image in, int64_t histogram[LEVELS]) {
    memset(histogram, 0, LEVELS * sizeof *histogram);
    for (int i = 0; i < area(in); i++) histogram[in.grey[i]]++;
}

/* The class of the levels from `first` to `last`. */
static Sums class_sums(const int64_t *histogram, int first, int last) {
    Sums sums = {0};
    for (int v = first; v <= last; v++) sums.n += histogram[v], sums.s += v * histogram[v];
    return sums;
}

/* Cross products could pass 2^128, so the whole parts are compared first. */
typedef struct { Wide over, under; } Fraction;
static bool exceeds(Fraction a, Fraction b) {
    if (a.over / a.under != b.over / b.under) return a.over / a.under > b.over / b.under;
    return a.over % a.under * b.under > b.over % b.under * a.under;
}

/* 6.3: the score is (S_light n_dark - S_dark n_light)^2 / (n_dark n_light). */
int otsu_threshold(Image in) {
    int64_t histogram[LEVELS];
    count_levels(in, histogram);
    int winner = 0;
    Fraction best = {0, 1};
    for (int t = 0; t < LEVELS; t++) {
        Sums dark = class_sums(histogram, 0, t), light = class_sums(histogram, t + 1, LEVELS - 1);
        if (dark.n == 0 || light.n == 0) continue; /* 6.2 */
        Wide gap = (Wide)light.s * dark.n - (Wide)dark.s * light.n;
        Fraction score = {gap * gap, (Wide)dark.n * light.n};
        if (exceeds(score, best)) best = score, winner = t;
    }
    return winner;
}

/* 6.4. An empty class makes no candidate (6.2), and scores below everything. */
static double class_entropy(const int64_t *histogram, int first, int last) {
    int64_t n = class_sums(histogram, first, last).n;
    double entropy = 0;
    for (int v = first; v <= last; v++)
        if (histogram[v] > 0) entropy -= (double)histogram[v] / n * log((double)histogram[v] / n);
    return n > 0 ? entropy : -INFINITY;
}

int entropy_threshold(Image in) {
    int64_t histogram[LEVELS];
    count_levels(in, histogram);
    double scores[LEVELS], best = -INFINITY;
    for (int t = 0; t < LEVELS; t++) {
        scores[t] = class_entropy(histogram, 0, t) + class_entropy(histogram, t + 1, LEVELS - 1);
        best = fmax(best, scores[t]);
    }
    int t = 0;
    while (scores[t] < best - TOLERANCE) t++;
    return t;
}

double niblack(double m, double s, double k) { return m + k * s; }                   /* 6.6 */
double sauvola(double m, double s, double k) { return m * (1 + k * (s / 128 - 1)); } /* 6.7 */

/* 6.5 */
static double local_threshold(Sums window, LocalRule *rule, double k) {
    Wide spread = (Wide)window.n * window.q - (Wide)window.s * window.s;
    if (spread == 0) return 0;
    return rule((double)window.s / window.n, sqrt((double)spread) / window.n, k);
}

static void add(Sums *to, Sums part, int sign) {
    to->n += sign * part.n, to->s += sign * part.s, to->q += sign * part.q;
}

/* Adds row y to the sums of the columns, or takes it out, if the image has such a row. */
static void add_row(Sums *columns, Image in, int y, int sign) {
    for (int x = 0; inside(in, x, y); x++) {
        int v = *pixel(in, x, y);
        add(&columns[x], (Sums){1, v, v * v}, sign);
    }
}

/* 6.5. The window slides in from outside the image, down the columns and then along each row. */
Image binarize_locally(Image in, Offset reach, LocalRule *rule, double k) {
    Image out = new_image(in.width, in.height);
    Sums *columns = allocate(in.width, sizeof *columns);
    for (int y = 0; y < reach.dy; y++) add_row(columns, in, y, 1);
    for (int y = 0; y < in.height; y++) {
        add_row(columns, in, y + reach.dy, 1);
        Sums window = {0};
        for (int x = 0; x < reach.dx && x < in.width; x++) add(&window, columns[x], 1);
        for (int x = 0; x < in.width; x++) {
            if (x + reach.dx < in.width) add(&window, columns[x + reach.dx], 1);
            double t = local_threshold(window, rule, k);
            *pixel(out, x, y) = grey_of(*pixel(in, x, y) <= t + TOLERANCE);
            if (x - reach.dx >= 0) add(&window, columns[x - reach.dx], -1);
        }
        add_row(columns, in, y - reach.dy, -1);
    }
    free(columns);
    return out;
}
