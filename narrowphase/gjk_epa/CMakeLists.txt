cairn_sources(epa.c expansion.c gjk.c simplex.c)
