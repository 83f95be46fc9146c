cairn_test(elementary elementary.c)
cairn_test(key_sort key_sort.c)
cairn_test(tasks tasks.c)
