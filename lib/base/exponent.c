#include "base/exponent.h"

#include "base/newton.h"
#include "base/number.h"

void coag_exponent_terms(int modes, double width, double xi, double *term)
{
    vec skew = splat(coag_skew(width));
    term[0] = 1;
    for (int k = 1; k < COAG_MAX_MODES; k++) term[k] = k < modes ? term[k - 1] * xi : 0;
    if (modes > 2)
        term[modes - 1] = (modes > 3 ? last_term(4, skew, xi) : last_term(3, skew, xi))[0];
}

double coag_curve(double width, double xi)
{
    double skew = coag_max(coag_skew(width), COAG_LEAST_SKEW);
    return 2 * (expm1(skew * xi) - skew * xi) / (skew * skew);
}

INLINE bool solve(int n, const struct coag_family *of, double mean, double variance,
                  struct coag_exponent *q, double *share)
{
    struct family family;
    vec a[] = {splat(q->a[0]), splat(q->a[1]), splat(q->a[2])};
    const vec wanted[] = {splat(1), splat(mean), splat(variance)};
    sample_family(n, of->rule, splat(coag_skew(of->width)), &family);
    bool solved = any(solve_shapes(n, &family, wanted, SOLVED, positive(wanted[0]), a));
    for (int k = 0; k < n; k++) q->a[k] = a[k][0];
    for (int i = 0; i < of->rule->count; i++)
        share[i] = of->rule->weight[i] * exp(at_point(n, &family, a, i)[0]);
    return solved;
}

bool coag_solve_exponent(const struct coag_family *family, double mean, double variance,
                         struct coag_exponent *q, double *share)
{
    return family->modes > 2 ? solve(3, family, mean, variance, q, share)
                             : solve(2, family, mean, variance, q, share);
}

struct coag_exponent coag_exponent_response(const struct coag_family *family, double mean,
                                            const struct coag_exponent *q, double third)
{
    struct family finer;
    vec skew = splat(coag_skew(family->width)), joint[COAG_MAX_MODES][COAG_MAX_MODES];
    vec a[] = {splat(q->a[0]), splat(q->a[1]), splat(q->a[2]), q->a[2] * skew / 3};
    vec change[COAG_MAX_MODES] = {[3] = splat(third)};
    sample_family(4, family->rule, skew, &finer);
    weigh(4, &finer, splat(mean), a, joint);
    respond(4, joint, change);
    return (struct coag_exponent){{change[0][0], change[1][0], change[2][0], change[3][0]}};
}
