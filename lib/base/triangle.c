#include "base/triangle.h"

#include "base/linear.h"

/* The polynomial on points[count] that is 1 at one of them and 0 at the others. */
static double cardinal(const double *points, int count, int which, double x)
{
    double value = 1;
    for (int i = 0; i < count; i++)
        if (i != which) value *= (x - points[i]) / (points[which] - points[i]);
    return value;
}

/* The polynomial at (u, v) is the sum of the
 * interpolants on the largest rectangles of nodes in that triangle, less those on their overlaps.
 */
static void triangle_weights(const struct coag_rule *nodes, double u, double v, double *weight)
{
    int n = nodes->count;
    for (int overlap = 0; overlap < 2; overlap++)
        for (int first = overlap; first < n; first++) {
            int columns = first + 1 - overlap;
            for (int i = first; i < n; i++)
                for (int k = 0; k < columns; k++)
                    weight[coag_pair_of(i, k)] +=
                        (1 - 2 * overlap) *
                        cardinal(nodes->point + first, n - first, i - first, u) *
                        cardinal(nodes->point, columns, k, v);
        }
}

static void fill_fit(struct coag_triangle *triangle, const struct coag_rule *nodes,
                     const struct coag_rule *rule)
{
    double system[COAG_MAX_PAIRS * (COAG_MAX_PAIRS + COAG_REFINED_PAIRS)] = {0};
    int pairs = coag_pair_of(nodes->count, 0), columns = pairs + COAG_REFINED_PAIRS;
    for (int i = 0; i < rule->count; i++)
        for (int k = 0; k <= i; k++) {
            double value[COAG_MAX_PAIRS] = {0},
                   area = rule->weight[i] * rule->weight[k] * (k < i ? 2 : 1);
            triangle_weights(nodes, rule->point[i], rule->point[k], value);
            for (int p = 0; p < pairs; p++) {
                for (int q = 0; q < pairs; q++)
                    system[p * columns + q] += area * value[p] * value[q];
                system[p * columns + pairs + coag_pair_of(i, k)] = area * value[p];
            }
        }
    coag_solve_linear(pairs, columns, system);
    for (int i = 0; i < COAG_REFINED_PAIRS; i++)
        for (int p = 0; p < pairs; p++) triangle->fit[i][p] = system[p * columns + pairs + i];
}

void coag_fill_triangle(struct coag_triangle *triangle, const struct coag_basis *basis)
{
    const struct coag_rule *nodes = &basis->nodes;
    struct coag_rule rule = coag_gauss_rule(COAG_REFINED_POINTS);
    int n = nodes->count;
    *triangle = (struct coag_triangle){0};
    for (int a = 0; a < n + 2; a++)
        for (int b = 0; b < n; b++)
            triangle_weights(nodes,
                             a < n    ? nodes->point[a]
                             : a == n ? 1
                                      : -1,
                             nodes->point[b], triangle->at[a][b]);
    for (int i = 0; i < rule.count; i++) {
        triangle->point[i] = rule.point[i];
        coag_lagrange(basis, rule.point[i], triangle->lagrange[i]);
    }
    fill_fit(triangle, nodes, &rule);
}
