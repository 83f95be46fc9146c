#include "base/key_sort.h"

#include "base/scalar.h"

#include <string.h>

enum { KEY_GRAIN = 1024 };

typedef struct sorting {
    const key_sort *sort;
    int stretches;
    size_t row_size;
    int blocks; /* of keys, whose counts are added up at once */
    int32_t block_starts[MAX_STRETCHES + 1];
} sorting;

/* A lone worker makes two, so that it goes the way that several do and its timings stand for them.
 */
static int most_stretches(const task_pool *pool)
{
    return pool ? clamp_int(cairn__tasks_worker_count(pool), 2, MAX_STRETCHES) : 1;
}

static int64_t whole_lines(int keys)
{
    return ((int64_t)keys + SORT_LINE - 1) / SORT_LINE * SORT_LINE;
}

int64_t cairn__sort_table_size(const task_pool *pool, int keys)
{
    return pool ? most_stretches(pool) * whole_lines(keys) : keys;
}

static int start_of(int count, int share, int shares)
{
    return (int)((int64_t)count * share / shares);
}

static int32_t *row_of(const sorting *s, int stretch)
{
    return s->sort->table + (size_t)stretch * s->row_size;
}

static void pass_over(const sorting *s, key_pass *pass, int stretch)
{
    pass(s->sort->context, start_of(s->sort->items, stretch, s->stretches),
         start_of(s->sort->items, stretch + 1, s->stretches), row_of(s, stretch));
}

static void count_stretches(void *context, int begin, int end, int worker)
{
    (void)worker;
    const sorting *s = context;
    for (int stretch = begin; stretch < end; stretch++) {
        memset(row_of(s, stretch), 0, (size_t)s->sort->keys * sizeof(int32_t));
        pass_over(s, s->sort->count, stretch);
    }
}

static void place_stretches(void *context, int begin, int end, int worker)
{
    (void)worker;
    const sorting *s = context;
    for (int stretch = begin; stretch < end; stretch++) pass_over(s, s->sort->place, stretch);
}

static void sum_blocks(void *context, int begin, int end, int worker)
{
    (void)worker;
    sorting *s = context;
    for (int block = begin; block < end; block++) {
        const int first = start_of(s->sort->keys, block, s->blocks),
                  last = start_of(s->sort->keys, block + 1, s->blocks);
        int32_t sum = 0;
        for (int stretch = 0; stretch < s->stretches; stretch++)
            for (int key = first; key < last; key++) sum += row_of(s, stretch)[key];
        s->block_starts[block + 1] = sum;
    }
}

static void turn_counts_to_places(void *context, int begin, int end, int worker)
{
    (void)worker;
    const sorting s = *(const sorting *)context;
    const int last = start_of(s.sort->keys, end, s.blocks);
    int32_t next = s.block_starts[begin];
    for (int key = start_of(s.sort->keys, begin, s.blocks); key < last; key++) {
        for (int stretch = 0; stretch < s.stretches; stretch++) {
            const int32_t count = row_of(&s, stretch)[key];
            row_of(&s, stretch)[key] = next;
            next += count;
        }
    }
}

/* What the shared sort comes to with one stretch, for the many sorts of a few items. */
static const int32_t *sort_alone(const key_sort *sort)
{
    int32_t *const table = sort->table, next = 0;
    memset(table, 0, (size_t)sort->keys * sizeof *table);
    sort->count(sort->context, 0, sort->items, table);
    for (int32_t *count = table, *end = table + sort->keys; count < end; count++) {
        next += *count;
        *count = next - *count;
    }
    sort->place(sort->context, 0, sort->items, table);
    return table;
}

const int32_t *cairn__sort_by_key(task_pool *pool, const key_sort *sort)
{
    if (sort->keys == 0) return sort->table;
    if (!pool || sort->items < 2 * sort->grain) return sort_alone(sort);
    sorting s = {.sort = sort,
                 .stretches = min_int(sort->items / sort->grain, most_stretches(pool)),
                 .row_size = (size_t)whole_lines(sort->keys),
                 .blocks = clamp_int(sort->keys / KEY_GRAIN, 1, most_stretches(pool))};
    cairn__tasks_for(pool, s.stretches, 1, count_stretches, &s);
    if (s.blocks > 1) cairn__tasks_for(pool, s.blocks, 1, sum_blocks, &s);
    for (int block = 1; block < s.blocks; block++)
        s.block_starts[block] += s.block_starts[block - 1];
    cairn__tasks_for(pool, s.blocks, 1, turn_counts_to_places, &s);
    cairn__tasks_for(pool, s.stretches, 1, place_stretches, &s);
    return row_of(&s, s.stretches - 1);
}
