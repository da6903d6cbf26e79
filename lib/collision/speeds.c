/* The turbulent speed is Ormel and Cuzzi's (2007), for Stokes numbers a >= b, r = Re^(-1/2) and
 * t = min(max(1.6 a, r), 1). With s(x, y) = x^2 / (x + y), dv^2 over the gas's V^2 is
 *
 *     (a - b) / (a + b) (1 - t) (s(a, 1) / (a + t) - s(b, 1) / (b + t))     slow eddies
 *     + (t - r) (2 - s(a, r) / (a + t) - s(b, r) / (b + t))                 fast eddies
 *
 * Whatever depends on one grain alone is formed once per node, which leaves a pair one division. */
#include "collision/speeds.h"

#include "simd/elementary.h"

enum term {
    STOKES,
    EDDY,        /* as the larger grain: t */
    SLOW_WEIGHT, /* V^2 (1 - t) */
    SLOW_OWN,    /* V^2 (1 - t) s(a, 1) / (a + t) */
    FAST_WEIGHT, /* V^2 (t - r) */
    FAST_OWN,    /* V^2 (t - r) (2 - s(a, r) / (a + t)) */
    SLOW_OTHER,  /* as the smaller grain: s(b, 1) */
    FAST_OTHER,  /* s(b, r) */
    EDDY_TERMS,
    THERMAL = EDDY_TERMS, /* the node's part of the Brownian speed squared, and half the uniform */
    VELOCITY,
    COLUMN = VELOCITY + 3, /* THERMAL, plus the bin matrix for the current row */
    SPARE,
    TERMS
};

_Static_assert((int)TERMS == (int)COAG_NODE_TERMS, "scratch holds every term");

/* Keeps quotients finite where Stokes numbers are zero, and is too small to give any speed. */
#define TINY 1e-140

INLINE double *term(const struct lanes *lanes, int which)
{
    return lanes->scratch->node_terms + (ptrdiff_t)which * coag_padded(lanes->grid->nodes) * CELLS;
}

INLINE const double *block(const struct lanes *lanes, enum coag_block which)
{
    return lanes->scratch->env + (ptrdiff_t)lanes->settings->env.offset[which] * CELLS;
}

/* A power law in mass between bin centres, or flat beside a zero. */
static void interpolate_stokes(const struct lanes *lanes, const double *given)
{
    const struct coag_grid *grid = lanes->grid;
    double *slope = term(lanes, SPARE), *exponent = term(lanes, EDDY),
           *stokes = term(lanes, STOKES);
    put(slope, 0, splat(0));
    for (int j = 0; j + 1 < grid->bins; j += SPAN) {
        vec low = span(given, j), high = span(given, j + 1);
        put_span(slope, j, only(positive(low) & positive(high), logarithm(high / low)));
    }
    for (int j = 0, node = 0; j < grid->bins; j++)
        for (int a = 0; a < grid->modes; a++, node++) {
            put(exponent, node, at(slope, coag_node_interval(grid, j, a)));
            put(stokes, node, at(given, j));
        }
    for (int i = 0; i < grid->nodes; i += SPAN) {
        vec factor = exponential(span(exponent, i) * shared(grid->node_log_offset, i));
        put_span(stokes, i, smaller(span(stokes, i) * factor, splat(1e100)));
    }
}

static void prepare_turbulence(struct lanes *lanes)
{
    const double *given = block(lanes, COAG_BLOCK_TURBULENCE), *stokes = term(lanes, STOKES);
    vec gas = at(given, COAG_GAS_SPEED) * at(given, COAG_GAS_SPEED);
    vec r = 1 / root(larger(at(given, COAG_REYNOLDS), splat(1)));
    interpolate_stokes(lanes, given + (ptrdiff_t)COAG_STOKES * CELLS);
    for (int i = 0; i < lanes->grid->nodes; i += SPAN) {
        vec a = span(stokes, i), t = smaller(larger(1.6 * a, r), splat(1)), per_sum = 1 / (a + t);
        vec slow = a * a / (a + 1), fast = a * a / (a + r);
        vec slow_weight = gas * (1 - t), fast_weight = gas * (t - r);
        put_span(term(lanes, EDDY), i, t);
        put_span(term(lanes, SLOW_WEIGHT), i, slow_weight);
        put_span(term(lanes, SLOW_OWN), i, slow_weight * (slow * per_sum));
        put_span(term(lanes, FAST_WEIGHT), i, fast_weight);
        put_span(term(lanes, FAST_OWN), i, fast_weight * (2 - fast * per_sum));
        put_span(term(lanes, SLOW_OTHER), i, slow);
        put_span(term(lanes, FAST_OTHER), i, fast);
    }
    vec worst = splat(0);
    for (int i = 1; i < lanes->grid->nodes; i++)
        worst = smaller(at(stokes, i) - at(stokes, i - 1), worst);
    lanes->stokes_ascend = !any(negative(worst));
}

/* Linear in grain size between bin centres, which holds in any frame. */
static void prepare_velocities(const struct lanes *lanes)
{
    const struct coag_grid *grid = lanes->grid;
    const double *given = block(lanes, COAG_BLOCK_VELOCITIES);
    int next = grid->bins > 1 ? 3 : 0;
    for (int j = 0, node = 0; j < grid->bins; j++)
        for (int a = 0; a < grid->modes; a++, node++)
            for (int d = 0; d < 3; d++) {
                int low = 3 * coag_node_interval(grid, j, a) + d;
                vec step = at(given, low + next) - at(given, low);
                put(term(lanes, VELOCITY + d), node,
                    mul_add(step, splat(grid->node_size_offset[node]), at(given, 3 * j + d)));
            }
}

