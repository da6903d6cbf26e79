/* The end of a call, inside the portable build for one cell: no draw can be relied on to land
 * there. */
#include "support.h"

#define COAG_BUILD_SINGLE
#ifndef COAG_VARIANT
#define COAG_VARIANT portable_single
#endif
#include "step/clock.h"

/* With one unit in the last place to go, three quarters of it round up, and a quarter down. */
START_TEST(a_call_ends_when_its_time_rounds_up_to_the_end)
{
    double unit = DBL_EPSILON / 2, clock[CLOCK_ITEMS] = {[END] = 1, [NOW] = 1 - unit};
    struct lanes lanes = lanes_for(on_log_grid(2, 1, 10, 0), false);
    vec h = splat((_i ? 0.75 : 0.25) * unit);
    ck_assert_int_eq(any(end_step(&lanes, clock, h, positive(h), positive(h))), _i);
    ck_assert_double_eq(time_left(clock)[0], _i ? 0 : unit);
}
END_TEST

void add_clock_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_call_ends_when_its_time_rounds_up_to_the_end, 0, 2);
}
