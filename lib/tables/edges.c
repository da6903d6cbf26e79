#include "tables/edges.h"

#include "base/fpenv.h"
#include "base/number.h"

#include <coag.h>
#include <math.h>

int coag_check_bins(int bins)
{
    return bins >= 1 && bins <= COAG_MAX_BINS ? COAG_OK : COAG_ERROR_BINS;
}

int coag_check_edges(int bins, const double *edges)
{
    for (int j = 0; j <= bins; j++)
        if (!coag_is_amount(edges[j]) || edges[j] == 0) return COAG_ERROR_EDGE_VALUE;
    for (int j = 0; j < bins; j++)
        if (edges[j + 1] <= edges[j]) return COAG_ERROR_EDGE_ORDER;
    for (int j = 0; j < bins; j++)
        if (edges[j + 1] < edges[j] * (1 + 1e-9)) return COAG_ERROR_EDGE_RANGE;
    if (edges[0] < 1e-200 || edges[bins] > 1e200 || edges[bins] > 1.000001e100 * edges[0])
        return COAG_ERROR_EDGE_RANGE;
    return COAG_OK;
}

static double log_edge(int nbins, double lowest, double highest, int j)
{
    return j == nbins ? highest : lowest * pow(highest / lowest, (double)j / nbins);
}

COAG_GUARDED int coag_fill_log_grid(int nbins, double lowest, double highest, double *edges)
{
    if (!edges) return COAG_ERROR_NULL;
    int status = coag_check_bins(nbins);
    if (!status) status = coag_check_edges(1, (const double[]){lowest, highest});
    if (status) return status;
    for (int j = 0; j < nbins; j++)
        if (coag_check_edges(1, (const double[]){log_edge(nbins, lowest, highest, j),
                                                 log_edge(nbins, lowest, highest, j + 1)}))
            return COAG_ERROR_EDGE_RANGE;
    for (int j = 0; j <= nbins; j++) edges[j] = log_edge(nbins, lowest, highest, j);
    return COAG_OK;
}

COAG_GUARDED int coag_fill_size_grid(int nbins, double smallest, double largest, double density,
                                     double *edges)
{
    if (!coag_is_amount(density) || density == 0) return COAG_ERROR_ARGUMENT;
    double unit = 4 * COAG_PI / 3 * density;
    return coag_fill_log_grid(nbins, unit * smallest * smallest * smallest,
                              unit * largest * largest * largest, edges);
}
