/* Stands in for libFuzzer, with any compiler: runs each file named, then seeded damage to it, then
 * seeded noise. */
#include "tests/fuzz/fuzz.h"

#include "tests/support/random.h"

enum { MAX_SEED_SIZE = 1 << 20, DAMAGED_COPIES = 40, NOISE_RUNS = 300, MAX_NOISE_SIZE = 300 };

/* From a block of the exact size, so that a sanitizer sees any read past the end. */
static void run(const uint8_t *data, size_t size)
{
    uint8_t *copy = malloc(size + (size == 0));
    CHECK(copy);
    LLVMFuzzerTestOneInput(memcpy(copy, data, size), size);
    free(copy);
}

static void run_file(const char *path)
{
    static uint8_t data[MAX_SEED_SIZE];
    FILE *file = fopen(path, "rb");
    CHECK(file);
    const size_t size = fread(data, 1, sizeof data, file);
    CHECK(fclose(file) == 0 && size < sizeof data);
    printf("%s\n", path);
    run(data, size);

    rng random = {size};
    for (int i = 0; size > 0 && i < DAMAGED_COPIES; i++) {
        const size_t at = (size_t)random_below(&random, (int)size);
        const uint8_t was = data[at];
        data[at] ^= (uint8_t)(1u << random_below(&random, 8));
        run(data, i % 4 ? size : at);
        data[at] = was;
    }
}

static void run_noise(void)
{
    rng random = {1};
    for (int i = 0; i < NOISE_RUNS; i++) {
        uint8_t data[MAX_NOISE_SIZE];
        for (int k = 0; k < MAX_NOISE_SIZE; k++) data[k] = (uint8_t)random_bits(&random);
        run(data, (size_t)random_below(&random, MAX_NOISE_SIZE));
    }
}

int main(int count, char **arguments)
{
    for (int i = 1; i < count; i++) run_file(arguments[i]);
    run_noise();
    return 0;
}
