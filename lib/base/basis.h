/* Legendre polynomials and Gauss rules on [-1, 1]. */
#ifndef COAG_BASIS_H
#define COAG_BASIS_H

#include <coag.h>

enum { COAG_MAX_MODES = COAG_MAX_ORDER + 1, COAG_MAX_POINTS = 32 };

/* A bin has a line of coefficients for each Gauss node and, past order 0, one for its edge. */
enum { COAG_MAX_LINES = COAG_MAX_MODES + 1 };

static inline int coag_lines(int modes)
{
    return modes > 1 ? modes + 1 : 1;
}

struct coag_rule {
    int count;
    double point[COAG_MAX_POINTS];  /* ascending */
    double weight[COAG_MAX_POINTS]; /* summing to 1 */
};

struct coag_rule coag_gauss_rule(int count);

/* P_c(xi) for each of the COAG_MAX_MODES modes. */
static inline void coag_legendre(double xi, double *p)
{
    p[0] = 1;
    p[1] = xi;
    p[2] = 1.5 * xi * xi - 0.5;
    p[3] = (2.5 * xi * xi - 1.5) * xi;
}

/* (P_c(a) - P_c(b)) / (a - b), which stays exact as a tends to b. */
static inline void coag_legendre_slope(double a, double b, double *slope)
{
    slope[0] = 0;
    slope[1] = 1;
    slope[2] = 1.5 * (a + b);
    slope[3] = 2.5 * (a * a + a * b + b * b) - 1.5;
}

/* The polynomial with the given COAG_MAX_MODES coefficients, at xi. */
static inline double coag_series_at(const double *c, double xi)
{
    double p[COAG_MAX_MODES];
    coag_legendre(xi, p);
    return c[0] + c[1] * p[1] + c[2] * p[2] + c[3] * p[3];
}

/* The means of xi^k under a distribution whose modes over its mass are ratio[1..]. These are macros
 * so as to take vectors too. */
#define COAG_MEAN_OF_XI(ratio) ((ratio)[1] * (1.0 / 3))
#define COAG_MEAN_OF_SQUARE(ratio) ((ratio)[2] * (2.0 / 15) + 1.0 / 3)
#define COAG_MEAN_OF_CUBE(ratio) ((ratio)[3] * (2.0 / 35) + (ratio)[1] * 0.2)

/* A bin's polynomial is held either as modes or as values at as many Gauss nodes. */
struct coag_basis {
    struct coag_rule nodes;
    double at_node[COAG_MAX_MODES][COAG_MAX_MODES]; /* [node][mode]: P_c */
    double to_mode[COAG_MAX_MODES][COAG_MAX_MODES]; /* [node][mode]: (2c + 1) P_c, the modes of a
                                                       unit mass at the node */
    double at_top[COAG_MAX_MODES];                  /* [node]: its weight in the value at xi = 1 */
};

struct coag_basis coag_make_basis(int modes);

/* For each node, the polynomial that is 1 there and 0 at the others, at xi. */
void coag_lagrange(const struct coag_basis *basis, double xi, double *values);

/* A node's weight in the value at xi = `edge`, which is 1 or -1. */
static inline double coag_edge_weight(const struct coag_basis *basis, int edge, int a)
{
    return basis->at_top[edge > 0 ? a : basis->nodes.count - 1 - a];
}

/* Past order 0, turns `scale` times those into the same for each line, with the last at the edge.
 */
void coag_add_edge_line(const struct coag_basis *basis, int edge, double xi, double scale,
                        double *values);

#endif
