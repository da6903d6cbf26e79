/* The tables give the mass of the products that reach a bin. How much of that was the donor's, and
 * where in its bin the larger particle was, are estimated from the donor's node. */
#include "carry/transfers.h"

#include "collision/breakage.h"
#include "shape/moments.h"
#include "simd/elementary.h"

#define LIGHT_DONOR 0.05 /* of an edge's mass */

struct ledger {
    const struct lanes *lanes;
    double *transfer;
    double *falling;                    /* [source][bin] fragments that leave that bin downwards */
    double *lost, *moment;              /* [source] with signs, and the same times xi */
    double *crossing, *crossing_moment; /* the same for particles that grow into the next bin */
    double *brought;                    /* [donor] its part of the products that reach one target */
};

INLINE void record(const struct ledger *ledger, int source, vec mass, vec place)
{
    add_to(ledger->lost, source, mass);
    add_to(ledger->moment, source, mass * place);
}

INLINE void move(const struct ledger *ledger, int source, int target, vec mass)
{
    add_to(source_line(ledger->lanes, ledger->transfer, source), target, mass);
}

/* Of `mass` showered in a bin, `kept` stays there. */
INLINE void shower(const struct ledger *ledger, int source, int bin, vec mass, vec kept)
{
    move(ledger, source, bin, kept);
    add_to(source_line(ledger->lanes, ledger->falling, source), bin, mass - kept);
}

/* What one bin of donors does in a row: the mass that it loses, and the products that reach the bin
 * `distance` away. Each also comes weighted by the donor's xi or mass, and the first by the share
 * of a shower that would stay. product_slope is the products' first mode. */
struct donation {
    vec lost, lost_place, lost_kept;
    vec product, product_mass, product_slope;
};

INLINE struct donation donation_of(int n, bool vary, const struct meeting *meeting, int bin,
                                   int distance, int donor, const vec *value)
{
    const struct lanes *lanes = meeting->lanes;
    struct donation sum = {splat(0), splat(0), splat(0), splat(0), splat(0), splat(0)};
    UNROLL
    for (int b = 0; b < n; b++) {
        vec met[COAG_MAX_LINES], gain[MAX_OUTPUTS], donors = at(meeting->value, donor * n + b);
        meet_column(n, coag_lines(n), vary, meeting, bin, donor * n + b, value, met);
        column_gains(n, meeting->rows[bin], distance / 2, donor * n + b, met, gain);
        vec lost = gain[0] * donors, product = distance % 2 ? gain[n] * donors : lost;
        sum.lost += lost;
        sum.lost_place = mul_add(lost, splat(lanes->grid->basis.nodes.point[b]), sum.lost_place);
        if (lanes->debris)
            sum.lost_kept =
                mul_add(lost, splat(lanes->debris->spread[donor].of_shower[b][0]), sum.lost_kept);
        sum.product += product;
        if (n > 1)
            sum.product_slope = mul_add(gain[distance % 2 * n + 1], donors, sum.product_slope);
        sum.product_mass =
            mul_add(product, splat(lanes->grid->node_mass[donor * n + b] * lanes->grid->per_unit),
                    sum.product_mass);
    }
    return sum;
}

/* Of a donation's products: the mass that was the donors', and the mean of ln(edge / u) over the
 * particles of the row's bin, for the lower edge of the target, times the products' mass. */
struct origin {
    vec brought, depth;
};

/* The products of light donors lie evenly within v of the edge. */
INLINE struct origin light_origin(const struct coag_grid *grid, const struct donation *d, int donor,
                                  int target)
{
    double share = grid->unit / (grid->edge[target] + 0.5 * grid->centre[donor]);
    vec brought = larger(smaller(d->product_mass * share, 0.5 * d->product), splat(0));
    return (struct origin){brought, 0.5 * brought};
}

