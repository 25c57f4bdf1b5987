/* The traces of the QM coder and of the gain-loss filter (clause 20). */
#include "coding.h"

static int first_row = 0, last_row = -1; /* none, unless the call is a trace */
static int pass = 1;

void start_trace(const char *operation, Call call) {
    const char *rows = option(call, "--rows", "0-2147483647");
    int numbers = sscanf(rows, "%d-%d", &first_row, &last_row);
    if (numbers == 1) last_row = first_row;
    if (numbers < 1 || first_row < 0 || last_row < first_row) refuse("the rows are malformed");
    bool is_qm = same(option(call, "--coder", "qm"), "qm");
    if (same(operation, "glf"))
        puts("pass\tx\ty\tcolour\tloss\tgain");
    else if (same(operation, "encode") || (same(operation, "code") && is_qm))
        puts("x\ty\tcontext\tbit\tstate\tMPS\tA\tC");
    else if (same(operation, "uncode") && is_qm)
        puts("x\ty\tcontext\tbit\tstate\tMPS\tA\tD");
    else
        stop(NOT_OFFERED, "the trace is not offered");
}

/* 20.2 */
bool traced_decision(int x, int y, Interval *interval, Estimate *all, int context, bool bit) {
    bit = qm_decide(interval, &all[context], bit);
    if (y < first_row || y > last_row) return bit;
    if (x == NO_PIXEL) putchar('-');
    else printf("%d", x);
    unsigned last = interval->decoding ? interval->offset : interval->low & 0xFFFF;
    printf("\t%d\t%d\t%d\t%d\t%d\t%04X\t%04X\n", y, context, bit, all[context].state,
           all[context].mps, (unsigned)interval->a, last);
    return bit;
}

/* 20.3 */
Image trace_end_of_pass(Image result) {
    pass++;
    return result;
}

void trace_flip(Image in, int x, int y, double loss, double gain) {
    if (first_row <= y && y <= last_row)
        printf("%d\t%d\t%d\t%d\t%.4f\t%.4f\n", pass, x, y, ink_at(in, x, y), loss, gain);
}
