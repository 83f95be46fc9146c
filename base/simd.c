#include "base/simd.h"

#include "base/error.h"

#if defined(LANES_X86) && defined(_MSC_VER)
#include <intrin.h>

/* The processor must have the instructions, and the system must save their registers. */
static cairn_simd detect(void)
{
    const unsigned saves_registers = 1u << 27, avx2 = 1u << 5, avx512_f_dq_bw_vl = 0xc0030000u;
    int id[4];
    __cpuid(id, 1);
    if (!((unsigned)id[2] & saves_registers)) return CAIRN_SIMD_SSE2;
    const uint64_t saved = _xgetbv(0);
    __cpuidex(id, 7, 0);
    if (((unsigned)id[1] & avx512_f_dq_bw_vl) == avx512_f_dq_bw_vl && (saved & 0xe6) == 0xe6)
        return CAIRN_SIMD_AVX512;
    return ((unsigned)id[1] & avx2) && (saved & 6) == 6 ? CAIRN_SIMD_AVX2 : CAIRN_SIMD_SSE2;
}

cairn_simd cairn__simd_best(void)
{
    /* CPUID is slow, and every thread would write the same answer. */
    static volatile cairn_simd known;
    if (known == CAIRN_SIMD_AUTO) known = detect();
    return known;
}
#else
cairn_simd cairn__simd_best(void)
{
#if defined(LANES_X86)
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl"))
        return CAIRN_SIMD_AVX512;
    return __builtin_cpu_supports("avx2") ? CAIRN_SIMD_AVX2 : CAIRN_SIMD_SSE2;
#elif defined(LANES_ARM)
    return CAIRN_SIMD_NEON;
#else
    return CAIRN_SIMD_SCALAR;
#endif
}
#endif

bool cairn_simd_is_supported(cairn_simd simd)
{
    const cairn_simd best = cairn__simd_best();
    if (simd == CAIRN_SIMD_AUTO || simd == CAIRN_SIMD_SCALAR || simd == best) return true;
    return best != CAIRN_SIMD_NEON && (unsigned)simd < (unsigned)best;
}

const char *cairn_simd_name(cairn_simd simd)
{
    static const char *const NAMES[] = {"auto", "scalar", "sse2", "avx2", "avx512", "neon"};
    return (unsigned)simd < (unsigned)COUNT_OF(NAMES) ? NAMES[simd] : NULL;
}

cairn_simd cairn__simd_resolve(cairn_simd wanted)
{
    if (cairn_simd_is_supported(wanted))
        return wanted == CAIRN_SIMD_AUTO ? cairn__simd_best() : wanted;
    if (cairn_simd_name(wanted))
        cairn__fail(CAIRN_ERROR_UNSUPPORTED, "simd: this processor has no %s",
                    cairn_simd_name(wanted));
    else
        cairn__fail(CAIRN_ERROR_ARGUMENT, "simd is not a cairn_simd: %d", (int)wanted);
    return CAIRN_SIMD_AUTO;
}
