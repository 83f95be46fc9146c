/* A symmetric positive-definite matrix of 6 by 6 blocks, kept from each row's first non-zero block
 * to the diagonal. Cholesky's factor fills exactly that envelope (Jennings, 1966). */
#ifndef CAIRN_ENGINE_SOLVER_ENVELOPE_H
#define CAIRN_ENGINE_SOLVER_ENVELOPE_H

#include <stdbool.h>
#include <stdint.h>

enum { BLOCK = 6 };

typedef struct envelope {
    int block_rows;
    int32_t *first_column; /* of each row of blocks, in blocks */
    int32_t *origins;      /* of each row of numbers: where its column 0 would be in `entries` */
    int entry_count;
    double *entries;
} envelope;

static inline double *envelope_at(const envelope *m, int row, int column)
{
    return &m->entries[m->origins[row] + column];
}

/* Sets the origins from the first columns. */
void cairn__envelope_lay_out(envelope *m);

/* Replaces the lower triangle with its factor. False if rounding has made it indefinite. */
bool cairn__envelope_factor(const envelope *m);

/* Solves in place, with the factor. */
void cairn__envelope_solve(const envelope *m, double *x);

#endif
