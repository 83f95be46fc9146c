cairn_test(broadphase broadphase.c)
