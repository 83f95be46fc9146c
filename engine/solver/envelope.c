#include "engine/solver/envelope.h"

#include "base/scalar.h"

void cairn__envelope_lay_out(envelope *m)
{
    m->entry_count = 0;
    for (int row = 0; row < BLOCK * m->block_rows; row++) {
        const int first = BLOCK * m->first_column[row / BLOCK];
        m->origins[row] = m->entry_count - first;
        m->entry_count += row - first + 1;
    }
}

/* Two sums, always the same two, so that the additions need not wait for one another. */
static inline double dot(const double *a, const double *b, int count)
{
    double even = 0, odd = 0;
    int i = 0;
    for (; i + 1 < count; i += 2) {
        even += a[i] * b[i];
        odd += a[i + 1] * b[i + 1];
    }
    return (i < count ? even + a[i] * b[i] : even) + odd;
}

/* The six rows of a block share their columns, so they go together and wait for nothing. */
static void factor_left_of_diagonal(const envelope *m, int block)
{
    const int first = BLOCK * m->first_column[block];
    double *rows[BLOCK];
    for (int i = 0; i < BLOCK; i++) rows[i] = envelope_at(m, BLOCK * block + i, first);
    for (int column = first; column < BLOCK * block; column++) {
        const int from = max_int(first, BLOCK * m->first_column[column / BLOCK]);
        const double *above = envelope_at(m, column, from);
        double left[BLOCK];
        for (int i = 0; i < BLOCK; i++) left[i] = rows[i][column - first];
        for (int k = from; k < column; k++)
            for (int i = 0; i < BLOCK; i++) left[i] -= rows[i][k - first] * above[k - from];
        for (int i = 0; i < BLOCK; i++) rows[i][column - first] = left[i] * above[column - from];
    }
}

/* The diagonal keeps its reciprocals. */
bool cairn__envelope_factor(const envelope *m)
{
    for (int block = 0; block < m->block_rows; block++) {
        factor_left_of_diagonal(m, block);
        const int first = BLOCK * m->first_column[block];
        for (int column = BLOCK * block; column < BLOCK * (block + 1); column++) {
            const double *above = envelope_at(m, column, first);
            double *pivot = envelope_at(m, column, column);
            const double left = *pivot - dot(above, above, column - first);
            if (!(left > 0)) return false;
            *pivot = 1 / sqrt(left);
            for (int row = column + 1; row < BLOCK * (block + 1); row++) {
                double *entry = envelope_at(m, row, column);
                *entry = (*entry - dot(envelope_at(m, row, first), above, column - first)) * *pivot;
            }
        }
    }
    return true;
}

void cairn__envelope_solve(const envelope *m, double *x)
{
    for (int row = 0; row < BLOCK * m->block_rows; row++) {
        const int first = BLOCK * m->first_column[row / BLOCK];
        x[row] = (x[row] - dot(envelope_at(m, row, first), x + first, row - first)) *
                 *envelope_at(m, row, row);
    }
    for (int row = BLOCK * m->block_rows - 1; row >= 0; row--) {
        const double found = x[row] *= *envelope_at(m, row, row);
        for (int column = BLOCK * m->first_column[row / BLOCK]; column < row; column++)
            x[column] -= *envelope_at(m, row, column) * found;
    }
}