INLINE struct origin origin_of(int n, const struct coag_grid *grid, const struct donation *d,
                               int bin, int donor, int target)
{
    double edge = grid->edge[target], per_edge = grid->unit / edge,
           light = grid->centre[donor] / edge;
    if (light < LIGHT_DONOR) return light_origin(grid, d, donor, target);
    vec product = larger(d->product, splat(0)), mass = larger(d->product_mass * per_edge, splat(0));
    vec per_product = only(positive(product), 1 / product);
    vec past = splat(0.5 * coag_min(light, 1 - grid->edge[target - 1] / edge));
    if (n > 1 && target < grid->bins)
        past = clamp(mul_add(d->product_slope * per_product, splat(1.0 / 3), splat(1)) *
                         (0.5 * grid->width[target]),
                     0, LN2);
    /* Short forms of exp(-past), of -ln(1 - share), and of its mean over both of a pair. */
    vec share = smaller(mass * per_product * (2 - past) / (2 + past), splat(0.5));
    vec depth = donor < bin ? share / mul_add(share, splat(-0.55), splat(1))
                            : LN2 - 2 * (0.5 - share) * (0.5 - share);
    return (struct origin){share * product, (depth - past) * product};
}

INLINE void stick(int n, bool vary, const struct ledger *ledger, int bin, vec mean)
{
    const struct lanes *lanes = ledger->lanes;
    const struct coag_grid *grid = lanes->grid;
    struct meeting meeting = sticking_of(lanes);
    const struct coag_row *row = meeting.rows[bin];
    vec value[COAG_MAX_LINES];
    read_lines(n, coag_lines(n), &meeting, bin, value);
    double between = 0; /* in ln x, from the bin to the target */
    for (int distance = 1; distance == 1 || distance < row->targets; distance++) {
        int target = bin + distance;
        if (distance > 1) between += grid->width[target - 1];
        vec all = splat(0), all_brought = splat(0), own_brought = splat(0), depth = splat(0);
        for (int donor = 0; donor <= bin; donor++) {
            put(ledger->brought, donor, splat(0));
            if (!in_band(row, distance / 2, donor * n)) continue;
            struct donation d;
            struct origin origin;
            if (distance == 1 && grid->centre[donor] < LIGHT_DONOR * grid->edge[target]) {
                /* Most donors are these, and need only two of the gains. */
                d = donation_of(n, vary, &meeting, bin, 1, donor, value);
                origin = light_origin(grid, &d, donor, target);
            } else {
                d = donation_of(n, vary, &meeting, bin, distance, donor, value);
                origin = origin_of(n, grid, &d, bin, donor, target);
            }
            vec product = larger(d.product, splat(0)), brought = origin.brought;
            depth += origin.depth;
            all += product;
            all_brought += brought;
            own_brought = brought;
            put(ledger->brought, donor, brought);
            if (distance > 1 || donor == bin) continue;
            move(ledger, donor, bin, d.lost);
            add_to(ledger->lost, donor, d.lost);
            add_to(ledger->moment, donor, d.lost_place);
        }
        vec flux = distance == 1 ? at(lanes->scratch->passed, bin) : all;
        vec scale = only(positive(all), smaller(flux / all, splat(1)));
        for (int donor = 0; donor < bin; donor++) {
            move(ledger, donor, target, scale * at(ledger->brought, donor));
            move(ledger, donor, bin, -scale * at(ledger->brought, donor));
        }
        vec own = mul_add(-scale, all_brought - own_brought, flux);
        move(ledger, bin, target, own);
        vec place = clamp(1 - (depth / all - between) * (2 * grid->per_width[bin]), -1, 1);
        place = choose(positive(all), place, mean);
        if (distance > 1) {
            record(ledger, bin, own, place);
            continue;
        }
        put(ledger->crossing, bin, own);
        put(ledger->crossing_moment, bin, own * place);
    }
}

INLINE void erode(int n, const struct ledger *ledger, int bin, vec mean)
{
    const struct lanes *lanes = ledger->lanes;
    struct meeting meeting = erosion_of(lanes);
    const struct coag_row *row = meeting.rows[bin];
    double excavation = lanes->settings->fragments.excavation;
    vec value[COAG_MAX_LINES];
    read_lines(n, coag_lines(n), &meeting, bin, value);
    for (int distance = 1; distance == 1 || distance < row->targets; distance++) {
        vec remnants = splat(0), eroded = splat(0);
        for (int donor = 0; donor <= bin; donor++) {
            if (!in_band(row, distance / 2, donor * n)) continue;
            struct donation d = donation_of(n, true, &meeting, bin, distance, donor, value);
            remnants += d.product;
            if (distance > 1) continue;
            eroded += d.lost;
            shower(ledger, donor, donor, d.lost, d.lost_kept);
            shower(ledger, bin, donor, excavation * d.lost, excavation * d.lost_kept);
            add_to(ledger->lost, donor, d.lost);
            add_to(ledger->moment, donor, d.lost_place);
        }
        record(ledger, bin, excavation * eroded, mean);
        if (distance >= row->targets) break;
        move(ledger, bin, bin - distance, remnants);
        record(ledger, bin, remnants, splat(n > 1 ? -1 : 0));
    }
}

