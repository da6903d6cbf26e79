#include "base/exponent.h"

#include "base/linear.h"
#include "base/number.h"

#include <math.h>

/* A Newton step may raise no point's share by more than this logarithm, nor past exp(-this) if it
 * is far lower: where the shape is negligible, a step cannot feel that it is raising a spike. */
#define MOST_RISE 2.0

/* The most that the exponent may rise between the two points next to an edge, and its largest
 * second difference at a peak. */
#define STEEPEST_EDGE 1.2
#define SHARPEST_PEAK 2.5

enum { MOST_STEPS = 100, MOST_HALVINGS = 8 };

void coag_exponent_terms(int modes, double width, double xi, double *term)
{
    term[0] = 1;
    for (int k = 1; k < COAG_MAX_MODES; k++) term[k] = k < modes ? term[k - 1] * xi : 0;
    if (modes < 3) return;
    double z = coag_skew(width) * xi, sum = 1, next = 1;
    for (int k = modes; fabs(next) > 1e-17; k++) sum += next *= z / k;
    term[modes - 1] *= sum;
}

double coag_curve(double width, double xi)
{
    double skew = coag_max(coag_skew(width), COAG_LEAST_SKEW);
    return 2 * (expm1(skew * xi) - skew * xi) / (skew * skew);
}

void coag_make_family(struct coag_family *family, const struct coag_rule *rule, int modes,
                      double width)
{
    family->rule = rule;
    family->modes = modes;
    for (int i = 0; i < rule->count; i++)
        coag_exponent_terms(modes, width, rule->point[i], family->term[i]);
}

struct trial {
    struct coag_exponent q;
    double share[COAG_MAX_POINTS];
    double miss[COAG_MAX_MODES]; /* in the means of xi^k */
    double distance;             /* the same about the wanted mean, in standard deviations */
};

/* Whether the rule sees all of a shape whose exponent is q[count] at its points. */
static bool resolved(const struct coag_rule *rule, const double *q)
{
    int last = rule->count - 1;
    bool seen = q[0] - q[1] < STEEPEST_EDGE && q[last] - q[last - 1] < STEEPEST_EDGE;
    for (int i = 1; i < last; i++)
        seen &=
            q[i] < q[i - 1] || q[i] < q[i + 1] || 2 * q[i] - q[i - 1] - q[i + 1] < SHARPEST_PEAK;
    return seen;
}

/* Normalises trial->q and fills the rest. */
static void assess(const struct coag_family *family, const double *mean, struct trial *trial)
{
    const struct coag_rule *rule = family->rule;
    double top = -HUGE_VAL, total = 0, *miss = trial->miss, m = mean[1];
    for (int i = 0; i < rule->count; i++) {
        trial->share[i] = coag_exponent_at(&trial->q, family->term[i]);
        top = coag_max(trial->share[i], top);
    }
    trial->distance = resolved(rule, trial->share) ? 0 : HUGE_VAL;
    for (int i = 0; i < rule->count; i++)
        total += trial->share[i] = rule->weight[i] * exp(coag_max(trial->share[i] - top, -200));
    trial->q.a[0] -= top + log(total);
    for (int k = 1; k < COAG_MAX_MODES; k++) miss[k] = k < family->modes ? mean[k] : 0;
    for (int i = 0; i < rule->count; i++) {
        double power = trial->share[i] /= total;
        for (int k = 1; k < family->modes; k++) miss[k] -= power *= rule->point[i];
    }
    double variance = family->modes > 2 ? mean[2] - m * m : 1;
    double central[] = {miss[1], miss[2] - 2 * m * miss[1],
                        miss[3] - 3 * m * (miss[2] - m * miss[1])};
    for (int k = COAG_MAX_ORDER; k > 0; k--)
        if (k < family->modes)
            trial->distance =
                (trial->distance + central[k - 1] * central[k - 1] / (k * k * k)) / variance;
}

void coag_exponent_response(const struct coag_family *family, const double *share,
                            const double *change, struct coag_exponent *response)
{
    const struct coag_rule *rule = family->rule;
    int n = family->modes - 1;
    double system[COAG_MAX_ORDER * COAG_MAX_MODES] = {0}, centre[COAG_MAX_MODES] = {0};
    for (int i = 0; i < rule->count; i++)
        for (int k = 1; k <= n; k++) centre[k] += share[i] * family->term[i][k];
    for (int i = 0; i < rule->count; i++) {
        double power = share[i];
        for (int row = 0; row < n; row++) {
            power *= rule->point[i];
            for (int k = 0; k < n; k++)
                system[row * (n + 1) + k] += power * (family->term[i][k + 1] - centre[k + 1]);
        }
    }
    for (int row = 0; row < n; row++) system[row * (n + 1) + n] = change[row + 1];
    coag_solve_linear(n, n + 1, system);
    *response = (struct coag_exponent){{0}};
    for (int k = 1; k <= n; k++) {
        response->a[k] = system[(k - 1) * (n + 1) + n];
        response->a[0] -= response->a[k] * centre[k];
    }
}

static double longest_step(const struct coag_family *family, const struct trial *from,
                           const struct coag_exponent *step)
{
    double length = 1;
    for (int i = 0; i < family->rule->count; i++) {
        double rise = coag_exponent_at(step, family->term[i]);
        double allowed =
            coag_max(-coag_exponent_at(&from->q, family->term[i]) - MOST_RISE, MOST_RISE);
        if (rise * length > allowed) length = allowed / rise;
    }
    return length;
}

bool coag_solve_exponent(const struct coag_family *family, const double *mean,
                         struct coag_exponent *q, double *share)
{
    struct trial best = {.q = *q}, next;
    assess(family, mean, &best);
    for (int steps = 0; steps < MOST_STEPS && best.distance > 1e-26; steps++) {
        struct coag_exponent step;
        coag_exponent_response(family, best.share, best.miss, &step);
        double length = longest_step(family, &best, &step);
        next.distance = HUGE_VAL;
        for (int i = 0; i < MOST_HALVINGS && !(next.distance < best.distance); i++) {
            for (int k = 0; k < COAG_MAX_MODES; k++)
                next.q.a[k] = best.q.a[k] + ldexp(length, -2 * i) * step.a[k];
            assess(family, mean, &next);
        }
        if (!(next.distance < best.distance)) break;
        best = next;
    }
    *q = best.q;
    memcpy(share, best.share, (size_t)family->rule->count * sizeof *share);
    return best.distance < 1e-18;
}
