cairn_test(elementary elementary.c)
