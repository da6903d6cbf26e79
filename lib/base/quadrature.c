#include "base/quadrature.h"

#include <math.h>

enum { MAX_DEPTH = 40, MAX_SPLITS = 200 };

struct panel {
    double from, to;
    double sums[COAG_INTEGRANDS];
};

struct integral {
    const struct coag_rule *rule;
    coag_integrand_fn *integrand;
    void *context;
};

static struct panel sample(const struct integral *integral, double from, double to)
{
    struct panel panel = {.from = from, .to = to};
    const struct coag_rule *rule = integral->rule;
    for (int i = 0; i < rule->count; i++) {
        double values[COAG_INTEGRANDS] = {0};
        integral->integrand(from + (to - from) * (1 + rule->point[i]) / 2, integral->context,
                            values);
        for (int k = 0; k < COAG_INTEGRANDS; k++)
            panel.sums[k] += (to - from) * rule->weight[i] * values[k];
    }
    return panel;
}

static void refine(const struct integral *integral, double from, double to, double *sums)
{
    struct panel pending[MAX_DEPTH];
    int count = 1, splits = 0;
    double scale = fabs(sums[0]);
    pending[0] = sample(integral, from, to);
    while (count > 0) {
        struct panel whole = pending[--count];
        /* Off centre, so that a jump near the middle cannot look the same to both estimates. */
        double cut = whole.from + 0.47 * (whole.to - whole.from);
        struct panel low = sample(integral, whole.from, cut);
        struct panel high = sample(integral, cut, whole.to);
        double finer = low.sums[0] + high.sums[0];
        scale = fmax(scale, fabs(finer));
        if (fabs(finer - whole.sums[0]) > 1e-13 * scale && count + 2 <= MAX_DEPTH &&
            splits++ < MAX_SPLITS) {
            pending[count++] = high;
            pending[count++] = low;
        } else {
            for (int k = 0; k < COAG_INTEGRANDS; k++) sums[k] += low.sums[k] + high.sums[k];
        }
    }
}

void coag_integrate(const struct coag_rule *rule, coag_integrand_fn *integrand, void *context,
                    double from, double to, double panel, double *sums)
{
    struct integral integral = {rule, integrand, context};
    int panels = (int)ceil((to - from) / panel);
    for (int i = 0; i < panels; i++)
        refine(&integral, from + (to - from) * i / panels, from + (to - from) * (i + 1) / panels,
               sums);
}
