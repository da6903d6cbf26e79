/* The rate against a plain quadrature of the paper's flux, equation 3:
 * F(x) = integral over u < x and v > x - u of K(u, v) g(u) g(v) / v. */
#include "support.h"

enum { N = 7 };

struct cell {
    coag_kernel_fn *kernel;
    double edges[N + 1], state[4 * N];
    int order;
    bool closed;
    double phase; /* if not 0, g is g_wavy() */
    double x, u;  /* where the outer integrals are */
};

typedef double integrand(struct cell *cell, double at);

/* Gauss's four-point rule in the logarithm, between cuts in any order. */
static double integrate(struct cell *cell, integrand *f, double from, double to, const double *cuts,
                        int count, int panels)
{
    static const double point[] = {-0.8611363115940526, -0.3399810435848563, 0.3399810435848563,
                                   0.8611363115940526};
    static const double weight[] = {0.3478548451374538, 0.6521451548625461, 0.6521451548625461,
                                    0.3478548451374538};
    double total = 0;
    while (from < to) {
        double next = to;
        for (int k = 0; k < count; k++) next = cuts[k] > from && cuts[k] < next ? cuts[k] : next;
        double width = log(next / from) / panels;
        for (int panel = 0; panel < panels; panel++)
            for (int i = 0; i < 4; i++) {
                double at = from * exp(width * (panel + (1 + point[i]) / 2));
                total += f(cell, at) * at * width * weight[i] / 2;
            }
        from = next;
    }
    return total;
}

static double g_wavy(double x, void *phase)
{
    return exp(sin(0.7 * log(x) + *(double *)phase)) / x;
}

static double density(const struct cell *cell, double x)
{
    int j = 0;
    if (cell->phase != 0) return g_wavy(x, &(double){cell->phase});
    while (j < N - 1 && x >= cell->edges[j + 1]) j++;
    double h = log(cell->edges[j + 1] / cell->edges[j]), xi = 2 * log(x / cell->edges[j]) / h - 1;
    double p[] = {1, xi, (3 * xi * xi - 1) / 2, (5 * xi * xi * xi - 3 * xi) / 2}, value = 0;
    for (int c = 0; c <= cell->order; c++) value += cell->state[c * N + j] * p[c];
    return value / h / x;
}

static double over_v(struct cell *cell, double v)
{
    return cell->kernel(cell->u, v, NULL) * density(cell, v) / v;
}

/* The variable is the gap x - u, on which the integrand has its structure. */
static double over_gap(struct cell *cell, double gap)
{
    cell->u = cell->x - gap;
    double top = cell->edges[N] - (cell->closed ? cell->u : 0);
    return density(cell, cell->u) *
           integrate(cell, over_v, fmax(gap, cell->edges[0]), top, cell->edges, N, 2);
}

static double over_u(struct cell *cell, double u)
{
    return over_gap(cell, cell->x - u);
}

static double plain_flux(struct cell *cell, double x)
{
    double gaps[3 * (N + 1)], masses[3 * (N + 1)], half = fmax(x / 2, cell->edges[0]);
    for (int j = 0; j <= N; j++) {
        gaps[3 * j] = cell->edges[j];
        gaps[3 * j + 1] = x - cell->edges[j];
        gaps[3 * j + 2] = x - (cell->edges[N] - cell->edges[j]);
    }
    for (int k = 0; k < COUNT(gaps); k++) masses[k] = x - gaps[k];
    cell->x = x;
    double sliver = 1e-3 * fmin(cell->edges[0], x - half);
    return sliver * over_gap(cell, sliver / 2) +
           integrate(cell, over_gap, sliver, x - half, gaps, COUNT(gaps), 12) +
           integrate(cell, over_u, cell->edges[0], half, masses, COUNT(masses), 2);
}

static coag_solver *make_cell(struct cell *cell, int variant)
{
    static coag_kernel_fn *const kernels[] = {k_constant, k_additive, k_multiplicative, k_geometric,
                                              k_brownian};
    static const double spans[] = {3, 128, 1e4, 1e7};
    seed(variant);
    *cell = (struct cell){
        .kernel = kernels[variant % 5], .order = variant % 4, .closed = variant / 4 % 2};
    random_edges(N, 1, spans[variant / 8], cell->edges);
    /* Where the last mode is small, the shape is the series. */
    for (int j = 0; j < N; j++) {
        cell->state[j] = uniform(0.5, 1);
        for (int c = 1; c < 4; c++)
            cell->state[c * N + j] = (c < cell->order ? 0.06 : 0.004) * uniform(-1, 1);
    }
    coag_solver *solver = on_edges(N, cell->edges, cell->order);
    OK(coag_set_builtin_kernel(solver, COAG_KERNEL_CONSTANT + variant % 5, 1));
    OK(coag_set_boundary(solver, cell->closed ? COAG_BOUNDARY_CLOSED : COAG_BOUNDARY_OPEN));
    return solver;
}

