#include "sweep/schedule.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

static void a_row_above_a_fair_share_is_shared(void **state)
{
    (void)state;
    GfLongRow rows[] = {{10, 0, true}, {500, 1, false}, {400, 2, true}};
    assert_int_equal(gf_schedule_pick_shared(3, rows, 50, 1000, 4), 1);
    assert_int_equal(rows[0].row, 2);
}

static void the_remainder_of_an_even_deal_is_shared(void **state)
{
    (void)state;
    GfLongRow rows[] = {{1, 0, true}, {1, 1, true}, {1, 2, true}, {1, 3, true}, {1, 4, true}};
    assert_int_equal(gf_schedule_pick_shared(5, rows, 5, 5, 2), 1);
    assert_int_equal(gf_schedule_pick_shared(4, rows, 4, 4, 2), 0);
}

static void every_shared_row_gets_consecutive_groups(void **state)
{
    (void)state;
    unsigned seed = 1;
    for (int trial = 0; trial < 2000; trial++) {
        GfLongRow rows[12];
        const int shared = 1 + rand_r(&seed) % 12, groups = shared + rand_r(&seed) % 40;
        for (int k = 0; k < shared; k++) {
            rows[k] = (GfLongRow){1 << rand_r(&seed) % 20, k, true};
        }
        int team = -1;
        for (int group = 0; group < groups; group++) {
            const int next = gf_schedule_team_of(shared, rows, group, groups);
            assert_in_range(next - team, group == 0, 1);
            team = next;
        }
        assert_int_equal(team, shared - 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_row_above_a_fair_share_is_shared),
                                       cmocka_unit_test(the_remainder_of_an_even_deal_is_shared),
                                       cmocka_unit_test(every_shared_row_gets_consecutive_groups)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
