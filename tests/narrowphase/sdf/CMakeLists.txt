cairn_test(sdf_parts parts.c)
cairn_test(sdf_distance distance.c)
cairn_test(sdf_contacts contacts.c)
