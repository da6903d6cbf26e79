/* A host that splits its cells over MPI ranks. Each rank has its own solver, and since a cell's
 * bits do not depend on its batch, the result does not depend on the number of ranks.
 *
 * It prints each cell's density, and its number of particles in hexadecimal and decimal. */
#include <coag.h>
#include <math.h>
#include <mpi.h>
#include <stdio.h>

enum { BINS = 20, ORDER = 2, SIZE = BINS * (ORDER + 1), CELLS = 101, HYDRO_STEPS = 10 };

static double state[CELLS][SIZE], dt[CELLS], number[CELLS], gathered[CELLS];

static double density_of(int cell) { return 1 + cell / 50.0; }

static double start(double x, void *density) { return *(double *)density * x * exp(-x); }

static void must(const coag_solver *solver, int status)
{
    if (status == COAG_OK) return;
    (void)fprintf(stderr, "%s\n", solver ? coag_last_error(solver) : coag_strerror(status));
    MPI_Abort(MPI_COMM_WORLD, 1);
}

int main(int argc, char **argv)
{
    int rank, ranks, isa, common_isa;
    double edges[BINS + 1];
    coag_solver *solver;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    must(NULL, coag_log_grid(BINS, 1e-4, 1e6, edges));
    must(NULL, coag_create(&solver, BINS, edges, ORDER));
    must(solver, coag_set_builtin_kernel(solver, COAG_KERNEL_ADDITIVE, 0.5));

    /* On a cluster with several kinds of node, use the instruction set that they all have. */
    isa = coag_isa(solver);
    MPI_Allreduce(&isa, &common_isa, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    must(solver, coag_set_isa(solver, common_isa));

    int first = CELLS * rank / ranks, count = CELLS * (rank + 1) / ranks - first;
    for (int c = 0; c < count; c++) {
        double density = density_of(first + c);
        must(solver, coag_project(solver, start, &density, state[c]));
        dt[c] = 1.0 / HYDRO_STEPS;
    }
    for (int step = 0; step < HYDRO_STEPS; step++)
        must(solver, coag_advance_cells(solver, count, state[0], NULL, dt, NULL));
    for (int c = 0; c < count; c++)
        must(solver, coag_moment(solver, state[c], 0, &number[first + c]));

    /* Each cell is 0 on all ranks but its own, so the sum is exact. */
    MPI_Reduce(number, gathered, CELLS, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
    for (int c = 0; rank == 0 && c < CELLS; c++)
        printf("%.2f %a %.6f\n", density_of(c), gathered[c], gathered[c]);
    coag_destroy(solver);
    MPI_Finalize();
    return 0;
}
