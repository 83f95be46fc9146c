cairn_sources(epa.c gjk.c simplex.c)
