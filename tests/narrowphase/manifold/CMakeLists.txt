cairn_test(manifold manifold.c)
