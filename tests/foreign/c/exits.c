/* The ways to stop early (11.2), of which one is to run out of memory. */
#include "inkspec.h"

_Noreturn void stop(int status, const char *why) {
    fprintf(stderr, "%s\n", why);
    _Exit(status); /* not exit(), where a leak checker would count the memory still in use */
}

_Noreturn void refuse(const char *why) { stop(REFUSED, why); }

static void *checked(void *memory) {
    if (!memory) stop(EXIT_FAILURE, "out of memory");
    return memory;
}

void *allocate(size_t count, size_t size) { return checked(calloc(count ? count : 1, size)); }

/* Room for one more item in a list that has grown only by this call. It doubles when full. */
void *make_room(void *items, size_t count, size_t size) {
    bool full = (count & (count - 1)) == 0;
    return full ? checked(realloc(items, (count ? 2 * count : 1) * size)) : items;
}
