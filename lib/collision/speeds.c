#include "collision/speeds.h"

#include "collision/fuchs.h"
#include "collision/outcomes.h"
#include "collision/power_law.h"
#include "collision/turbulence.h"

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

static void prepare_layers(const struct lanes *lanes)
{
    double *height = term(lanes, HEIGHT_SQUARED);
    interpolate_power_law(lanes, block(lanes, COAG_BLOCK_LAYERS), height);
    for (int i = 0; i < lanes->grid->nodes; i += SPAN)
        put_span(height, i, larger(span(height, i) * span(height, i), splat(1 / LARGEST_VALUE)));
}

void prepare_speeds(struct lanes *lanes)
{
    int sources = lanes->settings->env.flags;
    vec uniform = splat(sources & COAG_MOTIONS ? 0 : 1), thermal = splat(0);
    if (sources & COAG_SPEED_UNIFORM) uniform = at(block(lanes, COAG_BLOCK_UNIFORM), 0);
    if (sources & COAG_SPEED_BROWNIAN) thermal = at(block(lanes, COAG_BLOCK_BROWNIAN), 0);
    for (int i = 0; i < lanes->grid->nodes; i += SPAN) {
        vec part = mul_add(thermal * thermal, shared(lanes->grid->node_lightness, i),
                           0.5 * uniform * uniform);
        put_span(term(lanes, THERMAL), i, part);
        put_span(term(lanes, COLUMN), i,
                 part); /* a span may run past a row, so all must be finite */
    }
    if (sources & COAG_EFFECT_LAYERS) prepare_layers(lanes);
    if (sources & COAG_SPEED_FUCHS) prepare_fuchs(lanes);
    if (sources & COAG_SPEED_TURBULENCE) prepare_turbulence(lanes);
    if (sources & COAG_SPEED_VELOCITIES) prepare_velocities(lanes);
    lanes->speed_rows = lanes->first_breaking_row = 0;
}

/* The speeds from one node to a range of columns. `start` is where its line begins in the
 * node matrix. */
