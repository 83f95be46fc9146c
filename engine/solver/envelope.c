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

/* The diagonal keeps its reciprocals. */
bool cairn__envelope_factor(const envelope *m)
{
    for (int row = 0; row < BLOCK * m->block_rows; row++) {
        const int first = BLOCK * m->first_column[row / BLOCK];
        for (int column = first; column <= row; column++) {
            const int from = max_int(first, BLOCK * m->first_column[column / BLOCK]);
            double *entry = envelope_at(m, row, column);
            const double left = *entry - dot(envelope_at(m, row, from),
                                             envelope_at(m, column, from), column - from);
            if (column == row && !(left > 0)) return false;
            *entry = column < row ? left * *envelope_at(m, column, column) : 1 / sqrt(left);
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
