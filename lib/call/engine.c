#include "call/engine.h"

#ifdef COAG_HAVE_X86_VECTORS
#include <cpuid.h>

/* The processor must have the instructions, and the system must save their registers. */
int coag_best_isa(void)
{
    const unsigned basics = bit_OSXSAVE | bit_AVX | bit_FMA, ymm = 0x06, zmm = 0xe6;
    unsigned a, b, c, d, saved;
    if (!__get_cpuid(1, &a, &b, &c, &d) || (c & basics) != basics) return COAG_ISA_PORTABLE;
    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    if (!__get_cpuid_count(7, 0, &a, &b, &c, &d) || !(b & bit_AVX2) || (saved & ymm) != ymm)
        return COAG_ISA_PORTABLE;
    bool wide = b & bit_AVX512F && b & bit_AVX512DQ && (saved & zmm) == zmm;
    return wide ? COAG_ISA_AVX512 : COAG_ISA_AVX2;
}
#else
int coag_best_isa(void)
{
    return COAG_ISA_PORTABLE;
}
#endif

struct engine {
    void (*batch)(struct coag_job *job);
    void (*single)(struct coag_job *job);
    void (*single_with_speeds)(struct coag_job *job);
    int fewest_batched; /* fewer cells go faster one at a time, with the same bits */
};

/* From COAG_ISA_PORTABLE on. One cell's pair sums do not fill the widest vectors, so those pay only
 * when there are speeds to compute. AVX2 and AVX-512 give the same bits. */
static const struct engine engines[] = {
    {coag_portable_batch_drive, coag_portable_single_drive, coag_portable_single_drive, 2},
#ifdef COAG_HAVE_X86_VECTORS
    {coag_avx2_batch_drive, coag_avx2_single_drive, coag_avx2_single_drive, 3},
    {coag_avx512_batch_drive, coag_avx2_single_drive, coag_avx512_single_drive, 4},
#endif
};

int coag_run_job(struct coag_job *job)
{
    int status = coag_job_open(job);
    if (status) return status;
    const struct engine *engine = &engines[job->solver->settings.isa - COAG_ISA_PORTABLE];
    if (job->ncells >= engine->fewest_batched && job->solver->scratch.cells > 1)
        engine->batch(job);
    else if (coag_speeds_vary(job->solver->settings.env.flags))
        engine->single_with_speeds(job);
    else
        engine->single(job);
    return job->result;
}
