cairn_test(pair_queries pair_queries.c)
cairn_test(convex_soak convex_soak.c)
cairn_test(cast cast.c)
