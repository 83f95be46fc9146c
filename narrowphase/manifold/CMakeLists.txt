cairn_sources(reduce.c)
