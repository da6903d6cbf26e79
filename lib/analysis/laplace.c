#include "analysis/laplace.h"

#include "base/number.h"

#include <math.h>

#define SCAN_STEP 0.25 /* in ln p; T changes on a scale of 1 */
#define RIPPLE 1e-3    /* a rise of T by less than this share of T(0) is discretisation error */

/* Past p x = 1e6 for the lightest particles, the weight is narrower than quadrature can find, and
 * T1 is within a few parts in 1e6 of its limit. */
#define SHARPEST 1e6

struct damping {
    double p, unit;
    double lightest; /* exp(-p lightest) is factored out, since it can underflow */
};

static void transform_weight(double x, const void *context, double *weights)
{
    weights[0] = exp(-*(const double *)context * x) / x;
}

double coag_shape_transform(struct coag_shape shape, double p)
{
    double sums[COAG_INTEGRANDS];
    coag_shape_integrate(shape, transform_weight, &p, sums);
    return sums[0];
}

/* The paper's I2, I1, I3 and I4. The last two share a factor that keeps them apart from 0 at small
 * p, where both vanish. */
static void ratio_weights(double x, const void *context, double *weights)
{
    const struct damping *d = context;
    double px = d->p * x, kept = x < d->lightest ? 0 : exp(-d->p * (x - d->lightest));
    double lost = (px > 1e-16 ? -expm1(-px) / px : 1) * (1 + d->p * d->unit);
    weights[0] = kept * (d->unit / x);
    weights[1] = kept;
    weights[2] = lost;
    weights[3] = lost * (x / d->unit);
}

/* Bins so empty that their integrals would underflow do not count. */
static double lightest_mass(struct coag_shape shape)
{
    double negligible = 1e-150 * coag_shape_mass(shape, 0);
    int j = 0;
    while (shape.state[j] <= negligible) j++;
    return shape.grid->edge[j];
}

struct coag_ratio coag_shape_ratio(struct coag_shape shape, double p)
{
    double sums[COAG_INTEGRANDS], lightest = lightest_mass(shape);
    struct damping damping = {coag_min(p, SHARPEST / lightest), shape.grid->unit, lightest};
    coag_shape_integrate(shape, ratio_weights, &damping, sums);
    return (struct coag_ratio){sums[0] > 0 ? sums[1] / sums[0] : lightest / damping.unit,
                               sums[2] / sums[3]};
}

static double ratio_at(struct coag_shape shape, double log_p)
{
    struct coag_ratio ratio = coag_shape_ratio(shape, exp(log_p));
    return ratio.t1 * ratio.t2;
}

struct coag_ratio_survey coag_survey_ratio(struct coag_shape shape)
{
    double at_zero = ratio_at(shape, -HUGE_VAL), least = at_zero, peak = -HUGE_VAL;
    struct coag_ratio_survey survey = {at_zero, at_zero, true};
    double from = log(1e-3 / shape.grid->edge[shape.grid->bins]);
    int points = (int)((log(1e3 / lightest_mass(shape)) - from) / SCAN_STEP);
    for (int i = 0; i <= points; i++) {
        double t = ratio_at(shape, from + i * SCAN_STEP);
        if (t > least + RIPPLE * at_zero) survey.decreases = false;
        if (t > survey.supremum) survey.supremum = t, peak = from + i * SCAN_STEP;
        least = coag_min(least, t);
    }
    for (int halvings = 1; halvings <= 12 && isfinite(peak); halvings++) {
        double centre = peak;
        for (int side = -1; side <= 1; side += 2) {
            double log_p = centre + side * ldexp(SCAN_STEP, -halvings), t = ratio_at(shape, log_p);
            if (t > survey.supremum) survey.supremum = t, peak = log_p;
        }
    }
    return survey;
}
