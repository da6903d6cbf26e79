/* The faults that the library is known to have, and that the README names. Their cases are left out
 * of the suites, and run apart as expected failures. */
#include "support.h"

enum { END = -1 };

static const struct {
    const char *test;
    int cases[8];
} faults[] = {
    /* A distribution narrower than its bin oscillates, or round-off exceeds the slowest rates. */
    {"no_call_reaches_the_step_limit", {595, 6521, 8933, END}},
    /* Bouncing, on bins a factor of 28 wide. */
    {"very_long_calls_take_few_steps", {142 * FAMILIES + BOUNCING_DISC, END}},
    /* Against a closed top, the bin below the last drains by fits. */
    {"a_long_call_agrees_with_many_plain_steps", {452, 844, 1444, END}},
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
    for (int k = 0; wanted && k < COUNT(faults); k++)
        for (const int *known = faults[k].cases; *known != END; known++)
            if (strcmp(test->name, wanted) == 0 && strcmp(faults[k].test, wanted) == 0)
                tcase_add_loop_test(apart, test, *known, *known + 1);
}
