/* Prints results that careless compiler flags would change, on every instruction set. */
#include "disc_cell.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

enum { BINS = 20 };

int main(void)
{
    volatile double least = DBL_MIN;
    printf("subnormal numbers are kept: %d\n", least / 4 > 0);
    for (int isa = COAG_ISA_PORTABLE; isa <= COAG_ISA_AVX512; isa++) {
        double state[3 * BINS], env[4 + BINS];
        coag_solver *solver = disc_cell(BINS, 2, 1000, state, env);
        for (int call = 0; call < 4 && coag_set_isa(solver, isa) == COAG_OK; call++) {
            if (call == 2) must(solver, coag_set_state_form(solver, COAG_STATE_BIN_MASSES));
            if (call == 3) state[5] = (double)NAN;
            printf("%s: %d", coag_isa_name(isa),
                   coag_advance(solver, state, env, pow(20, 1 + call % 2) * 100 * YEAR));
            for (int j = 0; j < BINS; j++) printf(" %a", state[j]);
            printf("\n");
        }
        coag_destroy(solver);
    }
    return 0;
}
