#include "base/basis.h"

#include "base/number.h"

#include <math.h>

/* P_degree(x) and its derivative, for |x| < 1. */
static double legendre_with_derivative(int degree, double x, double *derivative)
{
    double below = 1, p = x;
    for (int k = 2; k <= degree; k++) {
        double next = ((2 * k - 1) * x * p - (k - 1) * below) / k;
        below = p;
        p = next;
    }
    *derivative = degree * (x * p - below) / (x * x - 1);
    return p;
}

struct coag_rule coag_gauss_rule(int count)
{
    struct coag_rule rule = {.count = count};
    for (int i = 0; 2 * i < count; i++) {
        double x = 2 * i + 1 == count ? 0 : cos(COAG_PI * (i + 0.75) / (count + 0.5));
        double derivative = 1;
        for (int newton = 0; newton < 6; newton++) {
            double p = legendre_with_derivative(count, x, &derivative);
            x -= p / derivative;
        }
        rule.point[i] = -x;
        rule.point[count - 1 - i] = x;
        rule.weight[i] = rule.weight[count - 1 - i] = 1 / ((1 - x * x) * derivative * derivative);
    }
    return rule;
}

struct coag_basis coag_make_basis(int modes)
{
    struct coag_basis basis = {.nodes = coag_gauss_rule(modes)};
    for (int a = 0; a < modes; a++) {
        coag_legendre(basis.nodes.point[a], basis.at_node[a]);
        for (int c = 0; c < modes; c++) basis.to_mode[a][c] = (2 * c + 1) * basis.at_node[a][c];
    }
    coag_lagrange(&basis, 1, basis.at_top);
    return basis;
}

void coag_lagrange(const struct coag_basis *basis, double xi, double *values)
{
    for (int a = 0; a < basis->nodes.count; a++)
        values[a] = basis->nodes.weight[a] * coag_series_at(basis->to_mode[a], xi);
}

/* The edge's polynomial is the next Legendre one, which vanishes at the nodes. */
void coag_add_edge_line(const struct coag_basis *basis, int edge, double xi, double scale,
                        double *values)
{
    int n = basis->nodes.count;
    double p[COAG_MAX_MODES];
    coag_legendre(edge * xi, p);
    values[n] = scale * ((2 * n - 1) * edge * xi * p[n - 1] - (n - 1) * p[n - 2]) / n;
    for (int a = 0; a < n; a++) values[a] -= values[n] * coag_edge_weight(basis, edge, a);
}
