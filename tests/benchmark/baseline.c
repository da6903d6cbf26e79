#include "baseline.h"

#include "cases.h"

#include <math.h>
#include <stdlib.h>

enum { CHAINS = 12, ROUNDS = 2000000 };

static volatile double source = 0.999, sink;

/* Enough independent chains to hide the latency of each. */
#define PEAK_FUNCTION(name, width, attributes)                                             \
    attributes static double name(void)                                                    \
    {                                                                                      \
        typedef double vector __attribute__((vector_size(8 * (width))));                   \
        vector x[CHAINS], y = (vector){0} + source;                                        \
        for (int i = 0; i < CHAINS; i++) x[i] = y * (double)i;                             \
        double begin = seconds();                                                          \
        for (int round = 0; round < ROUNDS; round++) {                                     \
            _Pragma("GCC unroll 12") for (int i = 0; i < CHAINS; i++) x[i] = x[i] * y + y; \
        }                                                                                  \
        for (int i = 1; i < CHAINS; i++) x[0] += x[i];                                     \
        for (int lane = 0; lane < (width); lane++) sink = x[0][lane];                      \
        return (double)ROUNDS * CHAINS * (width) / (seconds() - begin);                    \
    }

PEAK_FUNCTION(portable_peak, 2, )
#ifdef __x86_64__
PEAK_FUNCTION(avx2_peak, 4, __attribute__((target("avx2,fma"))))
PEAK_FUNCTION(avx512_peak, 8, __attribute__((target("avx512f,fma"))))
#else
#define avx2_peak portable_peak
#define avx512_peak portable_peak
#endif

double peak_multiply_adds(int isa)
{
    double best = 0;
    for (int run = 0; run < 10; run++)
        best = fmax(best, isa == COAG_ISA_AVX512 ? avx512_peak()
                          : isa == COAG_ISA_AVX2 ? avx2_peak()
                                                 : portable_peak());
    return best;
}

static void dense_stage(int size, const double *table, double *state, double *rate)
{
    for (int i = 0; i < size; i++) {
        rate[i] = 0;
        for (int k = 0; k < size; k++)
            for (int l = 0; l < size; l++)
                rate[i] += table[(i * size + k) * size + l] * state[k] * state[l];
    }
    for (int i = 0; i < size; i++) state[i] += 1e-9 * (rate[i] - (i ? rate[i - 1] : 0));
}

double dense_step_seconds(int bins, int order)
{
    int size = bins * (order + 1), entries = size * size * size, steps = 1 + 2000000 / entries;
    double best = HUGE_VAL, *table = calloc((size_t)entries + 2 * (size_t)size, sizeof *table);
    if (!table) exit(EXIT_FAILURE);
    for (int i = 0; i < entries + size; i++) table[i] = source;
    for (int run = 0; run < 5; run++) {
        double begin = seconds();
        for (int stage = 0; stage < 3 * steps; stage++)
            dense_stage(size, table, table + entries, table + entries + size);
        best = fmin(best, (seconds() - begin) / steps);
    }
    sink = table[entries];
    free(table);
    return best;
}
