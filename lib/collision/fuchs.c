/* Lengths are in units of the radius at the first edge, and speeds of the thermal speed there. */
#include "collision/fuchs.h"

#include "simd/elementary.h"

#define LIGHTEST 1e-101 /* below every node's lightness; keeps the padding finite */

void prepare_fuchs(const struct lanes *lanes)
{
    const double *gas = block(lanes, COAG_BLOCK_FUCHS);
    for (int i = 0; i < lanes->grid->nodes; i += SPAN) {
        vec lightness = larger(shared(lanes->grid->node_lightness, i), splat(LIGHTEST));
        vec per_radius = exponential(logarithm(lightness) * (1.0 / 3)), radius = 1 / per_radius;
        vec knudsen = at(gas, COAG_FREE_PATH) * per_radius;
        vec slip = 1 + knudsen * (1.249 + 0.42 * exponential(-0.87 / knudsen));
        vec diffusion = at(gas, COAG_VISCOSITY) * slip * per_radius;
        /* The particle's free path gives the gap around it, here in a form that does not cancel. */
        vec path = (8 / COAG_PI) * diffusion / root(lightness);
        vec a = 2 * radius + path, b = root(4 * radius * radius + path * path);
        vec gap = (2.0 / 3) * (a + b * b / (a + b)) - 2 * radius;
        put_span(term(lanes, RADIUS), i, radius);
        put_span(term(lanes, DIFFUSION), i, 4 * diffusion);
        put_span(term(lanes, GAP_SQUARED), i, gap * gap);
    }
}

void add_fuchs(const struct lanes *lanes, int node, int first, int end)
{
    const double *radius = term(lanes, RADIUS), *diffusion = term(lanes, DIFFUSION),
                 *gap = term(lanes, GAP_SQUARED), *lightness = lanes->grid->node_lightness;
    const double *base = term(lanes, COLUMN);
    double *sum = term(lanes, WITH_FUCHS);
    vec thermal = at(block(lanes, COAG_BLOCK_FUCHS), COAG_GAS_KT);
    for (int i = first; i < end; i += SPAN) {
        vec radii = at(radius, node) + span(radius, i);
        vec flight = root(shared(lightness, i) + lightness[node]);
        vec walk = (at(diffusion, node) + span(diffusion, i)) *
                   (radii + root(at(gap, node) + span(gap, i)));
        vec speed = thermal * flight * walk / mul_add(radii * radii, flight, walk);
        put_span(sum, i, mul_add(speed, speed, span(base, i)));
    }
}
