cairn_test(queries queries.c)
cairn_test(character character.c)
cairn_test(level level.c)
