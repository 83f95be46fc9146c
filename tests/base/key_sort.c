/* The shared counting sort, on any number of threads. */
#include "base/key_sort.h"

#include "tests/support/random.h"
#include "tests/support/test.h"

#include <stdlib.h>

enum { MOST_ITEMS = 6000, ROUNDS = 12 };

typedef struct deck {
    int keys[MOST_ITEMS], sorted[MOST_ITEMS];
} deck;

static void count_cards(void *context, int begin, int end, int32_t *counts)
{
    const deck *d = context;
    for (int i = begin; i < end; i++) counts[d->keys[i]]++;
}

static void place_cards(void *context, int begin, int end, int32_t *next)
{
    deck *d = context;
    for (int i = begin; i < end; i++) d->sorted[next[d->keys[i]]++] = i;
}

static void check_sort(task_pool *pool, rng *random, int items, int keys)
{
    static deck d;
    for (int i = 0; i < items; i++) d.keys[i] = random_below(random, keys);
    int32_t *table = malloc((size_t)cairn__sort_table_size(pool, keys) * sizeof *table);
    assert_non_null(table);
    const int32_t *ends =
        cairn__sort_by_key(pool, &(key_sort){items, keys, 1 + random_below(random, 400),
                                             count_cards, place_cards, &d, table});

    /* Strictly rising by key and then by item, so nothing is lost, doubled or out of turn. */
    for (int key = 0, at = 0; key < keys; key++) {
        for (int last = -1; at < ends[key]; last = d.sorted[at++]) {
            assert_int_equal(d.keys[d.sorted[at]], key);
            assert_true(d.sorted[at] > last);
        }
        assert_int_equal(at, ends[key]);
    }
    assert_int_equal(ends[keys - 1], items);
    free(table);
}

static void any_number_of_workers_sorts_stably(void **state)
{
    (void)state;
    const int worker_counts[] = {0, 1, 3, MAX_STRETCHES + 2}, key_counts[] = {1, 17, 5000};
    rng random = {3};
    for (int i = 0; i < 4; i++) {
        task_pool *pool = worker_counts[i] == 0
                              ? NULL
                              : cairn__tasks_create(&(cairn_threads){.count = worker_counts[i]},
                                                    &(cairn_allocator){0});
        for (int round = 0; round < ROUNDS; round++)
            check_sort(pool, &random, random_below(&random, round < 3 ? 4 : MOST_ITEMS),
                       key_counts[round % 3]);
        cairn__tasks_destroy(pool);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(any_number_of_workers_sorts_stably)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
