/* Sequentially consistent integers, and loose ones: indices that several threads may change at
 * once, but which order nothing else. MSVC has no <stdatomic.h> by default. */
#ifndef CAIRN_BASE_ATOMIC_H
#define CAIRN_BASE_ATOMIC_H

#include <stdbool.h>
#include <stdint.h>

typedef struct shared_int {
    int64_t value;
} shared_int;

#if defined(_MSC_VER) && !defined(__clang__)
#include <intrin.h>

static inline int64_t shared_load(const shared_int *n)
{
    return _InterlockedOr64((volatile int64_t *)&n->value, 0);
}

static inline void shared_store(shared_int *n, int64_t value)
{
    _InterlockedExchange64(&n->value, value);
}

static inline int64_t shared_add(shared_int *n, int64_t amount)
{
    return _InterlockedExchangeAdd64(&n->value, amount);
}

static inline bool shared_swap_if(shared_int *n, int64_t expected, int64_t value)
{
    return _InterlockedCompareExchange64(&n->value, value, expected) == expected;
}

static inline int32_t loose_load(const int32_t *n)
{
    return __iso_volatile_load32((const volatile int *)n);
}

static inline void loose_store(int32_t *n, int32_t value)
{
    __iso_volatile_store32((volatile int *)n, value);
}

static inline bool loose_swap_if(int32_t *n, int32_t expected, int32_t value)
{
    return _InterlockedCompareExchange((volatile long *)n, value, expected) == expected;
}
#else
static inline int64_t shared_load(const shared_int *n)
{
    return __atomic_load_n(&n->value, __ATOMIC_SEQ_CST);
}

static inline void shared_store(shared_int *n, int64_t value)
{
    __atomic_store_n(&n->value, value, __ATOMIC_SEQ_CST);
}

/* Returns the value before. */
static inline int64_t shared_add(shared_int *n, int64_t amount)
{
    return __atomic_fetch_add(&n->value, amount, __ATOMIC_SEQ_CST);
}

static inline bool shared_swap_if(shared_int *n, int64_t expected, int64_t value)
{
    return __atomic_compare_exchange_n(&n->value, &expected, value, false, __ATOMIC_SEQ_CST,
                                       __ATOMIC_SEQ_CST);
}

static inline int32_t loose_load(const int32_t *n)
{
    return __atomic_load_n(n, __ATOMIC_RELAXED);
}

// NOLINTBEGIN(readability-non-const-parameter): it does not see that the built-ins write
static inline void loose_store(int32_t *n, int32_t value)
{
    __atomic_store_n(n, value, __ATOMIC_RELAXED);
}

static inline bool loose_swap_if(int32_t *n, int32_t expected, int32_t value)
{
    return __atomic_compare_exchange_n(n, &expected, value, false, __ATOMIC_RELAXED,
                                       __ATOMIC_RELAXED);
}
// NOLINTEND(readability-non-const-parameter)
#endif

#endif
