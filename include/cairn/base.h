/* What every part of Cairn shares: vectors, errors, memory and threads.
 * Units are metres, kilograms, seconds and radians. Y is up. */
#ifndef CAIRN_BASE_H
#define CAIRN_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The version of these headers; cairn_version gives that of the library. */
#define CAIRN_VERSION_MAJOR 0
#define CAIRN_VERSION_MINOR 1
#define CAIRN_VERSION_PATCH 0

/* Marks what a shared library exports. A program that uses Cairn defines nothing. */
#if defined(_WIN32) && defined(CAIRN_EXPORTS)
#define CAIRN_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define CAIRN_API __attribute__((visibility("default")))
#else
#define CAIRN_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* A direction, size, velocity or position within a shape. */
typedef struct cairn_vec3 {
    float x, y, z;
} cairn_vec3;

/* A position in the world. */
typedef struct cairn_dvec3 {
    double x, y, z;
} cairn_dvec3;

/* A rotation. Cairn normalises those it is given, and refuses a zero one. */
typedef struct cairn_quat {
    float x, y, z, w;
} cairn_quat;

/* A matrix, by columns. */
typedef struct cairn_mat3 {
    cairn_vec3 x, y, z;
} cairn_mat3;

/* Where a shape's frame is: turned by `rotation`, then moved to `position`. */
typedef struct cairn_pose {
    cairn_dvec3 position;
    cairn_quat rotation;
} cairn_pose;

/* An axis-aligned box, faces included. */
typedef struct cairn_aabb {
    cairn_dvec3 min, max;
} cairn_aabb;

/* A call that fails changes nothing. It returns one of these, or else NULL, a null handle or a
 * value of all zeros; cairn_last_error then has the reason. Success does not clear that, so where
 * zero is also a true answer, first call cairn_set_last_error(CAIRN_OK, ""). */
typedef enum cairn_status {
    CAIRN_OK = 0,
    CAIRN_ERROR_ARGUMENT,    /* null, not finite, out of range, or a stale handle */
    CAIRN_ERROR_MEMORY,      /* the allocator returned NULL */
    CAIRN_ERROR_UNSUPPORTED, /* not for these shapes, this processor or this build */
    CAIRN_ERROR_FORMAT,      /* a buffer or file is damaged, or of another kind */
    CAIRN_ERROR_LIMIT,       /* past a documented limit */
    CAIRN_ERROR_IO,          /* a file could not be read or written */
    CAIRN_ERROR_CANCELLED    /* a progress callback asked to stop */
} cairn_status;

/* Why the calling thread's last failed call failed, in UTF-8; "" if none has. Cairn owns the text,
 * which lasts until the thread's next failure. */
CAIRN_API const char *cairn_last_error(void);

/* The status of the calling thread's last failed call; CAIRN_OK if none has failed. */
CAIRN_API cairn_status cairn_last_status(void);

/* Sets the calling thread's last error to a copy of `message`, cut to about 1,000 bytes, and
 * returns `status`. With it, a library built on Cairn reports its failures as Cairn does. */
CAIRN_API cairn_status cairn_set_last_error(cairn_status status, const char *message);

/* The linked library's version, such as "0.1.0". Cairn owns the text. */
CAIRN_API const char *cairn_version(void);

/* A game's own memory. All zeros means the C library's. Both functions may be called from any of
 * the threads Cairn works on, and `context` must outlive whatever is made with it. */
typedef struct cairn_allocator {
    /* Returns `size` bytes aligned to `alignment` (a power of two, at most 64), or NULL. */
    void *(*allocate)(void *context, size_t size, size_t alignment);
    void (*release)(void *context, void *memory);
    void *context;
} cairn_allocator;

/* One share of a parallel task. */
typedef void cairn_job(void *task, int index);

/* The threads Cairn may work on. Results are the same for any count. */
typedef struct cairn_threads {
    int count; /* the caller's included, up to 64; 0 means 1 */
    /* A game's own job system, or NULL for threads that Cairn starts. It must call `job(task, i)`
     * once for each i below `count`, on any threads, in any order or one after another, and return
     * when all have returned. */
    void (*run)(void *context, cairn_job *job, void *task, int count);
    void *context;
} cairn_threads;

/* An instruction set for the hot loops. All give the same bits. */
typedef enum cairn_simd {
    CAIRN_SIMD_AUTO = 0, /* the widest that this processor has */
    CAIRN_SIMD_SCALAR,
    CAIRN_SIMD_SSE2,
    CAIRN_SIMD_AVX2,
    CAIRN_SIMD_AVX512,
    CAIRN_SIMD_NEON
} cairn_simd;

/* Whether this build and this processor can run `simd`. */
CAIRN_API bool cairn_simd_is_supported(cairn_simd simd);

/* "auto", "scalar", "sse2", "avx2", "avx512" or "neon"; NULL past the last. Cairn owns the text. */
CAIRN_API const char *cairn_simd_name(cairn_simd simd);

/* The pose at the origin, unturned. */
CAIRN_API cairn_pose cairn_pose_identity(void);

#ifdef __cplusplus
}
#endif
#endif
