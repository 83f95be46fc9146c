cairn_test(elementary elementary.c)
cairn_test(tasks tasks.c)
