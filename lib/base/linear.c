#include "base/linear.h"

#include <math.h>

/* Gauss-Jordan elimination with partial pivoting. */
void coag_solve_linear(int rows, int columns, double *system)
{
    for (int pivot = 0; pivot < rows; pivot++) {
        double *line = system + pivot * columns, *best = line;
        for (int row = pivot + 1; row < rows; row++)
            if (fabs(system[row * columns + pivot]) > fabs(best[pivot]))
                best = system + row * columns;
        double scale = 1 / best[pivot];
        for (int k = pivot; k < columns; k++) {
            double scaled = best[k] * scale;
            best[k] = line[k];
            line[k] = scaled;
        }
        for (int row = 0; row < rows; row++) {
            double *other = system + row * columns, factor = other[pivot];
            for (int k = pivot; row != pivot && k < columns; k++) other[k] -= factor * line[k];
        }
    }
}
