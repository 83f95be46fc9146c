cairn_test(level_contacts contacts.c)
cairn_test(level_shapes shapes.c)
