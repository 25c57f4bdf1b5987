/* The coplanar filter (clause 5).
 *
 * With S the (x, y) block of C_i, and u the (x, y) part of d, the distance of 5.4 splits:
 *
 *     d^T C_i^-1 d = u^T S^-1 u + v_I (e - m_i)^2
 *
 * Only the second term changes between iterations. Both are positive, so nothing cancels, and the
 * cofactors, where much does cancel, are exact integers. That is why a float is precise enough.
 */
#include "inkspec.h"

#include <tgmath.h>

/* What a pixel's matrix says to its neighbours. */
typedef struct {
    Real grey, slope_x, slope_y; /* I_i, -v_x / v_I and -v_y / v_I */
    Real xx, xy, yy, v_i;        /* S^-1 and v_I */
    Real scale;                  /* v_I / sqrt(det C_i); the power of 2 pi cancels */
} Plane;

/* One neighbour's part in an estimate: w_i v_I = scale exp(near + sharpness (e - m)^2). */
typedef struct { Real m, scale, near, sharpness; } Vote;

/* The planes of the rows that one row's windows reach. Row y is held at y % rows. */
typedef struct { Image in; Offset reach; int rows; Plane *planes; } Pass;

typedef struct { int left, top, right, bottom; } Box; /* with its edges */
typedef struct { int64_t xx, xy, yy, xi, yi, ii, unit; } Matrix; /* entries count in 1 / unit */

/* 5.1: the window is clipped. */
static Box clipped_window(const Pass *pass, int x, int y) {
    return (Box){most(x - pass->reach.dx, 0), most(y - pass->reach.dy, 0),
                 least(x + pass->reach.dx, pass->in.width - 1),
                 least(y + pass->reach.dy, pass->in.height - 1)};
}

/* 5.2 and 5.3. The pixel itself adds nothing to the sums. */
static Matrix matrix_at(const Pass *pass, int x, int y) {
    Box box = clipped_window(pass, x, y);
    int n = (box.right - box.left + 1) * (box.bottom - box.top + 1) - 1;
    int xx = 0, xy = 0, yy = 0, xi = 0, yi = 0, ii = 0;
    for (int yj = box.top; yj <= box.bottom; yj++)
        for (int xj = box.left; xj <= box.right; xj++) {
            int dx = x - xj, dy = y - yj, di = *pixel(pass->in, x, y) - *pixel(pass->in, xj, yj);
            xx += dx * dx, xy += dx * dy, yy += dy * dy;
            xi += dx * di, yi += dy * di, ii += di * di;
        }
    return (Matrix){12 * (xx ? xx : n), 12 * xy, 12 * (yy ? yy : n),
                    12 * xi,            12 * yi, 12 * ii + n, 12 * n};
}

static Plane plane_at(const Pass *pass, int x, int y) {
    Matrix c = matrix_at(pass, x, y);
    int64_t for_x = c.xy * c.yi - c.yy * c.xi, for_y = c.xy * c.xi - c.xx * c.yi;
    int64_t for_i = c.xx * c.yy - c.xy * c.xy; /* the cofactors of the last row */
    Real det = (Real)(c.xi * for_x + c.yi * for_y + c.ii * for_i);
    Real unit = (Real)c.unit, det_s = (Real)for_i, per_s = unit / det_s, v_i = unit * det_s / det;
    return (Plane){*pixel(pass->in, x, y), -for_x / det_s, -for_y / det_s,
                   c.yy * per_s,           -c.xy * per_s,  c.xx * per_s,
                   v_i,                    v_i * sqrt(unit * unit * unit / det)};
}

static Plane *row_of_planes(const Pass *pass, int y) {
    return &pass->planes[(size_t)(y % pass->rows) * pass->in.width];
}

/* 5.4, for a neighbour that is (dx, dy) short of the pixel. */
static Vote vote_of(const Plane *p, Real dx, Real dy) {
    Real distance = p->xx * dx * dx + 2 * p->xy * dx * dy + p->yy * dy * dy;
    Real m = p->grey + p->slope_x * dx + p->slope_y * dy;
    return (Vote){m, p->scale, -distance / 2, -p->v_i / 2};
}

static int collect_votes(const Pass *pass, int x, int y, Vote *votes) {
    Box box = clipped_window(pass, x, y);
    int n = 0;
    for (int yi = box.top; yi <= box.bottom; yi++) {
        const Plane *row = row_of_planes(pass, yi);
        for (int xi = box.left; xi <= box.right; xi++)
            if (xi != x || yi != y) votes[n++] = vote_of(&row[xi], x - xi, y - yi);
    }
    return n;
}

/* 5.4: the next estimate after e. Summing steps from e, not the m_i, keeps more digits. */
static Real iterate(const Vote *votes, int n, Real e) {
    Real sum = 0, divisor = 0;
    for (int i = 0; i < n; i++) {
        Real step = votes[i].m - e;
        Real weight = votes[i].scale * exp(votes[i].near + votes[i].sharpness * step * step);
        sum += weight * step, divisor += weight;
    }
    return e + sum / divisor;
}

/* Once an iteration changes nothing at all, neither can those after it. */
static Real estimate(const Pass *pass, int x, int y, int64_t iterations) {
    Vote votes[MAX_WINDOW];
    int n = collect_votes(pass, x, y, votes);
    Real e = *pixel(pass->in, x, y);
    for (Real before = NAN; iterations > 0 && e != before; iterations--)
        before = e, e = iterate(votes, n, e);
    return e;
}

/* 1.7 */
static uint8_t round_to_grey(Real v) {
    Real raised = v + (Real)0.5 + (Real)1e-9;
    return raised < 0 ? 0 : raised > 255 ? 255 : (uint8_t)raised;
}

/* 5.1: a rectangle is as large as its first offset, the top left corner, says. */
static Offset rectangle_reach(const Window *window) {
    int rx = -window->at[0].dx, ry = -window->at[0].dy, width = 2 * rx + 1, height = 2 * ry + 1;
    if (width > MAX_COPLANAR_SIDE || height > MAX_COPLANAR_SIDE) refuse("the window is too large");
    bool full = window->n == width * height;
    for (int i = 0; i < window->n; i++)
        full = full && abs(window->at[i].dx) <= rx && abs(window->at[i].dy) <= ry;
    if (!full) refuse("the window is not a rectangle");
    return (Offset){rx, ry};
}

/* 5.5: every matrix and every neighbour's value comes from the pass's input. */
Image coplanar_pass(Image in, const Window *window, int64_t iterations) {
    Offset reach = rectangle_reach(window);
    Image out = copy_image(in);
    bool alone = (reach.dx == 0 || in.width == 1) && (reach.dy == 0 || in.height == 1);
    if (alone) return out; /* 5.1: no pixel has a neighbour */

    Pass pass = {in, reach, least(2 * reach.dy + 1, in.height), NULL};
    pass.planes = allocate((size_t)pass.rows * in.width, sizeof *pass.planes);
    for (int y = 0, ready = 0; y < in.height; y++) {
        for (; ready <= y + reach.dy && ready < in.height; ready++) {
            Plane *row = row_of_planes(&pass, ready);
            for (int x = 0; x < in.width; x++) row[x] = plane_at(&pass, x, ready);
        }
        for (int x = 0; x < in.width; x++)
            *pixel(out, x, y) = round_to_grey(estimate(&pass, x, y, iterations));
    }
    free(pass.planes);
    return out;
}
