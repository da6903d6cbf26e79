/* A multi-fluid host, whose bins carry their momentum through collisions. */
#include <coag.h>
#include <stdio.h>

enum { BINS = 20 };

int main(void)
{
    /* Small grains at rest, and as much mass in large ones that move. */
    struct {
        double mass[BINS], momentum[3][BINS];
    } cell = {.mass = {[0] = 1, [12] = 1}, .momentum = {{[12] = 3}}};
    double edges[BINS + 1], velocity[BINS][3] = {{0}}, mass = 0, momentum = 0;
    coag_solver *s;
    if (coag_log_grid(BINS, 1, 1e8, edges) || coag_create(&s, BINS, edges, 2)) return 1;
    int error = coag_set_builtin_kernel(s, COAG_KERNEL_GEOMETRIC, 1) ||
                coag_set_speeds(s, COAG_SPEED_VELOCITIES) ||
                coag_set_state_form(s, COAG_STATE_BIN_MASSES) || coag_set_carried(s, 3);
    for (int step = 0; step < 200 && !error; step++) {
        for (int j = 0; j < BINS; j++)
            for (int k = 0; k < 3; k++)
                velocity[j][k] = cell.mass[j] > 0 ? cell.momentum[k][j] / cell.mass[j] : 0;
        error = coag_advance(s, (double *)&cell, (double *)velocity, 10);
    }
    for (int j = 12; j < BINS; j++) mass += cell.mass[j], momentum += cell.momentum[0][j];
    if (error) puts(coag_last_error(s));
    printf("the large grains have mass %.2f and speed %.2f\n", mass, momentum / mass);
    coag_destroy(s);
    return error;
}