INLINE void fill_line(const struct lanes *lanes, int sources, int node, ptrdiff_t start, int first,
                      int end, bool ordered, double *speed)
{
    const double *terms = lanes->scratch->node_terms, *matrix = lanes->scratch->node_matrix;
    const double *base = term(lanes, sources & COAG_SPEED_FUCHS ? WITH_FUCHS : COLUMN);
    ptrdiff_t nodes = coag_padded(lanes->grid->nodes);
    if (sources & COAG_SPEED_FUCHS) add_fuchs(lanes, node, first, end);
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
        put_span(speed, column, root(square));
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

static void refine_own_bin(const struct lanes *lanes, int bin)
{
    int n = lanes->grid->modes, others = lanes->settings->env.flags & ~COAG_SPEED_TURBULENCE;
    vec plain[COAG_MAX_MODES][COAG_MAX_MODES], fine[COAG_MAX_MODES][COAG_MAX_MODES];
    double *speed = lanes->scratch->speed[COAG_STICKS];
    for (int a = 0; a < n; a++) {
        ptrdiff_t start = line_start(lanes, bin, a), own = start + bin * n;
        for (int b = 0; b < n; b++) plain[a][b] = at(speed, own + b);
        fill_line(lanes, others, bin * n + a, start, bin * n, (bin + 1) * n, true,
                  lanes->scratch->gain);
        for (int b = 0; b < n; b++) fine[a][b] = at(lanes->scratch->gain, bin * n + b);
    }
    resolve_kink(lanes, bin, fine);
    for (int a = 0; a < n; a++)
        for (int b = 0; b <= a; b++)
            put(speed, line_start(lanes, bin, a) + bin * n + b,
                choose(has_kink(lanes, bin), fine[a][b], plain[a][b]));
}

static void add_terms(const struct lanes *lanes, int bin)
{
    const struct coag_speed_terms *terms = lanes->settings->env.terms;
    const double *weight = block(lanes, COAG_BLOCK_TERMS);
    int n = lanes->grid->modes;
    for (int a = 0; a < n; a++) {
        const double *line = terms->value + coag_term_line(n, bin, a);
        double *speed = lanes->scratch->speed[COAG_STICKS] + line_start(lanes, bin, a) * CELLS;
        for (int column = 0; column < (bin + 1) * n; column += SPAN) {
            vec sum = span(speed, column);
            for (int k = 0; k < terms->count; k++)
                sum = mul_add(at(weight, k), shared(line + k * terms->size, column), sum);
            put_span(speed, column, sum);
        }
    }
}

static void cap_speeds(const struct lanes *lanes, int bin)
{
    vec cap = at(block(lanes, COAG_BLOCK_CAP), 0);
    double *speed = lanes->scratch->speed[COAG_STICKS];
    for (ptrdiff_t i = line_start(lanes, bin, 0); i < line_start(lanes, bin, lanes->grid->modes);
         i += SPAN)
        put_span(speed, i, smaller(span(speed, i), cap));
}

/* Two Gaussian layers overlap as 1 / sqrt(2 pi (h1^2 + h2^2)). The 2 pi is in the cell's unit. */
static void spread_over_layers(const struct lanes *lanes, int bin)
{
    const double *height = term(lanes, HEIGHT_SQUARED);
    double *sticking = lanes->scratch->speed[COAG_STICKS], *breaking = lanes->scratch->speed[COAG_BREAKS];
    int n = lanes->grid->modes;
    for (int a = 0; a < n; a++)
        for (int column = 0; column < (bin + 1) * n; column += SPAN) {
            ptrdiff_t i = line_start(lanes, bin, a) + column;
            vec overlap = 1 / root(at(height, bin * n + a) + span(height, column));
            put_span(sticking, i, span(sticking, i) * overlap);
            if (lanes->debris) put_span(breaking, i, span(breaking, i) * overlap);
        }
}

/* Two things complete a row. The speeds at the edge are extrapolated from the nodes. And within the
 * bin, where the tables cover only donors lighter than their partner, the speeds of heavier donors
 * give way to the smooth continuation of those. Under drift it is negative, and has no kink. */
INLINE void complete_row(int n, const struct lanes *lanes, int bin, int edge, double *speed)
{
    const struct coag_basis *basis = &lanes->grid->basis;
    ptrdiff_t length = coag_line_length(n, bin), own = (ptrdiff_t)bin * n;
    if (n == 1) return;
    for (ptrdiff_t column = 0; column < own; column += SPAN) {
        vec sum = splat(0);
        UNROLL
        for (int a = 0; a < n; a++)
            sum = mul_add(splat(coag_edge_weight(basis, edge, a)), span(speed, a * length + column),
                          sum);
        put_span(speed, n * length + column, larger(sum, splat(0)));
    }
    UNROLL
    for (int i = 0; i < (n + 1) * n; i++) {
        int line = i / n, b = i % n;
        vec sum = splat(0);
        if (line < n && line >= b) continue;
        UNROLL
        for (int k = 0; k < n * n; k++)
            if (k / n >= k % n)
                sum = mul_add(splat(lanes->grid->triangle.at[line + (line == n && edge < 0)][b]
                                                            [coag_pair_of(k / n, k % n)]),
                              at(speed, k / n * length + own + k % n), sum);
        put(speed, line * length + own + b, line < n ? sum : larger(sum, splat(0)));
    }
}

static void finish_row(const struct lanes *lanes, int bin, int edge, double *speeds)
{
    WITH_MODES(lanes->grid->modes, complete_row, lanes, bin, edge,
               speeds + line_start(lanes, bin, 0) * CELLS)
}

void extend_speeds(struct lanes *lanes, int end)
{
    int n = lanes->grid->modes, sources = lanes->settings->env.flags;
    for (; lanes->speed_rows < end; lanes->speed_rows++) {
        int bin = lanes->speed_rows;
        if (sources & COAG_SPEED_BIN_MATRIX) add_bin_matrix(lanes, bin);
        for (int a = 0, node = bin * n; a < n; a++, node++) {
            ptrdiff_t start = line_start(lanes, bin, a);
            double *line = lanes->scratch->speed[COAG_STICKS] + start * CELLS;
            int split = lanes->stokes_ascend ? (node + 1) / SPAN * SPAN : 0;
            fill_line(lanes, sources, node, start, 0, split, true, line);
            fill_line(lanes, sources, node, start, split, (bin + 1) * n, false, line);
        }
        if (n > 1 && sources & COAG_SPEED_TURBULENCE && any(has_kink(lanes, bin)))
            refine_own_bin(lanes, bin);
        if (sources & COAG_SPEED_TERMS) add_terms(lanes, bin);
        if (sources & COAG_SPEED_CAP) cap_speeds(lanes, bin);
        if (sources & COAG_OUTCOMES) split_by_outcome(lanes, bin);
        if (sources & COAG_EFFECT_LAYERS) spread_over_layers(lanes, bin);
        finish_row(lanes, bin, 1, lanes->scratch->speed[COAG_STICKS]);
        if (lanes->debris) finish_row(lanes, bin, -1, lanes->scratch->speed[COAG_BREAKS]);
    }
}
