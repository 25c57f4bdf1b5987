/* The optimal stack filter (3.5), as a minimum cut.
 *
 * A pattern of negative cost has that much to give, and one of positive cost can take that much.
 * Any amount may flow from a pattern to one just above it. When no more can get from a giver to a
 * taker, the patterns that the givers still reach are the smallest on-set of least cost.
 */
#include "inkspec.h"

enum { UNREACHED = -2, GIVER = -1 }; /* in place of the bit by which a pattern was reached */
typedef struct {
    int64_t spare;                   /* to give; or, if negative, to take */
    int64_t inflow[MAX_GREY_WINDOW]; /* from the pattern that lacks bit i */
    int via;
} Node;

/* A step down can only undo a flow. */
static int64_t room(const Node *nodes, Pattern from, int i) {
    return from >> i & 1 ? nodes[from].inflow[i] : INT64_MAX;
}

/* Searches breadth first from all givers. Lists the patterns that it reaches, and counts them. */
static size_t search(Node *nodes, const Window *window, Pattern *reached) {
    size_t count = 0;
    for (Pattern b = 0; b < pattern_count(window); b++) {
        nodes[b].via = nodes[b].spare > 0 ? GIVER : UNREACHED;
        if (nodes[b].via == GIVER) reached[count++] = b;
    }
    for (size_t next = 0; next < count; next++)
        for (int i = 0; i < window->n; i++) {
            Pattern from = reached[next], to = from ^ 1u << i;
            if (nodes[to].via != UNREACHED || room(nodes, from, i) == 0) continue;
            nodes[to].via = i;
            reached[count++] = to;
        }
    return count;
}

static Pattern parent(const Node *nodes, Pattern b) { return b ^ 1u << nodes[b].via; }

/* Sends a taker as much as the search's path to it can carry. */
static void supply(Node *nodes, Pattern taker) {
    int64_t amount = -nodes[taker].spare;
    Pattern b;
    for (b = taker; nodes[b].via != GIVER; b = parent(nodes, b))
        amount = least(amount, room(nodes, parent(nodes, b), nodes[b].via));
    amount = least(amount, nodes[b].spare);

    nodes[b].spare -= amount, nodes[taker].spare += amount;
    for (b = taker; nodes[b].via != GIVER; b = parent(nodes, b)) {
        Pattern from = parent(nodes, b);
        if (from < b) nodes[b].inflow[nodes[b].via] += amount;
        else nodes[from].inflow[nodes[b].via] -= amount;
    }
}

/* One search, and a supply for each taker that it finds. Returns whether it found any. */
static bool improve(Node *nodes, const Window *window) {
    Pattern reached[1 << MAX_GREY_WINDOW];
    bool found = false;
    for (size_t i = 0, count = search(nodes, window, reached); i < count; i++)
        if (nodes[reached[i]].spare < 0) supply(nodes, reached[i]), found = true;
    return found;
}

bool *design_stack(Counts *table, const Window *window) {
    if (window->n > MAX_GREY_WINDOW) refuse("the window is too large for --stack");
    Node *nodes = allocate(pattern_count(window), sizeof *nodes);
    for (Pattern b = 0; b < pattern_count(window); b++) nodes[b].spare = table[b][1] - table[b][0];
    while (improve(nodes, window)) continue;

    bool *f = allocate(pattern_count(window), sizeof *f);
    for (Pattern b = 0; b < pattern_count(window); b++) f[b] = nodes[b].via != UNREACHED;
    free(nodes);
    return f;
}
