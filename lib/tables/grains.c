#include "tables/grains.h"

#include "base/number.h"
#include "tables/grid.h"

#include <math.h>

size_t coag_grains_size(int count)
{
    return 4 * (size_t)(count + COAG_MAX_WIDTH);
}

struct coag_grains coag_lay_out_grains(int count, double *storage)
{
    ptrdiff_t length = count + COAG_MAX_WIDTH;
    int *indices = (int *)(void *)(storage + 3 * length);
    return (struct coag_grains){count,   indices,          indices + length,
                                storage, storage + length, storage + 2 * length};
}

void coag_place_grain(const struct coag_grid *grid, int bin, double xi,
                      const struct coag_grains *grains, int grain)
{
    int interval = bin == grid->bins - 1 || (xi <= 0 && bin > 0) ? bin - 1 : bin;
    grains->bin[grain] = bin;
    grains->lightness[grain] = grid->edge[0] / coag_grid_mass(grid, bin, xi);
    if (interval < 0) return;
    double offset = 0.5 * grid->width[bin] * xi, spacing = 1 / grid->per_spacing[interval];
    double size_step = interval == bin ? expm1(spacing / 3) : -expm1(-spacing / 3);
    grains->interval[grain] = interval;
    grains->log_offset[grain] = offset / spacing;
    grains->size_offset[grain] = expm1(offset / 3) / size_step;
}