INLINE void smash(int n, const struct ledger *ledger, int bin)
{
    const struct lanes *lanes = ledger->lanes;
    struct meeting meeting = smashing_of(lanes);
    const struct coag_band *band = &meeting.rows[bin]->band[0];
    const double *place = lanes->grid->basis.nodes.point;
    vec value[COAG_MAX_LINES], met[COAG_MAX_LINES];
    read_lines(n, n, &meeting, bin, value);
    for (int column = band->first; column < band->end; column++) {
        const double *coefficient =
            band->coefficient + (column - band->first) * n * COAG_SMASHED_OUTPUTS;
        meet_column(n, n, true, &meeting, bin, column, value, met);
        UNROLL
        for (int a = 0; a < n; a++) {
            vec pair = met[a] * at(meeting.value, column);
            vec own = pair * coefficient[a * COAG_SMASHED_OUTPUTS + COAG_SMASHED_OWN];
            vec donor = pair * coefficient[a * COAG_SMASHED_OUTPUTS + COAG_SMASHED_DONOR];
            double kept = lanes->debris->spread[bin].of_shower[a][0];
            shower(ledger, bin, bin, own, kept * own);
            shower(ledger, column / n, bin, donor, kept * donor);
            record(ledger, bin, own, splat(place[a]));
            record(ledger, column / n, donor, splat(place[column % n]));
        }
    }
}

INLINE void add_rows(int n, bool vary, const struct ledger *ledger, const double *state)
{
    const struct lanes *lanes = ledger->lanes;
    for (int bin = 0; bin < lanes->active_bins; bin++) {
        vec mean = mean_place(lanes, state, bin);
        stick(n, vary, ledger, bin, mean);
        if (!vary || !lanes->debris || bin < lanes->first_breaking_row) continue;
        erode(n, ledger, bin, mean);
        smash(n, ledger, bin);
    }
}

static void close_line(const struct ledger *ledger, int source)
{
    const struct lanes *lanes = ledger->lanes;
    double *line = source_line(lanes, ledger->transfer, source);
    vec falling = splat(0), leaving = splat(0);
    for (int j = lanes->bins; j >= 0; j--) {
        vec mass = at(line, j);
        if (lanes->debris && j < lanes->bins) {
            vec kept = falling * lanes->debris->spread[j].of_falling[0];
            mass += kept;
            falling += at(source_line(lanes, ledger->falling, source), j) - kept;
        }
        mass = j == source ? splat(0) : larger(mass, splat(0));
        put(line, j, mass);
        leaving += mass;
    }
    put(lanes->scratch->leaving, source, leaving);
    vec lost = at(ledger->lost, source), next = at(line, source + 1);
    vec place = only(positive(lost), clamp(at(ledger->moment, source) / lost, -1, 1));
    vec grown = at(ledger->crossing, source), all = larger(grown, next);
    put(lanes->scratch->leaving_place, source, place);
    put(lanes->scratch->next_place, source,
        choose(positive(grown),
               mul_add(all - grown, place, at(ledger->crossing_moment, source)) / all, place));
}

void find_transfers(const struct lanes *lanes, const double *state)
{
    const struct coag_scratch *scratch = lanes->scratch;
    struct ledger ledger = {lanes,
                            scratch->transfer,
                            scratch->mixing,
                            scratch->per_bin[0],
                            scratch->per_bin[1],
                            scratch->per_bin[2],
                            scratch->per_bin[3],
                            scratch->per_bin[4]};
    fill(ledger.transfer, (lanes->bins + 1) * lanes->pitch, splat(0));
    if (lanes->debris) fill(ledger.falling, lanes->bins * lanes->pitch, splat(0));
    fill(ledger.lost, lanes->bins, splat(0));
    fill(ledger.moment, lanes->bins, splat(0));
    fill(ledger.crossing, lanes->bins, splat(0));
    WITH_SPEEDS(lanes->speeds_vary, lanes->grid->modes, add_rows, &ledger, state)
    for (int source = 0; source < lanes->bins; source++) close_line(&ledger, source);
    put(scratch->leaving, escaped_item(lanes), splat(0));
}
