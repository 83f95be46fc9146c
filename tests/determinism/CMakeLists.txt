cairn_test(determinism hash.c)