void prepare_speeds(struct lanes *lanes)
{
    int sources = lanes->settings->env.sources;
    vec uniform = splat(0), thermal = splat(0);
    if (sources & COAG_SPEED_UNIFORM) uniform = at(block(lanes, COAG_BLOCK_UNIFORM), 0);
    if (sources & COAG_SPEED_BROWNIAN) thermal = at(block(lanes, COAG_BLOCK_BROWNIAN), 0);
    for (int i = 0; i < lanes->grid->nodes; i += SPAN) {
        vec part = mul_add(thermal * thermal, shared(lanes->grid->node_lightness, i),
                           0.5 * uniform * uniform);
        put_span(term(lanes, THERMAL), i, part);
        put_span(term(lanes, COLUMN), i,
                 part); /* a span may run past a row, so all must be finite */
    }
    if (sources & COAG_SPEED_TURBULENCE) prepare_turbulence(lanes);
    if (sources & COAG_SPEED_VELOCITIES) prepare_velocities(lanes);
    lanes->speed_rows = 0;
}

/* The terms up to FAST_OWN are the larger grain's, and the rest the smaller's. */
INLINE vec turbulent_square(const vec *terms, vec b)
{
    vec a = terms[STOKES], sum = a + b + TINY, lag = b + terms[EDDY];
    vec slow = mul_add(terms[SLOW_OWN], lag, -terms[SLOW_WEIGHT] * terms[SLOW_OTHER]);
    vec fast = mul_add(terms[FAST_OWN], lag, -terms[FAST_WEIGHT] * terms[FAST_OTHER]);
    return larger(mul_add(a - b, slow, sum * fast) / (sum * lag), splat(0));
}

/* `ordered` promises that no column has a larger Stokes number than the node. */
INLINE vec turbulence(const double *terms, ptrdiff_t nodes, const vec *own, int column,
                      bool ordered)
{
    vec pair[EDDY_TERMS], b = span(terms, STOKES * nodes + column);
    mask swap = less(own[STOKES], b);
    UNROLL
    for (int k = 0; k < EDDY_TERMS; k++) {
        vec other = span(terms, k * nodes + column);
        vec usual = k < SLOW_OTHER ? own[k] : other, swapped = k < SLOW_OTHER ? other : own[k];
        pair[k] = ordered ? usual : choose(swap, swapped, usual);
    }
    return turbulent_square(pair, ordered ? b : smaller(b, own[STOKES]));
}

/* The speeds from one node to a range of columns. `start` is where its line begins. */
INLINE void fill_line(const struct lanes *lanes, int sources, int node, ptrdiff_t start, int first,
                      int end, bool ordered)
{
    const double *terms = lanes->scratch->node_terms, *matrix = lanes->scratch->node_matrix;
    const double *base = term(lanes, COLUMN);
    double *speed = lanes->scratch->speed;
    ptrdiff_t nodes = coag_padded(lanes->grid->nodes);
    vec own[COLUMN];
    UNROLL
    for (int k = 0; k < COLUMN; k++) own[k] = at(terms, k * nodes + node);
    for (int column = first; column < end; column += SPAN) {
        vec square = own[THERMAL] + span(base, column);
        if (sources & COAG_SPEED_TURBULENCE)
            square += turbulence(terms, nodes, own, column, ordered);
        if (sources & COAG_SPEED_VELOCITIES) {
            UNROLL
            for (int k = VELOCITY; k < VELOCITY + 3; k++) {
                vec difference = own[k] - span(terms, k * nodes + column);
                square = mul_add(difference, difference, square);
            }
        }
        if (sources & COAG_SPEED_NODE_MATRIX)
            square = mul_add(span(matrix, start + column), span(matrix, start + column), square);
        put_span(speed, start + column, root(square));
    }
}

static void add_bin_matrix(const struct lanes *lanes, int bin)
{
    int n = lanes->grid->modes;
    double *column = term(lanes, COLUMN);
    const double *thermal = term(lanes, THERMAL);
    for (int partner = 0; partner <= bin; partner++) {
        vec given = at(lanes->scratch->bin_matrix, bin * (bin + 1) / 2 + partner);
        for (int i = partner * n; i < (partner + 1) * n; i++)
            put(column, i, mul_add(given, given, at(thermal, i)));
    }
}

void extend_speeds(struct lanes *lanes, int end)
{
    int n = lanes->grid->modes, sources = lanes->settings->env.sources;
    for (; lanes->speed_rows < end; lanes->speed_rows++) {
        int bin = lanes->speed_rows;
        if (sources & COAG_SPEED_BIN_MATRIX) add_bin_matrix(lanes, bin);
        for (int a = 0, node = bin * n; a < n; a++, node++) {
            ptrdiff_t start = line_start(lanes, bin, a);
            int split = lanes->stokes_ascend ? (node + 1) / SPAN * SPAN : 0;
            fill_line(lanes, sources, node, start, 0, split, true);
            fill_line(lanes, sources, node, start, split, (bin + 1) * n, false);
        }
    }
}