START_TEST(mass_rates_match_the_flux)
{
    struct cell cell;
    double rate[4 * N], flux[N + 1], below = 0;
    coag_solver *solver = make_cell(&cell, _i);
    OK(coag_rate(solver, cell.state, NULL, rate));
    OK(coag_flux(solver, cell.state, NULL, flux));
    ck_assert_double_eq(flux[0], 0);
    for (int j = 0; j < N; j++) {
        double above = cell.closed && j == N - 1 ? 0 : plain_flux(&cell, cell.edges[j + 1]);
        NEAR(flux[j + 1], above, 2e-4);
        ck_assert_double_le(fabs(rate[j] - (below - above)), 2e-4 * (below + above));
        below = above;
    }
}
END_TEST

/* Here the modes are far from small, and the reference takes the function itself. */
START_TEST(steep_shapes_match_the_flux)
{
    struct cell cell;
    static const double allowed[] = {0.5, 0.07, 0.008, 0.0016};
    double flux[N + 1];
    coag_solver *solver = make_cell(&cell, 16 + _i);
    cell.phase = 1 + _i;
    OK(coag_project(solver, g_wavy, &cell.phase, cell.state));
    OK(coag_flux(solver, cell.state, NULL, flux));
    for (int j = 1; j < N; j++)
        NEAR(flux[j], plain_flux(&cell, cell.edges[j]), allowed[cell.order]);
}
END_TEST

static int tested_bin, tested_mode;

/* F times the derivative in x of the test function P_c(xi). */
static double flux_times_slope(struct cell *cell, double x)
{
    const double *edge = cell->edges + tested_bin;
    double h = log(edge[1] / edge[0]), xi = 2 * log(x / edge[0]) / h - 1;
    double slope[] = {0, 1, 3 * xi, 7.5 * xi * xi - 1.5};
    return plain_flux(cell, x) * slope[tested_mode] * 2 / (h * x);
}

/* The weak form of dg/dt + dF/dx = 0. Losses are placed at nodes, so this is not exact. */
START_TEST(shape_rates_match_the_weak_form)
{
    struct cell cell;
    double rate[4 * N];
    coag_solver *solver = make_cell(&cell, 16 + _i);
    OK(coag_rate(solver, cell.state, NULL, rate));
    for (tested_bin = 2; tested_bin < N; tested_bin += 4)
        for (tested_mode = 1; tested_mode <= cell.order; tested_mode++) {
            const double *edge = cell.edges + tested_bin;
            double below = plain_flux(&cell, edge[0]), above = plain_flux(&cell, edge[1]);
            double cuts[N + 1];
            for (int j = 0; j <= N; j++) cuts[j] = edge[0] + cell.edges[j];
            double inside = integrate(&cell, flux_times_slope, edge[0], edge[1], cuts, N + 1, 1);
            double wanted = inside - above + (tested_mode % 2 ? -below : below);
            ck_assert_double_eq_tol(rate[tested_mode * N + tested_bin] / (2 * tested_mode + 1),
                                    wanted, 5e-3 * (below + above));
        }
}
END_TEST

/* With K = 1, dM2/dt = M1^2 for any distribution. On a long grid most columns are far ones. */
START_TEST(second_moment_grows_by_its_law)
{
    enum { LONG = 40 };
    double state[MAX_STATE], rate[MAX_STATE];
    coag_solver *solver = on_log_grid(LONG, 1e-12, 1e4, 2 + _i);
    OK(coag_set_builtin_kernel(solver, COAG_KERNEL_CONSTANT, 1));
    memset(state, 0, sizeof state);
    for (int j = 0; j < LONG - 3; j++) state[j] = j < LONG - 8 ? 1 : 0.01;
    OK(coag_rate(solver, state, NULL, rate));
    double mass = moment(solver, state, 1), centres[LONG], growth = 0, h = log(1e16) / LONG / 2;
    OK(coag_centre_masses(solver, centres));
    /* The mean of P_c(xi) exp(h xi), by its series. */
    double mean[] = {sinh(h) / h, h / 3 * (1 + h * h / 10 + pow(h, 4) / 280),
                     h * h / 15 * (1 + h * h / 14), h * h * h / 105};
    for (int c = 0; c <= 2 + _i; c++)
        for (int j = 0; j < LONG; j++) growth += rate[c * LONG + j] * mean[c] * centres[j];
    NEAR(growth, mass * mass, 0.02);
}
END_TEST

void add_rate_tests(TCase *tests)
{
    tcase_add_loop_test(tests, mass_rates_match_the_flux, 0, 32);
    tcase_add_loop_test(tests, steep_shapes_match_the_flux, 1, 8);
    tcase_add_loop_test(tests, shape_rates_match_the_weak_form, 1, 4);
    tcase_add_loop_test(tests, second_moment_grows_by_its_law, 0, 2);
}
