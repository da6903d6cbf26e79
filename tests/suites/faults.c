/* The faults that the library is known to have, and that the README names. Their cases are left out
 * of the suites, and run apart as expected failures. */
#include "support.h"

enum { END = -1 };

static const struct {
    const char *test;
    int cases[8];
} faults[] = {
    /* The masses of the first three oscillate for good, and in the next two heavy particles leave
     * an open top in bursts. Then come one whose long steps keep failing, and a pile that only
     * sticks, and so has no implicit steps. */
    {"no_call_reaches_the_step_limit", {82360, 17529, 76729, 595, 38967, 12255, 12807, END}},
    /* Over 1e9 stable steps or more, each ends where traces or round-off send it. */
    {"hostile_calls_agree_with_a_tight_tolerance", {15, 4061, 5870, 101049, 102681, END}},
    /* It never breaks, and at 0.3 of the stable step its runaway growth lags by 0.205. */
    {"a_hosts_loop_follows_a_steady_disc", {238, END}},
    /* At order 3 it oscillates, and no tolerance keeps its phase. */
    {"calls_in_changing_gas_follow_the_tolerance", {7475 * FAMILIES + GRINDING_DISC, END}},
    /* Their grids are too coarse. */
    {"a_bouncing_disc_agrees_with_finer_bins", {5052, END}},
    {"wide_bins_place_most_of_the_mass", {12, 63, END}},
    /* How the flux of a front answers each donor is only estimated. */
    {"jacobian_holds_on_rough_states", {7, 47, END}},
};

static const char *wanted;
static TCase *apart;

void run_only_faults_of(const char *test, TCase *tests)
{
    wanted = test;
    apart = tests;
}

static bool is_fault(const char *test, int number)
{
    for (int k = 0; k < COUNT(faults); k++)
        for (const int *known = faults[k].cases; *known != END; known++)
            if (*known == number && strcmp(test, faults[k].test) == 0) return true;
    return false;
}

void add_cases(TCase *tests, const TTest *test, int first, int end)
{
    for (int number = first; !wanted && number < end; number++)
        if (!is_fault(test->name, number)) tcase_add_loop_test(tests, test, number, number + 1);
    if (!wanted || !apart || strcmp(test->name, wanted) != 0) return;
    for (int k = 0; k < COUNT(faults); k++)
        for (const int *known = faults[k].cases; *known != END; known++)
            if (strcmp(faults[k].test, wanted) == 0)
                tcase_add_loop_test(apart, test, *known, *known + 1);
    apart = NULL; /* a test may be added many times, and its faults run once */
}
