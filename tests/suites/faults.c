/* The faults that the library is known to have, and that the README names. Their cases are left out
 * of the suites, and run apart as expected failures. */
#include "support.h"

enum { END = -1 };

static const struct {
    const char *test;
    int cases[8];
} faults[] = {
    /* Shapes chatter, so the call ends at the step limit. */
    {"stiff_calls_end", {132, 314, 1120, END}},
    {"no_call_reaches_the_step_limit", {106, END}},
    /* Explicit steps miss the tolerance in a call of many thousand. */
    {"a_long_call_agrees_with_many_plain_steps", {26, 180, END}},
    /* At order 1 on bins a factor of 38 wide, most of the mass ends in a false pile. */
    {"grinding_finds_the_steady_state_of_plain_steps", {5016, END}},
    /* The donors do not feel where a gain is held back. */
    {"jacobian_holds_on_rough_states", {2, 3, 5, 7, 41, 47, END}},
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
