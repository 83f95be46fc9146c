/* The direct solver's factorisation, against multiplying out the matrix. */
#include "engine/solver/envelope.h"
#include "tests/support/random.h"
#include "tests/support/test.h"

enum { MOST_BLOCKS = 9, MOST_ROWS = BLOCK * MOST_BLOCKS };

TEST(any_envelope_solves_its_equations)
{
    static double dense[MOST_ROWS][MOST_ROWS], entries[MOST_ROWS * MOST_ROWS];
    rng random = {1};
    for (int trial = 0; trial < 100; trial++) {
        int32_t first_column[MOST_BLOCKS] = {0}, origins[MOST_ROWS] = {0};
        envelope m = {1 + random_below(&random, MOST_BLOCKS), first_column, origins, 0, entries};
        const int rows = BLOCK * m.block_rows;
        for (int block = 0; block < m.block_rows; block++)
            first_column[block] = random_below(&random, block + 1);
        cairn__envelope_lay_out(&m);

        memset(dense, 0, sizeof dense);
        for (int row = 0; row < rows; row++)
            for (int column = BLOCK * first_column[row / BLOCK]; column <= row; column++)
                dense[row][column] = dense[column][row] = *envelope_at(&m, row, column) =
                    row == column ? rows : random_between(&random, -1, 1);

        double wanted[MOST_ROWS] = {0}, x[MOST_ROWS] = {0};
        for (int row = 0; row < rows; row++) wanted[row] = random_between(&random, -1, 1);
        for (int row = 0; row < rows; row++)
            for (int column = 0; column < rows; column++)
                x[row] += dense[row][column] * wanted[column];
        REQUIRE(cairn__envelope_factor(&m));
        cairn__envelope_solve(&m, x);
        for (int row = 0; row < rows; row++) assert_near(x[row], wanted[row], 1e-12);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(any_envelope_solves_its_equations)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
