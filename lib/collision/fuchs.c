/* Lengths are in units of the radius at the first edge, and speeds of the thermal speed there. */
#include "collision/fuchs.h"

#include "simd/elementary.h"

void find_fuchs_terms(const struct lanes *lanes, int first, int end)
{
    const double *gas = block(lanes, COAG_BLOCK_FUCHS);
    for (int i = first; i < end; i += SPAN) {
        vec lightness = get_term(lanes, LIGHTNESS, i);
        vec per_radius = exponential(logarithm(lightness) * (1.0 / 3)), radius = 1 / per_radius;
        vec knudsen = at(gas, COAG_FREE_PATH) * per_radius;
        vec slip = 1 + knudsen * (1.249 + 0.42 * exponential(-0.87 / knudsen));
        vec diffusion = at(gas, COAG_VISCOSITY) * slip * per_radius;
        /* The particle's free path gives the gap around it, here in a form that does not cancel. */
        vec path = (8 / COAG_PI) * diffusion / root(lightness);
        vec a = 2 * radius + path, b = root(4 * radius * radius + path * path);
        vec gap = (2.0 / 3) * (a + b * b / (a + b)) - 2 * radius;
        set_term(lanes, RADIUS, i, radius);
        set_term(lanes, DIFFUSION, i, 4 * diffusion);
        set_term(lanes, GAP_SQUARED, i, gap * gap);
    }
}

void add_fuchs(const struct lanes *lanes, struct pairs pairs, double *square)
{
    vec thermal = at(block(lanes, COAG_BLOCK_FUCHS), COAG_GAS_KT);
    for (int i = 0; i < pairs.count; i += SPAN) {
        vec radii = both_terms(pairs, RADIUS, i), flight = root(both_terms(pairs, LIGHTNESS, i));
        vec walk =
            both_terms(pairs, DIFFUSION, i) * (radii + root(both_terms(pairs, GAP_SQUARED, i)));
        vec speed = thermal * flight * walk / mul_add(radii * radii, flight, walk);
        put_span(square, i, mul_add(speed, speed, span(square, i)));
    }
}
